"""Choosing the model, and reading its fitted values."""

import re
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QGridLayout

from eisbreaker.app.gui.dialogs.model_tools import show_intervals, simulation_dialog, suggest_model
from eisbreaker.app.gui.panels.circuit_editor import CircuitEditor
from eisbreaker.app.gui.panels.findings_list import FindingsList
from eisbreaker.app.gui.panels.parameter_panel import ParameterPanel
from eisbreaker.app.gui.panels.rails_panel import RailsPanel
from eisbreaker.app.gui.state.answer import selected_mean, selected_repeats, short_name
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.fitter import Fitter
from eisbreaker.app.gui.widgets.basics import (
    Choice,
    Notices,
    button,
    check_box,
    column,
    fold_title,
    holder,
    label,
    row,
    scrolling,
    toggle,
)
from eisbreaker.app.gui.widgets.follower import Follower
from eisbreaker.app.gui.widgets.schematic_view import SchematicView
from eisbreaker.io.display.spectrum.fit_views import WEIGHTINGS
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.circuits.tree import ELEMENTS, Leaf
from eisbreaker.models.fitting.definitions.model import Model, ModelKind
from eisbreaker.models.fitting.definitions.preset_kinds import EXTRAS
from eisbreaker.models.fitting.definitions.presets import AUTO, friendly_title, model_named
from eisbreaker.models.split.choosing.held import model_for
from eisbreaker.models.study.changes.model_choice import (
    ModelEdit,
    as_own,
    autos_fit,
    editable_model,
    own_model,
    with_model,
    with_switch,
)
from eisbreaker.models.study.project.project import Entry

_KINDS: dict[ModelKind, tuple[str, str]] = {
    "auto": ("Auto", "Chooses the points and the simplest physical model that they support."),
    "porous": (
        "Porous",
        "A felt, paper or foam electrode. Auto chooses the points, the cables and further arcs.",
    ),
    "randles": (
        "Randles",
        "A flat electrode. Auto chooses the points, the cables and further arcs.",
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
}
# Shown on request, or while they are on.
_RARE_SWITCHES = {
    "second-arc": ("Other electrode", "For a full cell: a second arc for the other electrode."),
    "free-rails": (
        "Free rails",
        "Fit the liquid and solid resistance, though the cell gives them.",
    ),
    "one-rail": ("No solid rail", "The solid conducts so well that only the liquid resists."),
    "in-pore": (
        "Transport in pores",
        "The slow arc lies at the pore wall, not behind the electrode.",
    ),
} | {
    name: (
        re.sub(r"^(?:an? )?(.)", lambda start: start[1].upper(), extra.title),
        ELEMENTS[extra.symbol].title,
    )
    for name, extra in EXTRAS.items()
}
MODEL_KEYS = {"auto": "U", "porous": "P", "randles": "R", "circuit": "O"}
_FIRST_CIRCUIT = "R0-p(R1,CPE1)"


class ModelPanel(Follower):
    is_large = True

    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__(document)
        self.fitter = fitter
        self.kinds = {
            kind: toggle(title, partial(self._pick, kind), f"{hint} (Alt+{MODEL_KEYS[kind]})")
            for kind, (title, hint) in _KINDS.items()
        }
        # Each spectrum's own circuit, so that a look at a preset does not lose it.
        self._own: dict[str, Model] = {}
        self.switches = {
            name: check_box(title, partial(self._switch, name), hint)
            for name, (title, hint) in (_SWITCHES | _RARE_SWITCHES).items()
        }
        self.more = toggle("", self.refresh, "Shows or hides the rarer options.", "link")
        self.rails = RailsPanel(document, self._set_symmetric)
        self.findings = FindingsList(document)
        self.choice = label(role="muted", wrap=True)
        self._grid, self._on_grid = QGridLayout(), list[str]()
        self._grid.setVerticalSpacing(4)
        self._grid.addWidget(self.more)
        self.editor, self.schematic = CircuitEditor(), SchematicView()
        self.editor.previewed.connect(lambda circuit: self.schematic.show_circuit(circuit.root))
        self.editor.chosen.connect(lambda circuit: self.choose(Model(text=circuit.text)))
        self.schematic.picked.connect(self._offer_changes)
        self.parameters, self.notices = ParameterPanel(self._change), Notices()
        self.fold = toggle("", self.refresh, "Shows or hides the fitted values.", "fold")
        self.weighting = Choice(
            {name: f"{name.capitalize()} weights" for name in WEIGHTINGS},
            lambda name: self._change(lambda model: replace(model, weighting=name)),
            "How much each point counts. Modulus suits most measurements.\n"
            + "\n".join(WEIGHTINGS.values()),
        )
        self.robust = check_box(
            "Resist outliers",
            lambda on: self._change(lambda model: replace(model, robust=on)),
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
        tools = (row((self.weighting, 1), self.robust), row(self.intervals, simulate))
        self._tools = holder(column(self.parameters, *tools, gap=8))
        self._drawing = holder(column(self.schematic, margin=4), "card")
        self._order = column(
            self.rails,
            self.choice,
            self._grid,
            self.editor,
            self.notices,
            self.findings,
            self._drawing,
            self.fold,
            self._tools,
            gap=8,
        )
        self.details = holder(self._order)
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

    def _follow(self) -> None:
        """In a turn of its own, after the page."""
        self.document.drawing.add(self.details, super()._follow)

    @property
    def model(self) -> Model:
        """The one on show: under an automatic model, the one that Auto chose."""
        own = editable_model(self.document.selected[0])
        return model_for(own, self.document.cell) if own else Model(text=_FIRST_CIRCUIT)

    @property
    def _is_auto(self) -> bool:
        model = self.document.selected[0].model
        return model is not None and model.is_auto

    def _adopt(self, model: Model, mask: Mask) -> None:
        """A suggestion holds for one spectrum, as its points and bounds do."""
        entry = replace(self.document.selected[0], model=model, mask=mask)
        self.document.edit_entry("suggested model", entry)

    def choose(self, model: Model) -> None:
        self._set(model if self._is_auto else model.with_choices_of(self.model))

    def refresh(self) -> None:
        entry = self.document.current
        model = entry.model if entry else None
        self.setEnabled(entry is not None)
        self.prompt.setVisible(model is None and entry is not None)
        whose = self.document.whose_results
        if entry and selected_repeats(self.document):
            whose = f"{short_name(entry)} gives the circuit and the parameters."
        self.whose.show_all(muted=[whose])
        self.details.setVisible(model is not None)
        for kind, control in self.kinds.items():
            control.setChecked(model is not None and model.kind == kind)
        if entry is None or model is None:
            return
        analysis, is_pending = self.document.analysis(entry), self.fitter.is_pending(entry)
        chosen = autos_fit(entry)
        shown = chosen.model if chosen else None if model.is_auto else self.model
        self.rails.setVisible(model.kind == "porous")
        if model.kind == "porous":
            self.rails.show_analysis(selected_mean(self.document) or analysis, is_pending)
        self.choice.setText(_choice(entry, shown))
        self.choice.setVisible(bool(self.choice.text()))
        self._show_switches(shown if model != AUTO else None)
        self.editor.setVisible(model.kind == "circuit")
        if model.kind == "circuit" and shown is not None:
            self.editor.show_circuit(shown.circuit)
        self._drawing.setVisible(shown is not None)
        # The electrode's values take so much room that the table must come before the drawing.
        place = self._order.count() - (1 if model.kind == "porous" else 3)
        if self._order.indexOf(self._drawing) != place:
            self._order.removeWidget(self._drawing)
            self._order.insertWidget(place, self._drawing)
        self.fold.setVisible(model == AUTO and shown is not None)
        fold_title(self.fold, "Parameters")
        self._tools.setVisible(shown is not None and (model != AUTO or self.fold.isChecked()))
        if shown is not None:
            if not self.editor.text.hasFocus() or not self.editor.text.isModified():
                self.schematic.show_circuit(shown.circuit.root)
            self.weighting.show_key(shown.weighting)
            self.robust.setChecked(shown.robust)
            self.parameters.show_analysis(analysis, analysis.fit.model if analysis.fit else shown)
        self.intervals.setEnabled(analysis.fit is not None and not is_pending)
        self.notices.show_all(error=[] if is_pending else [entry.failure])
        if not self.document.dragging:
            self.findings.show_findings(analysis.findings, crowded=not self._tools.isHidden())

    def _show_switches(self, model: Model | None) -> None:
        options, on = (model.options, model.switches) if model else ({}, frozenset())
        self.more.setVisible(bool(options))
        self.more.setText("Fewer options" if self.more.isChecked() else "More options")
        wanted = [
            name
            for name in options
            if name in self.switches and (name in _SWITCHES or name in on or self.more.isChecked())
        ]
        if wanted != self._on_grid:
            self._on_grid = wanted
            self._grid.removeWidget(self.more)
            for control in self.switches.values():
                self._grid.removeWidget(control)
                control.hide()
            for number, name in enumerate(wanted):
                self._grid.addWidget(self.switches[name], *divmod(number, 2))
                self.switches[name].show()
            self._grid.addWidget(self.more, *divmod(len(wanted), 2))
        for name, control in self.switches.items():
            control.setChecked(name in on)

    def _set(self, model: Model) -> None:
        if any(entry.model != model for entry in self.document.selected):
            self.document.edit_selected("change of the model", lambda e: with_model(e, model))
        self.document.notify()

    def _change(self, change: ModelEdit) -> None:
        """Takes over from Auto first. All that are selected get the circuit on show."""
        shown, takes_over = self.model, self._is_auto
        # Auto's values and bounds suit only the spectrum that they were chosen for.
        bare = replace(shown, settings={})

        def changed(entry: Entry) -> Entry:
            start = bare.with_choices_of(editable_model(entry) or bare) if takes_over else shown
            return with_model(entry, change(start))

        if any(entry.model != change(shown) for entry in self.document.selected):
            self.document.edit_selected("change of the model", changed)

    def _pick(self, kind: ModelKind) -> None:
        entry = self.document.selected[0]
        if entry.model is not None and entry.model.kind == "circuit" and not self._is_auto:
            self._own[entry.key] = entry.model
        if kind != "circuit":
            self._set(AUTO if kind == "auto" else model_named(f"{kind}+auto"))
        elif entry.key in self._own:
            self._set(self._own[entry.key])
        elif fit := self.document.analysis(entry).fit:
            self._set(own_model(fit))
        else:
            self.choose(Model(text=as_own(self.model.circuit).text))

    def _switch(self, name: str, on: bool) -> None:
        self._change(lambda model: with_switch(model, name, on))

    def _set_symmetric(self, two: bool) -> None:
        """It describes the cell, so a model's own option must not go on saying otherwise."""

        def switched(entry: Entry) -> Entry:
            if entry.model is None or "symmetric" not in entry.model.switches:
                return entry
            return replace(
                entry, model=replace(entry.model, switches=entry.model.switches - {"symmetric"})
            )

        self.rails.form.commit("electrode.symmetric", two, "electrodes")
        if not two and any(switched(entry) is not entry for entry in self.document.selected):
            self.document.edit_selected("change of the cell", switched, "electrodes")
        self.document.end_gesture()

    def _offer_changes(self, leaf: Leaf, place: QPoint) -> None:
        """Changing a preset's drawing makes it a circuit of the user's own."""
        circuit = self.model.circuit
        if leaf in circuit.leaves:
            own = circuit if self.model.kind == "circuit" else as_own(circuit)
            self.editor.offer_changes(own, own.leaves[circuit.leaves.index(leaf)], place)


def _choice(entry: Entry, shown: Model | None) -> str:
    """Who chose the options."""
    model = entry.model
    if model is None or model.kind == "circuit" or (shown is None and entry.failure):
        return ""
    if shown is None:
        return "Auto is choosing…"
    if model == AUTO:
        return f"Auto chose: {friendly_title(shown)}."
    if model.is_auto:
        return "Auto chose these. Change one to take over."
    return f"Your choice. Press {_KINDS[model.kind][0]} to let Auto choose."
