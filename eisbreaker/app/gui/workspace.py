"""The window's three parts: measurements, tabs and side panels."""

from functools import partial

from PySide6.QtWidgets import QSplitter

from eisbreaker.app.gui.document import Document
from eisbreaker.app.gui.fitter import Fitter
from eisbreaker.app.gui.panels.area_panel import AreaPanel
from eisbreaker.app.gui.panels.cell_panel import CellPanel
from eisbreaker.app.gui.panels.measurement_list import MeasurementList, fit_mark
from eisbreaker.app.gui.panels.model_panel import ModelPanel
from eisbreaker.app.gui.panels.notes_panel import NotesPanel
from eisbreaker.app.gui.views.breakdown_view import BreakdownView
from eisbreaker.app.gui.views.spectrum_view import SpectrumView
from eisbreaker.app.gui.widgets.basics import column, holder
from eisbreaker.app.gui.widgets.tabs import Tabs


class Workspace(QSplitter):
    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=1)
        self.measurements = MeasurementList(document, {"Fit": partial(fit_mark, document)})
        self.views = Tabs(
            {
                "Spectrum": lambda: SpectrumView(document),
                "Breakdown": lambda: BreakdownView(document),
            }
        )
        self.panels = Tabs(
            {
                "Model": lambda: ModelPanel(document, fitter),
                "Cell": lambda: CellPanel(document),
                "Notes": lambda: NotesPanel(document),
            }
        )
        self.area = AreaPanel(document)
        side = holder(column((self.panels, 1), column(self.area, margin=8), gap=0))
        letter = self.fontMetrics().horizontalAdvance("0")
        side.setMinimumWidth(44 * letter)
        self.measurements.setMinimumWidth(18 * letter)
        for stretch, part in ((0, self.measurements), (1, self.views), (0, side)):
            self.addWidget(part)
            self.setStretchFactor(self.count() - 1, stretch)
        self.setSizes([28 * letter, 800, 45 * letter])
