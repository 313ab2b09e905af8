"""Where the voltage goes under load: the answer first, then the evidence and what can be set."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.panels.number_prompt import CurrentPrompt
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.plots.edges import Edges
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Notices, button, column, holder, label, pair, row
from eisbreaker.app.gui.widgets.fields import Spec, inline_field
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.voltage import load_views
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.study.analysis.load_run import LoadRun
from eisbreaker.models.study.states.named_currents import NAMED_CURRENTS
from eisbreaker.models.voltage.load.losses import Losses
from eisbreaker.models.voltage.load.tafel import LEAST_DECADES, LEAST_STEPS, tafel_between
from eisbreaker.models.voltage.load.wording import method_sentences, reference_sentence
from eisbreaker.models.voltage.logs.polarization import as_currents

_OHMIC = Spec(
    "Ohmic ASR",
    "mΩ·cm²",
    "One value for all steps, such as a high-frequency resistance times the area. Empty takes "
    "each step's own from its spectrum.",
)
_REVERSIBLE = Spec(
    "Reversible voltage",
    "V",
    "The losses and the exchange current count from this. Empty takes the open-circuit voltage, "
    "or that of water at the cell's temperature.",
)


class LoadPanel(QWidget):
    """Shows only its field for the ohmic ASR while there are no losses."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.run: LoadRun | None = None
        self.stack = ChartView(document, titled=False, min_height=300)
        self.tafel, self.parts, self.resistances = (
            ChartView(document, min_height=215) for _ in range(3)
        )
        self.table, self.kinetics = TableView(whole=True), TableView(whole=True)
        self.reference, self.notes = label(role="muted", wrap=True), Notices()
        self.edges = Edges(self.tafel, "Drag to choose the Tafel region")
        self.edges.dragged.connect(self._drag)
        self.edges.released.connect(document.end_gesture)
        self.ohmic, self.reversible = (
            inline_field(spec, partial(self._set, spec, name), document.complain, 9)
            for spec, name in ((_OHMIC, "ohmic_asr_mohm_cm2"), (_REVERSIBLE, "reversible_v"))
        )
        self.tafel_button = button("", self._toggle_region)
        self._hint = label("Enter it, or drop the spectra, to split the losses.", "muted")
        self._counting = holder(row(label(_REVERSIBLE.title), self.reversible, label("V")))
        ohmic = row(label(_OHMIC.title), self.ohmic, label(_OHMIC.unit))
        tables = pair((column(self.table, None), 1), (column(self.kinetics, None), 1))
        self._answer = holder(column(self.stack, tables, self.reference))
        plots = pair((self.tafel, 1), (self.parts, 1))
        self._evidence = holder(column(self.notes, plots, self.resistances))
        fields = pair(row(ohmic, None), row(self._counting, self._hint, None), gap=18)
        inputs = pair(fields, row(self.tafel_button, None), gap=18)
        self.currents = CurrentPrompt(document)
        self.setLayout(column(self.currents, self._answer, inputs, self._evidence, gap=8))

    def show_run(self, run: LoadRun) -> None:
        self.run, entry, losses = run, run.entry, run.losses
        self.currents.offer()
        self.ohmic.show_value(entry.ohmic_asr_mohm_cm2)
        self.reversible.show_value(entry.reversible_v)
        self.ohmic.setPlaceholderText("measured" if losses and losses.spectra else "")
        self.reversible.setPlaceholderText(f"{losses.reference.volts:.3f}" if losses else "")
        self._hint.setVisible(losses is None and run.is_usable)
        self._counting.setVisible(losses is not None or entry.reversible_v is not None)
        for part in (self._answer, self._evidence):
            part.setVisible(losses is not None)
        by_hand = entry.tafel_region_a is not None
        self.tafel_button.setText(
            "Find the Tafel region" if by_hand else "Draw a Tafel line anyway"
        )
        self.tafel_button.setVisible(by_hand or (losses is not None and losses.tafel is None))
        if losses is not None:
            self._show_losses(run, losses)

    def _show_losses(self, run: LoadRun, losses: Losses) -> None:
        key, tafel = run.entry.key, losses.tafel
        self.stack.show_chart(load_views.stack_chart(losses), key)
        self.tafel.show_chart(load_views.tafel_chart(losses), key)
        self.parts.show_chart(load_views.parts_chart(losses), key)
        self.resistances.show_chart(load_views.resistance_chart(losses), key)
        self.edges.place(tafel.region if tafel else None)
        self.table.show_table(load_views.loss_table(losses))
        self.kinetics.show_table(load_views.kinetics_table(losses))
        self.reference.setText(reference_sentence(losses))
        notes = (f.text for f in run.findings if not f.matters and f.kind != NAMED_CURRENTS)
        self.notes.show_all(muted=[*notes, " ".join(method_sentences(losses))])

    def _set(self, spec: Spec, name: str, value: float | None) -> None:
        if self.run is not None and (entry := self.document.project.log(self.run.entry.key)):
            changed = replace(entry, **{name: value})  # type: ignore[arg-type]
            self.document.edit_log(
                f"change of the {spec.title[0].lower()}{spec.title[1:]}", changed
            )

    def _toggle_region(self) -> None:
        if self.run is None:
            return
        if self.run.losses is None or self.run.entry.tafel_region_a:
            self._set_region(None)
            return
        j = self.run.losses.branch.density[self.run.losses.branch.density > 0]
        with self.document.complaints():
            self._set_region((j[0], max(j[:LEAST_STEPS][-1], j[0] * 10**LEAST_DECADES)))

    def _drag(self, side: int, a_cm2: float) -> None:
        if self.run and self.run.losses and (tafel := self.run.losses.tafel):
            # Too narrow a region is simply not taken.
            with suppress(InputError):
                self._set_region((tafel.region[1 - side], a_cm2), "Tafel region")

    def _set_region(self, region: tuple[float, float] | None, gesture: str = "") -> None:
        assert self.run is not None
        entry, losses = self.run.entry, self.run.losses
        if region is not None and losses is not None:
            region = tafel_between(losses.branch.density, losses.overpotential, region).region
        currents = as_currents(region, entry.log, self.run.cell.area_cm2)
        changed = replace(entry, tafel_region_a=currents)
        self.document.edit_log("change of the Tafel region", changed, gesture)
