"""Cell voltage: the zinc–bromine model over the measured rest voltages."""

from dataclasses import replace
from functools import partial

from eisbreaker.app.gui.panels.cell_form import CellForm
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Notices, button, column, pair, row
from eisbreaker.app.gui.widgets.fields import Spec
from eisbreaker.app.gui.widgets.page import Page
from eisbreaker.io.display.voltage.gitt_views import (
    ZINC_BROMINE_INPUTS,
    constants_sentence,
    open_circuit_charts,
)
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.cell.description import Cell, ZincBromine
from eisbreaker.models.study.analysis.cell_voltage import (
    gitt_cell,
    stack_gitt,
    with_fitted_complexation,
)
from eisbreaker.models.voltage.stack.zinc_bromine import fit_warnings

_INTRO = (
    "For a zinc–bromine cell: lay the Nernst voltage over the rest voltages of a GITT log, to see "
    "how much is lost because bromine is bound in complexes."
)


class OpenCircuitPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.start = button(
            "Use the zinc–bromine model", lambda: self._set(ZincBromine()), role="primary"
        )
        self.offers.addWidget(self.start)
        self.voltage = ChartView(document, min_height=220)
        self.bromine = ChartView(document, min_height=200)
        self.form, self.notices = CellForm(document), Notices()
        self.form.bind(
            {f"zinc_bromine.{key}": Spec(*names) for key, names in ZINC_BROMINE_INPUTS.items()}
        )
        self.fits = [
            button("Fit K", partial(self._fit, False)),
            button("Fit K and b", partial(self._fit, True)),
        ]
        self._fitted: tuple[ZincBromine | None, dict[str, Estimate]] = (None, {})
        controls = column(
            self.form,
            row(*self.fits, button("Remove", lambda: self._set(None), "Stop using this model.")),
            None,
        )
        self.fill(
            column(
                self.notices,
                (self.voltage, 1),
                (pair((self.bromine, 1), (controls, 1), gap=14), 1),
                margin=10,
            )
        )

    def refresh(self) -> None:
        cell = gitt_cell(self.document.project)
        self.explain("" if cell.zinc_bromine else _INTRO)
        if cell.zinc_bromine is None:
            return
        gitt = stack_gitt(self.document.project)
        self.form.show_cell(cell)
        for control in self.fits:
            control.setEnabled(gitt is not None)
        voltage, bromine = open_circuit_charts(gitt, cell.zinc_bromine, cell.temperature_k)
        self.voltage.show_chart(voltage)
        self.bromine.show_chart(bromine)
        note = (
            "The log must start from an empty cell." if gitt else "Open a GITT log to compare with."
        )
        found = self._fitted[1] if self._fitted[0] == cell.zinc_bromine else {}
        self.notices.show_all(
            finding=[constants_sentence(found)] if found else [],
            warning=fit_warnings(found, cell.zinc_bromine) if found else [],
            muted=[f"{note} The values start as those of Knehr et al. 2017: enter your own."],
        )

    def _set(self, model: ZincBromine | None) -> None:
        # Named outright, as a fit can end after a turn to a spectrum that has its own cell.
        project = self.document.project
        if model != project.cell.zinc_bromine:
            cell = project.cell.changed(zinc_bromine=model)
            self.document.edit("change of the cell", replace(project, cell=cell))

    def _fit(self, varying: bool) -> None:
        def done(result: tuple[Cell, dict[str, Estimate]]) -> None:
            self._fitted = result[0].zinc_bromine, result[1]
            self._set(result[0].zinc_bromine)
            self.document.notify()

        cell = gitt_cell(self.document.project)
        if gitt := stack_gitt(self.document.project):
            self.document.tasks.run(
                "Fitting K", lambda _: with_fitted_complexation(cell, gitt, varying), done
            )
