"""Choosing the model, and reading its fitted values."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QGridLayout

from eisbreaker.app.gui.dialogs.model_tools import show_intervals, simulation_dialog, suggest_model
from eisbreaker.app.gui.dialogs.parameter_dialog import parameter_dialog
from eisbreaker.app.gui.panels.auto_panel import AutoPanel
from eisbreaker.app.gui.panels.circuit_editor import CircuitEditor
from eisbreaker.app.gui.panels.findings_list import FindingsList
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.fitter import Fitter
from eisbreaker.app.gui.widgets.basics import (
    Choice,
    Notices,
    button,
    check_box,
    column,
    holder,
    label,
    row,
    scrolling,
)
from eisbreaker.app.gui.widgets.follower import Follower
from eisbreaker.app.gui.widgets.schematic_view import SchematicView
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.io.display.spectrum.fit_views import WEIGHTINGS
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.circuits.parser import numbered, parse_circuit
from eisbreaker.models.circuits.tree import ELEMENTS, Circuit, Group, Leaf, Node, text_of
from eisbreaker.models.fitting.definitions.model import Kind, Model
from eisbreaker.models.fitting.definitions.preset_kinds import EXTRAS
from eisbreaker.models.fitting.definitions.presets import AUTO
from eisbreaker.models.study.results.analysis import Analysis

_KINDS: dict[Kind, tuple[str, str]] = {
    "auto": ("Auto", "Chooses the points and the simplest physical model that they support."),
    "porous": (
        "Porous",
        "A felt, paper or foam electrode with resistance in both liquid and solid.",
    ),
    "randles": (
        "Randles",
        "A flat electrode: series resistance, charge transfer and double layer.",
    ),
    "circuit": (
        "Own",
        "A circuit of your own. Type a circuit, click one together, or take one from the library.",
    ),
}
_SWITCHES = {
    "inductance": ("Cable inductance", "For points that dip below the axis at high frequency."),
    "cpe": ("Constant phase", "An imperfect double layer (CPE), which flattens the arc."),
    "diffusion": ("Diffusion arc", "Diffusion through a finite layer: an arc at low frequency."),
    "warburg": (
        "Diffusion line",
        "Semi-infinite diffusion (Warburg): a 45° line at low frequency.",
    ),
    "symmetric": ("Symmetric cell", "Two equal electrodes. Values are then per electrode."),
    "second-arc": ("Other electrode", "For a full cell: a second arc for the other electrode."),
    "free-rails": (
        "Free rails",
        "Fit the liquid and solid resistance, though the cell gives them.",
    ),
}
# Shown on request, or while they are on.
_RARE_SWITCHES = {
    "one-rail": ("No solid rail", "The solid conducts so well that only the liquid resists."),
    "in-pore": (
        "Transport in pores",
        "The slow arc lies at the pore wall, not behind the electrode.",
    ),
} | {
    name: (
        extra.title.removeprefix("an ").removeprefix("a ").capitalize(),
        ELEMENTS[extra.symbol].title,
    )
    for name, extra in EXTRAS.items()
}
MODEL_KEYS = {"auto": "U", "porous": "P", "randles": "R", "circuit": "O"}
_FIRST_CIRCUIT = "R0-p(R1,CPE1)"


class ModelPanel(Follower):
    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__(document)
        self.fitter = fitter
        self.kinds = {
            kind: button(title, partial(self._pick, kind), f"{hint} (Alt+{MODEL_KEYS[kind]})")
            for kind, (title, hint) in _KINDS.items()
        }
        for control in self.kinds.values():
            control.setCheckable(True)
        # Each spectrum's own circuit, so that a look at a preset does not lose it.
        self._own: dict[str, Model] = {}
        self.switches = {
            name: check_box(title, partial(self._switch, name), hint)
            for name, (title, hint) in (_SWITCHES | _RARE_SWITCHES).items()
        }
        self.more = button("More options", self.refresh)
        self.more.setCheckable(True)
        self.auto, self.findings = AutoPanel(document), FindingsList(document)
        self._grid, self._on_grid = QGridLayout(), list[str]()
        self._grid.setVerticalSpacing(4)
        self.editor, self.schematic = CircuitEditor(), SchematicView()
        self.editor.previewed.connect(lambda circuit: self.schematic.show_circuit(circuit.root))
        self.editor.chosen.connect(lambda circuit: self.choose(Model(text=circuit.text)))
        self.schematic.picked.connect(self._offer_changes)
        self.parameters, self.notices = TableView(), Notices()
        self.parameters.horizontalHeader().hide()
        self.parameters.hint = self._hint
        self.parameters.chosen.connect(self._set_parameter)
        self.weighting = Choice(
            {name: f"{name.capitalize()} weights" for name in WEIGHTINGS},
            lambda name: self._set(replace(self.model, weighting=name)),
            "How much each point counts. Modulus suits most measurements.\n"
            + "\n".join(WEIGHTINGS.values()),
        )
        self.robust = check_box(
            "Resist outliers",
            lambda on: self._set(replace(self.model, robust=on)),
            "A robust loss: points that lie far from the curve count for less.",
        )
        self.suggest = button(
            "Suggest a model…",
            lambda: suggest_model(self, document, self._adopt),
            "Shows the models that Auto weighs, best first.",
        )
        self.intervals = button(
            "95% intervals…",
            lambda: show_intervals(self, document),
            "How far each value can move before the fit gets clearly worse (profile likelihood).",
        )
        simulate = button(
            "Simulate…",
            lambda: simulation_dialog(self, document, self.model).open(),
            "Compute this model's spectrum from values that you type.",
        )
        tools = (row((self.weighting, 1), self.robust), row(self.intervals, simulate, self.more))
        self._tools = holder(column(*tools, gap=8))
        self._drawing = holder(column(self.schematic, margin=4), "card")
        self.details = holder(
            column(
                self._grid,
                self.editor,
                self.notices,
                self.findings,
                self._drawing,
                self.auto,
                self.parameters,
                self._tools,
                gap=8,
            )
        )
        self.prompt = label(
            "Pick a model. It is fitted at once, with no starting values.", "finding", True
        )
        self.whose = Notices()
        parts = (
            row(*self.kinds.values(), gap=4),
            self.whose,
            self.prompt,
            self.details,
            self.suggest,
            None,
        )
        self.setLayout(column(scrolling(column(*parts, margin=10, gap=8))))

    @property
    def model(self) -> Model:
        """The one on show: under Auto, the one that Auto chose."""
        entry = self.document.selected[0]
        if entry.model is not None and entry.model.is_auto:
            return (
                entry.fit.model if entry.fit and entry.fit.automatic else Model(text=_FIRST_CIRCUIT)
            )
        return entry.model or Model(text=_FIRST_CIRCUIT)

    @property
    def _is_auto(self) -> bool:
        return self.document.selected[0].model == AUTO

    def _adopt(self, model: Model, mask: Mask) -> None:
        """A suggestion holds for one spectrum, as its points and bounds do."""
        entry = replace(self.document.selected[0], model=model, mask=mask)
        self.document.edit("suggested model", self.document.project.replacing({entry.key: entry}))

    def choose(self, model: Model) -> None:
        self._set(model if self._is_auto else model.with_choices_of(self.model))

    def refresh(self) -> None:
        entry = self.document.current
        model = entry.model if entry else None
        self.setEnabled(entry is not None)
        self.prompt.setVisible(model is None and entry is not None)
        self.whose.show_all(muted=[self.document.whose_results])
        self.details.setVisible(model is not None)
        for kind, control in self.kinds.items():
            control.setChecked(model is not None and model.kind == kind)
        if entry is None or model is None:
            return
        analysis = self.document.analysis(entry)
        self._show_switches(model)
        self.auto.setVisible(model.is_auto)
        self._tools.setVisible(not model.is_auto)
        self.editor.setVisible(model.kind == "circuit")
        if model.is_auto:
            self.auto.show_analysis(analysis)
        elif model.kind == "circuit":
            self.editor.show_circuit(model.circuit)
        shown = analysis.fit.model if analysis.fit else None if model.is_auto else model
        self._drawing.setVisible(shown is not None)
        if shown and (not self.editor.text.hasFocus() or not self.editor.text.isModified()):
            self.schematic.show_circuit(shown.circuit.root)
        self.weighting.show_key(model.weighting)
        self.robust.setChecked(model.robust)
        self.parameters.show_table(_parameter_table(analysis, shown) if shown else None)
        self.intervals.setEnabled(analysis.fit is not None and not self.fitter.is_pending(entry))
        self.notices.show_all(error=[entry.failure] * (not self.fitter.is_pending(entry)))
        if not self.document.dragging:
            self.findings.show_findings(analysis.findings)

    def _show_switches(self, model: Model) -> None:
        self.more.setVisible(bool(model.options))
        wanted = [
            name
            for name in model.options
            if name in _SWITCHES or name in model.switches or self.more.isChecked()
        ]
        if wanted != self._on_grid:
            self._on_grid = wanted
            for control in self.switches.values():
                self._grid.removeWidget(control)
                control.hide()
            for number, name in enumerate(wanted):
                self._grid.addWidget(self.switches[name], *divmod(number, 2))
                self.switches[name].show()
        for name, control in self.switches.items():
            control.setChecked(name in model.switches)

    def _set(self, model: Model) -> None:
        if any(entry.model != model for entry in self.document.selected):
            self.document.edit_selected("change of the model", lambda e: replace(e, model=model))
        self.document.notify()

    def _pick(self, kind: Kind) -> None:
        entry, old = self.document.selected[0], self.model
        if entry.model is not None and entry.model.kind == "circuit":
            self._own[entry.key] = old
        if kind == "auto":
            self._set(AUTO)
        elif kind == "circuit" and entry.key in self._own:
            self._set(self._own[entry.key])
        elif kind == "circuit":
            self.choose(Model(text=_FIRST_CIRCUIT if self._is_auto else _as_own(old.circuit).text))
        else:
            kept = frozenset() if self._is_auto else old.switches & set(Model(kind).options)
            self.choose(Model(kind, switches=kept))

    def _switch(self, name: str, on: bool) -> None:
        rivals = {"diffusion", "warburg"} if name in ("diffusion", "warburg") else {name}
        switches = (self.model.switches - rivals) | ({name} if on else set())
        if "in-pore" in switches and not switches & {"diffusion", "arc-2"}:
            switches ^= {"diffusion"} if on else {"in-pore"}
        self.choose(Model(self.model.kind, switches=switches))

    def _offer_changes(self, leaf: Leaf, place: QPoint) -> None:
        """Changing a preset's drawing makes it a circuit of the user's own."""
        circuit = self.model.circuit
        if leaf in circuit.leaves and not self._is_auto:
            own = circuit if self.model.kind == "circuit" else _as_own(circuit)
            self.editor.menu_for(own, own.leaves[circuit.leaves.index(leaf)], place)

    def _set_parameter(self, line: int) -> None:
        if self._is_auto:
            return
        parameter_dialog(self, self.document, self.model, self.model.circuit.names[line]).open()

    def _hint(self, line: int) -> str:
        circuit = self.model.circuit
        name, meaning = circuit.names[line], circuit.parameters[line].meaning
        return f"{name}: {meaning}." + "\nClick to fix, bound, start or tie it." * (
            not self._is_auto
        )


def _as_own(circuit: Circuit) -> Circuit:
    def nameless(node: Node) -> Node:
        if isinstance(node, Leaf):
            return Leaf(node.symbol, "" if node.own_names else node.name)
        return Group(node.parallel, tuple(map(nameless, node.children)))

    return parse_circuit(text_of(numbered(nameless(circuit.root))))


def _parameter_table(analysis: Analysis, model: Model) -> Table:
    """Lists the parameters before there is a fit too, so that they can be set."""
    fit, names = analysis.fit, model.circuit.names
    rows: list[tuple[Value, ...]] = []
    for name in names:
        status = fit.status(name) if fit else "fitted"
        bounded = "bounded" * (model.setting(name).restricts and not (fit and fit.automatic))
        mark = bounded if status == "fitted" else status
        rows.append(
            (model.label(name) + f" ({mark})" * bool(mark), fit.parameters[name] if fit else None)
        )
    doubtful = frozenset(k for k, name in enumerate(names) if fit and name in fit.doubtful)
    return Table("Parameters", ("Parameter", "Value"), rows, doubtful=doubtful, positive=True)
