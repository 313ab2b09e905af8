"""The few values that a porous electrode's rails need, and the layers that follow from them."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.dialogs.cell_parts import POROSITY
from eisbreaker.app.gui.panels.cell_form import DRY_ASR, CellForm
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import column, fold_title, holder, label, row, toggle
from eisbreaker.app.gui.widgets.fields import Spec
from eisbreaker.io.display.spectrum.breakdown_views import phase_chart, unstated_count
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import ASR_UNIT, format_estimate
from eisbreaker.models.base.wording import listed
from eisbreaker.models.study.analysis.analysis import Analysis

_VALUES = {
    "electrode.thickness_um": Spec("Thickness", "µm", "Of one electrode, as compressed."),
    "electrode.porosity": POROSITY,
    "conductivity_ms_cm": Spec("Conductivity", "mS/cm", "Of the free electrolyte."),
    DRY_ASR: Spec("Dry ASR", ASR_UNIT, "Through one dry electrode."),
    "electrode.electrons": Spec("Electrons", "", "Per reaction: n in a·i₀ = RT/(nF·R)."),
}
# A value counts once the typing has paused for this long, without Enter.
_PAUSE_MS = 900
_COUNTS = {
    False: ("One", "The spectrum holds one such electrode, as a half cell's does."),
    True: ("Two alike", "A symmetric cell. The electrode's values are then those of one."),
}


class RailsPanel(QWidget):
    def __init__(self, document: Document, set_symmetric: Callable[[bool], None]) -> None:
        super().__init__()
        self.document, self.form = document, CellForm(document)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._follow_typing)
        self.form.fields = self.form.add_fields(_VALUES, {}, self._commit)
        for field in self.form.fields.values():
            field.textEdited.connect(lambda: self._pause.start())
        self.counts = {
            two: toggle(title, partial(set_symmetric, two), hint)
            for two, (title, hint) in _COUNTS.items()
        }
        self.form.add_row("Electrodes", holder(row(*self.counts.values(), gap=4)))
        self.form.setVerticalSpacing(3)
        self.bar = ChartView(document, titled=False, min_height=60)
        self.bar.area.setFixedHeight(2 * self.fontMetrics().height() + 44)
        self.result, self.wanted = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self._card = holder(column(self.bar, self.result, margin=6, gap=2), "card")
        self.fold = toggle("", self._unfold, "Shows or hides the electrode's values.", "fold")
        self._inputs, self._title = holder(self.form), ""
        self._cell_key: str | None = None
        self.setLayout(column(self.fold, self._inputs, self._card, self.wanted, gap=3))

    def _unfold(self) -> None:
        fold_title(self.fold, self._title)
        self._inputs.setVisible(self.fold.isChecked())

    def hideEvent(self, _event: QEvent) -> None:
        self._cell_key = None

    def _commit(self, path: str, value: object) -> None:
        """One step to undo, however often the typing paused."""
        self.form.commit(path, value, path)

    def _follow_typing(self) -> None:
        for path, field in self.form.fields.items():
            if field.isModified() and not field.problem:
                # It may be half typed. Enter says what is wrong with it.
                with suppress(InputError):
                    self._commit(path, field.value())
                    field.keep_typed(self.document.cell.at(path))

    def show_analysis(self, analysis: Analysis, is_pending: bool) -> None:
        cell, fit, model = analysis.cell, analysis.fit, analysis.entry.model
        self.form.show_cell(cell)
        symmetric = True if model and "symmetric" in model.switches else cell.electrode.symmetric
        for two, control in self.counts.items():
            control.setChecked(symmetric is two)
        # Values that were all given before leave their room to the parameters.
        is_given = not _missing(analysis) and None not in (symmetric, cell.electrode.electrons)
        if analysis.entry.cell_key != self._cell_key:
            self.fold.setChecked(not is_given)
        self._cell_key, self._title = analysis.entry.cell_key, "Electrode"
        if is_given:
            self._title += (
                f": {cell.electrode.thickness_um:g} µm, {_COUNTS[bool(symmetric)][0].lower()}"
            )
        self._unfold()
        # The last bar waits, greyed, so that nothing jumps between one value and the next.
        self._card.setEnabled(not is_pending)
        if is_pending or self.document.dragging:
            return
        told = fit is not None and "R_liquid" in fit.held and analysis.is_usable
        chart = phase_chart(analysis) if told else None
        self.bar.show_chart(chart, analysis.entry.key)
        self._card.setVisible(chart is not None)
        current = analysis.electrode.get("exchange_current_a_cm3")
        self.result.setText(f"a·i₀ = {format_estimate(current)}" if current else "")
        self.result.setVisible(current is not None)
        self.wanted.setText(_wanted(analysis, chart is not None))
        self.wanted.setVisible(bool(self.wanted.text()))


def _missing(analysis: Analysis) -> list[str]:
    cell = analysis.cell
    needed = {
        "area": analysis.area_cm2,
        "thickness": cell.electrode.thickness_um,
        "porosity": cell.electrode.porosity,
        "conductivity": cell.conductivity_ms_cm,
        "dry ASR": cell.electrode.solid_asr(),
    }
    return [name for name, value in needed.items() if value is None]


def _wanted(analysis: Analysis, has_bar: bool) -> str:
    """What a value would add."""
    cell, fit = analysis.cell, analysis.fit
    if missing := _missing(analysis):
        return f"The {listed(missing)} would split the loss into solid, liquid and Faradaic."
    if fit is not None and not fit.automatic and not fit.has_cell_rails:
        return "This model's rails are free. Press Porous to fit with these values."
    if not has_bar:
        return "" if fit is None else "The points in use show no reaction in these pores."
    if cell.electrode.electrons is None:
        return "The number of electrons would give a·i₀."
    return unstated_count(analysis)
