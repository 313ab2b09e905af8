"""Choosing the model, and reading its fitted values."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QGridLayout

from eisbreaker.app.gui.dialogs.model_tools import show_intervals, simulation_dialog, suggest_model
from eisbreaker.app.gui.dialogs.parameter_dialog import parameter_dialog
from eisbreaker.app.gui.document import Document
from eisbreaker.app.gui.fitter import Fitter
from eisbreaker.app.gui.panels.circuit_editor import CircuitEditor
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
from eisbreaker.io.display.fit_tables import WEIGHTINGS
from eisbreaker.io.display.table import Table, Value
from eisbreaker.models.analysis import Analysis
from eisbreaker.models.circuits.parser import numbered, parse_circuit
from eisbreaker.models.circuits.tree import Circuit, Group, Leaf, Node, text_of
from eisbreaker.models.fitting.model import SWITCHES, Kind, Model

_KINDS: dict[Kind, tuple[str, str]] = {
    "porous": (
        "Porous",
        "A felt, paper or foam electrode with resistance in both liquid and solid.",
    ),
    "randles": (
        "Randles",
        "A flat electrode: series resistance, charge transfer and double layer.",
    ),
    "circuit": ("Own circuit", "Type a circuit, click one together, or take one from the library."),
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
_FIRST_CIRCUIT = "R0-p(R1,CPE1)"


class ModelPanel(Follower):
    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__(document)
        self.fitter = fitter
        self.kinds = {
            kind: button(title, partial(self._pick, kind), f"{hint} (Alt+{title[0]})")
            for kind, (title, hint) in _KINDS.items()
        }
        for control in self.kinds.values():
            control.setCheckable(True)
        # Each spectrum's own circuit, so that a look at a preset does not lose it.
        self._own: dict[str, Model] = {}
        self.switches = {
            name: check_box(title, partial(self._switch, name), hint)
            for name, (title, hint) in _SWITCHES.items()
        }
        self._grid, self._grid_kind = QGridLayout(), ""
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
            lambda: suggest_model(self, document, self.choose),
            "Fits every preset to this spectrum and ranks them.",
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
        self.details = holder(
            column(
                self._grid,
                self.editor,
                holder(column(self.schematic, margin=4), "card"),
                self.parameters,
                self.notices,
                row((self.weighting, 1), self.robust),
                row(self.intervals, simulate),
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
        return self.document.selected[0].model or Model(text=_FIRST_CIRCUIT)

    def choose(self, model: Model) -> None:
        self._set(model.with_choices_of(self.model))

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
        self._show_switches(model)
        self.editor.setVisible(model.kind == "circuit")
        if model.kind == "circuit":
            self.editor.show_circuit(model.circuit)
        if not self.editor.text.hasFocus() or not self.editor.text.isModified():
            self.schematic.show_circuit(model.circuit.root)
        self.weighting.show_key(model.weighting)
        self.robust.setChecked(model.robust)
        analysis = self.document.analysis(entry)
        self.parameters.show_table(_parameter_table(analysis, model))
        self.intervals.setEnabled(analysis.fit is not None and not self.fitter.is_pending(entry))
        own = analysis.breakdown.warnings if analysis.breakdown else ()
        self.notices.show_all(
            error=[entry.failure] * (not self.fitter.is_pending(entry)),
            warning=[warning for warning in analysis.warnings if warning not in own],
        )

    def _show_switches(self, model: Model) -> None:
        if model.kind != self._grid_kind:
            self._grid_kind = model.kind
            for control in self.switches.values():
                self._grid.removeWidget(control)
                control.hide()
            for number, name in enumerate(SWITCHES[model.kind]):
                self._grid.addWidget(self.switches[name], *divmod(number, 2))
                self.switches[name].show()
        for name, control in self.switches.items():
            control.setChecked(name in model.switches)

    def _set(self, model: Model) -> None:
        if any(entry.model != model for entry in self.document.selected):
            self.document.edit_selected("change of the model", lambda e: replace(e, model=model))
        self.document.notify()

    def _pick(self, kind: Kind) -> None:
        old, key = self.model, self.document.selected[0].key
        if old.kind == "circuit" and self.document.selected[0].model is not None:
            self._own[key] = old
        if kind == "circuit" and key in self._own:
            self._set(self._own[key])
        elif kind == "circuit":
            self.choose(Model(text=_as_own(old.circuit).text))
        else:
            self.choose(Model(kind, switches=old.switches & set(SWITCHES[kind])))

    def _switch(self, name: str, on: bool) -> None:
        rivals = {"diffusion", "warburg"} if name in ("diffusion", "warburg") else {name}
        switches = (self.model.switches - rivals) | ({name} if on else set())
        self.choose(Model(self.model.kind, switches=switches))

    def _offer_changes(self, leaf: Leaf, place: QPoint) -> None:
        """Changing a preset's drawing makes it a circuit of the user's own."""
        circuit = self.model.circuit
        if leaf in circuit.leaves:
            own = circuit if self.model.kind == "circuit" else _as_own(circuit)
            self.editor.menu_for(own, own.leaves[circuit.leaves.index(leaf)], place)

    def _set_parameter(self, line: int) -> None:
        parameter_dialog(self, self.document, self.model, self.model.circuit.names[line]).open()

    def _hint(self, line: int) -> str:
        circuit = self.model.circuit
        name, meaning = circuit.names[line], circuit.parameters[line].meaning
        return f"{name}: {meaning}.\nClick to fix, bound, start or tie it."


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
        bounded = "bounded" * model.setting(name).restricts
        mark = bounded if status == "fitted" else status
        rows.append(
            (model.label(name) + f" ({mark})" * bool(mark), fit.parameters[name] if fit else None)
        )
    doubtful = frozenset(k for k, name in enumerate(names) if fit and name in fit.doubtful)
    return Table("Parameters", ("Parameter", "Value"), rows, doubtful=doubtful)
