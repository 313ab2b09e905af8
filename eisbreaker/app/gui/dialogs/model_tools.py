"""Suggesting a model, profile intervals, and simulating a circuit."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.dialogs.form_dialog import Dialog, FormDialog
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import label, row
from eisbreaker.app.gui.widgets.fields import Spec
from eisbreaker.app.gui.widgets.schematic_view import SchematicView
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.spectrum.fit_views import parameter_table, suggestion_table
from eisbreaker.io.display.spectrum.spectrum_views import spectrum_charts
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.definitions.presets import AUTO, friendly_title
from eisbreaker.models.fitting.definitions.simulate import simulate
from eisbreaker.models.fitting.fits.profile import with_intervals
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.choosing.suggest import Suggestion, suggest_models
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.project.project import Entry

_SHOWN = 8


def suggest_model(
    parent: QWidget, document: Document, choose: Callable[[Model, Mask], None]
) -> None:
    entry, cell = document.selected[0], document.cell
    document.tasks.run(
        "Trying the models",
        partial(suggest_models, entry.spectrum, entry.mask, cell),
        lambda ranked: SuggestionDialog(
            parent, document, Analysis(replace(entry, model=AUTO), cell), ranked[:_SHOWN], choose
        ).open(),
    )


class SuggestionDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        document: Document,
        analysis: Analysis,
        ranked: list[Suggestion],
        choose: Callable[[Model, Mask], None],
    ) -> None:
        super().__init__(parent, "Suggested models", "Use this model")
        self._analysis, self._ranked, self._choose = analysis, ranked, choose
        self.table = TableView(stretch=-1)
        self._plot = ChartView(document, min_height=130)
        self._drawing = SchematicView()
        self._drawing.setEnabled(False)
        self._reason = label(role="finding", wrap=True)
        self.table.show_table(suggestion_table(ranked))
        self.table.selectionModel().selectionChanged.connect(self._show)
        self.table.doubleClicked.connect(self.accept)
        intro = "As Auto ranks them. Taking one also takes Auto's choice of points."
        self.fill(
            label(intro, "muted", True),
            self.table,
            self._reason,
            (row((self._plot, 1), (self._drawing, 1)), 1),
        )
        self.resize_within_screen(1080, 580)
        self.table.selectRow(0)

    @property
    def _fit(self) -> Fit:
        return self._ranked[next(iter(self.table.selected_rows()), 0)].fit

    def commit(self) -> None:
        self._choose(self._fit.model, self._fit.mask)

    def _show(self) -> None:
        reason = next(each.reason for each in self._ranked if each.fit is self._fit)
        self._reason.setText(f"{friendly_title(self._fit.model)}. {reason}")
        self._plot.show_chart(spectrum_charts([replace(self._analysis, fit=self._fit)], True)[0])
        self._drawing.show_circuit(self._fit.model.circuit.root)


def show_intervals(parent: QWidget, document: Document) -> None:
    entry = document.selected[0]

    def show(fit: Fit) -> None:
        # Kept with the fit, so that reports have them too.
        if (
            entry.key in document.project.by_key
            and document.project.by_key[entry.key].fit is entry.fit
        ):
            document.absorb(document.with_fits([replace(entry, fit=fit)]), costly=True)
        dialog, table = Dialog(parent, "95% intervals", ""), TableView()
        table.show_table(parameter_table(fit))
        intro = (
            "Each value was moved, with the others refitted, until the fit got clearly worse. "
            "Like the errors, these are widened when the residuals show a pattern."
        )
        dialog.fill(label(intro, "muted", True), table, None)
        dialog.setMinimumWidth(760)
        dialog.open()

    if entry.fit is not None:
        document.tasks.run("Finding the intervals", partial(with_intervals, entry.fit), show)


def simulation_dialog(parent: QWidget, document: Document, model: Model) -> FormDialog:
    circuit, entry = model.circuit, document.current
    specs = {
        name: Spec(model.label(name), parameter.unit, parameter.meaning)
        for name, parameter in zip(circuit.names, circuit.parameters, strict=True)
    }
    specs |= {"from": Spec("From", "Hz"), "to": Spec("To", "Hz")}
    fit = entry.fit if entry and entry.fit and entry.fit.model.circuit == circuit else None
    values = {name: float(f"{e.value:.4g}") for name, e in fit.parameters.items()} if fit else {}

    def apply(typed: dict[str, Any]) -> None:
        low, high = (typed.pop(end) or 0.0 for end in ("from", "to"))
        count = sum(e.spectrum.source.format == "Simulation" for e in document.project.entries)
        spectrum = simulate(model, typed, low, high)
        name = f"Simulated {count + 1}"
        added = Entry(replace(spectrum, source=replace(spectrum.source, file=name)), name)
        document.edit("simulation", document.project.adding([added]))
        document.select([entry.key, added.key] if entry else [added.key])
        document.view_wanted.emit("Spectrum")

    intro = f"{model.title}. The spectrum is added to the list, marked as simulated."
    return FormDialog(parent, "Simulate", intro, specs, values | {"from": 0.01, "to": 1e5}, apply)
