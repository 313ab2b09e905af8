"""The window's three parts: measurements, tabs and side panels."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QSplitter, QWidget

from eisbreaker.app.gui.pages.breakdown_page import BreakdownPage
from eisbreaker.app.gui.pages.diagnostics_page import DiagnosticsPage
from eisbreaker.app.gui.pages.gitt_page import GittPage
from eisbreaker.app.gui.pages.open_circuit_page import OpenCircuitPage
from eisbreaker.app.gui.pages.polarization_page import PolarizationPage
from eisbreaker.app.gui.pages.prediction_page import PredictionPage
from eisbreaker.app.gui.pages.series_page import SeriesPage
from eisbreaker.app.gui.pages.spectrum_page import SpectrumPage
from eisbreaker.app.gui.pages.stack_page import StackPage
from eisbreaker.app.gui.panels.area_panel import AreaPanel
from eisbreaker.app.gui.panels.cell_panel import CellPanel
from eisbreaker.app.gui.panels.log_list import LogList
from eisbreaker.app.gui.panels.measurement_list import MeasurementList
from eisbreaker.app.gui.panels.model_panel import MODEL_KEYS, ModelPanel
from eisbreaker.app.gui.panels.notes_panel import NotesPanel
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.fitter import Fitter
from eisbreaker.app.gui.widgets.basics import column, holder
from eisbreaker.app.gui.widgets.page import Tabs
from eisbreaker.app.gui.widgets.tab_order import bring_into_focus, tab_stops
from eisbreaker.models.base.spectrum import Source
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.study.states.pairing import has_spectra_under_load

CELL_VOLTAGE = "Cell voltage"
# These need the width, and neither the model nor the cell is set there.
_WITHOUT_SIDE = ("Diagnostics", "Series", "Prediction")


def _supported(project: Project) -> set[str]:
    """The pages that have something to show. The View menu still leads to the others."""
    uses = {entry.use for entry in project.logs}
    needs = {
        "Spectrum": project.entries,
        "Breakdown": project.entries,
        "Diagnostics": project.entries,
        "Series": project.entries[1:],
        "Polarization": "polarization" in uses,
        "GITT": "gitt" in uses,
        "Open circuit": "gitt" in uses,
        "Loss stack": "gitt" in uses
        or any(entry.side in ("positive", "negative") for entry in project.entries),
        "Prediction": project.prediction.shown,
    }
    return {title for title, need in needs.items() if need}


def _has_run(project: Project) -> bool:
    """Whether a polarization curve has a loss stack of its own."""
    curves = (entry for entry in project.logs if entry.use == "polarization")
    return any(c.ohmic_asr_mohm_cm2 or has_spectra_under_load(project, c) for c in curves)


class Workspace(QSplitter):
    # Another page has come to the front.
    turned = Signal()

    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=1)
        self.document = document
        self.measurements = MeasurementList(document)
        self.logs = LogList(document)
        self.voltage_pages = Tabs(
            {
                "Polarization": partial(PolarizationPage, document),
                "GITT": partial(GittPage, document),
                "Open circuit": partial(OpenCircuitPage, document),
                "Loss stack": partial(StackPage, document),
                "Prediction": partial(PredictionPage, document),
            }
        )
        self.views = Tabs(
            {
                "Spectrum": partial(SpectrumPage, document),
                "Breakdown": partial(BreakdownPage, document),
                "Diagnostics": partial(DiagnosticsPage, document),
                "Series": partial(SeriesPage, document, fitter),
                CELL_VOLTAGE: lambda: self.voltage_pages,
            }
        )
        self.panels = Tabs(
            {
                "Model": partial(ModelPanel, document, fitter),
                "Cell": partial(CellPanel, document),
                "Notes": partial(NotesPanel, document),
            }
        )
        self.side_area = AreaPanel(document)
        lists = holder(column((self.measurements, 1), (self.logs, 1), gap=0))
        self.logs.setVisible(bool(document.project.logs))
        self._side = holder(column((self.panels, 1), column(self.side_area, margin=8), gap=0))
        letter = self.fontMetrics().horizontalAdvance("0")
        self._side.setMinimumWidth(44 * letter)
        lists.setMinimumWidth(18 * letter)
        for stretch, part in ((0, lists), (1, holder(column(self.views))), (0, self._side)):
            self.addWidget(part)
            self.setStretchFactor(self.count() - 1, stretch)
        self._sized_by_hand = False
        self.splitterMoved.connect(self._keep_sizes)
        for tabs in (self.views, self.voltage_pages):
            tabs.currentChanged.connect(self._suit_side)
            tabs.currentChanged.connect(self.turned)
        document.changed.connect(self._suit_tabs)
        # Once the pages have followed.
        for signal in (document.changed, self.turned):
            signal.connect(self._ask_once, Qt.ConnectionType.QueuedConnection)
        self._suit_tabs()
        for kind, key in MODEL_KEYS.items():
            QShortcut(QKeySequence(f"Alt+{key}"), self, partial(self._pick_model, kind))
        QShortcut(QKeySequence("Alt+A"), self, self._go_to_area)
        self.measurements.clicked.connect(lambda: document.on_spectra or self.turn_to("Spectrum"))

    @property
    def area(self) -> AreaPanel:
        """The one in a page that asks for the area, or else the one at the side."""
        tabs = self.views if self.document.on_spectra else self.voltage_pages
        own: AreaPanel | None = getattr(tabs.page(tabs.title), "area", None)
        return own if own is not None and own.isVisible() else self.side_area

    def _ask_once(self) -> None:
        self.side_area.setVisible(self.area is self.side_area)

    @property
    def shows_all_spectra(self) -> bool:
        return self.views.title in ("Series", CELL_VOLTAGE)

    @property
    def current_source(self) -> Source | None:
        """The file of the log or the spectrum that is on show."""
        document = self.document
        log = document.project.log(document.log_key)
        if log and (self.logs.hasFocus() or not document.on_spectra or not document.selected):
            return log.log.source
        return document.selected[0].spectrum.source if document.selected else None

    def resizeEvent(self, event: QResizeEvent) -> None:
        """As the window narrows, the list gives way before the page does."""
        super().resizeEvent(event)
        if not self._sized_by_hand:
            letter = self.fontMetrics().horizontalAdvance("0")
            lists, side = min(max(self.width() // letter - 142, 18), 29) * letter, 44 * letter
            self.setSizes([lists, self.width() - lists - side, side])

    def _keep_sizes(self) -> None:
        self._sized_by_hand = True

    def add_list_actions(self, for_spectra: list[QAction]) -> None:
        self.measurements.addActions(for_spectra)
        for part in (self.measurements, self.logs):
            remove = QAction("Remove", part, shortcut=QKeySequence("Del"))
            remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            remove.triggered.connect(lambda: self.remove_selected())
            part.addAction(remove)

    def remove_selected(self) -> None:
        """From the list that has the focus; else whatever is on show."""
        document, project = self.document, self.document.project
        of_spectra = not self.logs.hasFocus() and (
            document.on_spectra or self.measurements.hasFocus()
        )
        spectra = {entry.key for entry in document.selected}
        # A file's row takes its other channels with it.
        spectra.update(
            *(group for group in self.measurements.selected_groups() if group[0] in spectra)
        )
        keys = spectra if of_spectra else self.logs.selected_keys
        if not keys:
            return
        document.edit("removal", project.removing(keys))
        if of_spectra and (left := document.project.entries):
            place = next(k for k, entry in enumerate(project.entries) if entry.key in keys)
            document.select([left[min(place, len(left) - 1)].key])
        for key, part in ((project.full_cell_key, "full cell"), (project.slope_key, "slope")):
            if key in keys and document.project.entries:
                sentence = f"The breakdowns took their {part} from what was removed."
                document.announced.emit(f"{sentence} Undo brings it back.", "warning")

    def turn_to(self, title: str) -> Any:
        """Brings a tab, or a page under Cell voltage, to the front and returns it."""
        project = self.document.project
        if title == "Loss stack" and title not in _supported(project) and _has_run(project):
            title = "Polarization"
        if title not in self.voltage_pages.titles:
            return self.views.turn_to(title)
        if self.views.title == CELL_VOLTAGE:
            return self.voltage_pages.turn_to(title)
        with QSignalBlocker(self.voltage_pages):
            page = self.voltage_pages.turn_to(title)
        self.views.turn_to(CELL_VOLTAGE)
        return page

    def focus_next_part(self) -> None:
        """From the lists to the views to the side panels, and round again."""
        parts, focus = [self.widget(k) for k in range(self.count())], self.window().focusWidget()
        at = next(
            (k for k, part in enumerate(parts) if part and focus and part.isAncestorOf(focus)), -1
        )
        stops = (stop for part in (*parts[at + 1 :], *parts) for stop in tab_stops(part))
        if (first := next(stops, None)) is not None:
            bring_into_focus(first)

    def build_ahead(self) -> None:
        """Builds the views a part at a time, so that each shows at once when it is wanted."""
        steps, clock = self._build_parts(), QTimer(self, interval=25)

        def step() -> None:
            if next(steps, None) is None:
                clock.stop()

        clock.timeout.connect(step)
        clock.start()

    def _build_parts(self) -> Iterator[QWidget]:
        yield self.panels.page("Model")
        for title in (*self.views.titles, *self.voltage_pages.titles):
            tabs = self.views if title in self.views.titles else self.voltage_pages
            yield (page := tabs.page(title))
            # Or the style sheet would be applied when the page is first shown.
            page.ensurePolished()
            yield page
            yield from (view.canvas for view in page.findChildren(ChartView))
        yield self.panels.page("Cell")

    def _go_to_area(self) -> None:
        if not self.area.isVisible():
            self.turn_to("Spectrum")
        self.area.start_typing()

    def _pick_model(self, kind: str) -> None:
        if not self.document.on_spectra or self._side.isHidden():
            self.turn_to("Spectrum")
        control = self.panels.turn_to("Model").kinds[kind]
        bring_into_focus(control)
        control.click()

    def _suit_side(self) -> None:
        """A circuit means nothing beside a DC log, and the prediction has inputs of its own."""
        on_spectra = self.views.title != CELL_VOLTAGE
        page = "" if on_spectra else self.voltage_pages.title
        was_on_spectra = self.document.on_spectra
        if page != self.document.voltage_page:
            self.document.voltage_page = page
            self.document.notify()
        if on_spectra != was_on_spectra:
            self.panels.setTabVisible(0, on_spectra)
            self.panels.turn_to("Model" if on_spectra else "Cell")
        self._suit_tabs()

    def _suit_tabs(self) -> None:
        document, pages = self.document, self.voltage_pages
        supported, front = _supported(document.project), document.voltage_page or self.views.title
        own = [title for title in pages.titles if title in supported]
        if own and pages.title not in own and self.views.title != CELL_VOLTAGE:
            with QSignalBlocker(pages):
                pages.turn_to(own[0])
        left = pages.offer(own)
        self.views.offer({*supported, CELL_VOLTAGE} if own else supported)
        curve = "Losses under load" if "Loss stack" in left else "Loss stack"
        curve = curve if _has_run(document.project) else "Polarization"
        pages.setTabText(pages.titles.index("Polarization"), curve)
        # A lone page needs no second row of tabs, and gives its name to the first.
        pages.tabBar().setVisible(len(left) > 1)
        name = CELL_VOLTAGE if left[1:] else pages.tabText(pages.currentIndex())
        self.views.setTabText(self.views.titles.index(CELL_VOLTAGE), name)
        entry = document.current
        asks_area = front == "Series" and entry and document.analysis(entry).waits_for_area
        self._side.setVisible(front not in _WITHOUT_SIDE or bool(asks_area))
