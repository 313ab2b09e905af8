"""Asking which columns hold a spectrum or a DC log, with a live plot to judge by."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QWidget

from eisbreaker.app.gui.dialogs.form_dialog import Dialog
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Choice, check_box, column, label, row
from eisbreaker.app.gui.widgets.fields import Form
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.plain.chart import Axis, Chart, Trace
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.spectrum.spectrum_views import spectrum_charts
from eisbreaker.io.readers.asking.mapping import (
    CURRENT_UNITS,
    FORMS,
    FREQUENCY_UNITS,
    IMPEDANCE_UNITS,
    TIME_UNITS,
    VOLTAGE_UNITS,
    AnyMapping,
    ColumnMapping,
    LogMapping,
)
from eisbreaker.io.readers.asking.unnamed import MappingNeededError, UnnamedTable
from eisbreaker.io.readers.logs import log_of
from eisbreaker.io.readers.sweeps import spectra_in
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.project.project import Entry

_PREVIEW_ROWS, _PREVIEW_POINTS = 5, 3000
_NO_TIME = -1
_WIDEST = "Imaginary part or phase"


def _titles(table: UnnamedTable) -> dict[int, str]:
    return {k: f"{k + 1}: {text}".strip(": ") for k, text in enumerate(table.headings)}


class _Choices(QWidget):
    def __init__(self, table: UnnamedTable, changed: Callable[[], None]) -> None:
        super().__init__()
        self.table, self._changed, self._form = table, changed, Form()
        self._form.setColumnMinimumWidth(0, self.fontMetrics().horizontalAdvance(_WIDEST) + 4)
        self.setLayout(column(self._form, None))

    @property
    def lacking(self) -> str:
        """What has still to be chosen."""
        return ""

    def choice(self, title: str, options: Mapping[Any, str], key: object) -> Choice:
        control = Choice(options, lambda _: self._changed(), narrow=False)
        control.show_key(key)
        self._form.add_row(title, control)
        return control

    def tick(self, title: str, is_on: bool) -> QCheckBox:
        box = check_box(title, lambda _: self._changed(), on=is_on)
        self._form.add_wide(box)
        return box


class SpectrumChoices(_Choices):
    def __init__(self, table: UnnamedTable, changed: Callable[[], None]) -> None:
        super().__init__(table, changed)
        guess = table.guess()
        self.form = self.choice("Written as", FORMS, guess.form)
        parts = ("Frequency", "Real part or modulus", _WIDEST)
        self.columns = [
            self.choice(part, _titles(table), k)
            for part, k in zip(parts, guess.columns, strict=True)
        ]
        self.negated = self.tick("That column holds −Im or −phase", guess.negated)
        rates = {unit: unit for unit in FREQUENCY_UNITS}
        self.frequency_unit = self.choice("Frequency in", rates, guess.frequency_unit)
        units = {key: text for key, (text, _) in IMPEDANCE_UNITS.items()}
        self.impedance_unit = self.choice("Impedance in", units, guess.impedance_unit)

    def mapping(self) -> ColumnMapping:
        first, second, third = (control.key for control in self.columns)
        units = self.frequency_unit.key, self.impedance_unit.key
        return ColumnMapping(
            (first, second, third), self.form.key, self.negated.isChecked(), *units
        )

    def preview(self) -> tuple[Chart, str]:
        spectra = spectra_in(self.table.mapped(self.mapping()), 1)
        if not spectra:
            raise InputError("That column has no frequency above zero.")
        first = spectra[0]
        low, high = (
            format_value(f, "Hz", 3) for f in (first.frequency.min(), first.frequency.max())
        )
        return spectrum_charts([Analysis(Entry(first, ""), Cell())], False)[0], (
            f"{counted(len(spectra), 'sweep')}, the first with {counted(first.size, 'point')} from "
            f"{low} to {high}. Read rightly, arcs stand above the axis, with high "
            "frequency on the left."
        )


class LogChoices(_Choices):
    def __init__(self, table: UnnamedTable, changed: Callable[[], None]) -> None:
        super().__init__(table, changed)
        guess, titles = table.guess_log(), _titles(table)
        time, voltage, current = (_NO_TIME, *guess.columns)[-3:]
        self.time = self.choice("Time", {_NO_TIME: "none: one row a point", **titles}, time)
        self.time_unit = self.choice("Time in", {u: u for u in TIME_UNITS}, guess.time_unit)
        self.voltage = self.choice("Voltage", titles, voltage)
        volts = {unit: unit for unit in VOLTAGE_UNITS}
        self.voltage_unit = self.choice("Voltage in", volts, guess.voltage_unit)
        self.current = self.choice("Current", titles, current)
        # A and mA are equally common, and the plot looks the same with either.
        units = {"": "choose…"} | {key: text for key, (text, _) in CURRENT_UNITS.items()}
        self.current_unit = self.choice(
            "Current in", units, table.stated_unit(current, CURRENT_UNITS) or ""
        )
        self.negated = self.tick("A charging current is negative there", False)
        self._follow(self.time, self.time_unit, TIME_UNITS)
        self._follow(self.voltage, self.voltage_unit, VOLTAGE_UNITS)
        self._follow(self.current, self.current_unit, CURRENT_UNITS)

    def _follow(self, place: Choice, unit: Choice, units: Mapping[str, object]) -> None:
        """Another column brings the unit of its own heading."""
        place.currentIndexChanged.connect(
            lambda: unit.show_key(self.table.stated_unit(place.key, units) or unit.key)
        )

    @property
    def lacking(self) -> str:
        return "" if self.current_unit.key else "Choose the unit of the current."

    def mapping(self) -> LogMapping:
        columns = (self.time.key, self.voltage.key, self.current.key)
        units = self.time_unit.key, self.voltage_unit.key, self.current_unit.key or "A"
        return LogMapping(columns[self.time.key == _NO_TIME :], self.negated.isChecked(), *units)

    def preview(self) -> tuple[Chart, str]:
        self.time_unit.setEnabled(self.time.key not in {_NO_TIME, *self.table.cells.clocks})
        log = log_of(self.table.mapped(self.mapping()))
        unit = "A/cm²" if log.per_area else "A"
        shown = slice(None, None, log.voltage.size // _PREVIEW_POINTS + 1)
        volts, amperes = (
            " to ".join(format_value(end, own, 3) for end in (values.min(), values.max()))
            for values, own in ((log.voltage, "V"), (log.current, unit))
        )
        lasting = ""
        if log.time is None:
            x, trace = f"Current ({unit})", Trace(log.current[shown], log.voltage[shown], "points")
        else:
            minutes = (log.time - log.time[0]) / 60
            x, trace = "Time (min)", Trace(minutes[shown], log.voltage[shown])
            lasting = f" over {minutes[-1]:,.1f} min"
        chart = Chart("", Axis(x), Axis("Voltage (V)"), (trace,), has_legend=False)
        if self.lacking:
            return chart, self.lacking
        return chart, (
            f"{counted(log.voltage.size, 'row')}{lasting}, with {volts} and {amperes}. "
            "Check that these are the values you expect."
        )


class MappingDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        document: Document,
        name: str,
        error: MappingNeededError,
        answered: Callable[[AnyMapping], None],
    ) -> None:
        super().__init__(parent, "What do the columns hold?", "Open")
        table, self._answered = error.table, answered
        self._choices: dict[bool, LogChoices | SpectrumChoices] = {
            True: LogChoices(table, self._preview)
        }
        kinds = {True: "voltage and current"}
        if len(table.headings) > 2:
            self._choices[False] = SpectrumChoices(table, self._preview)
            kinds = {False: "an impedance spectrum", **kinds}
        self._pages = QStackedWidget()
        for page in self._choices.values():
            self._pages.addWidget(page)
        self.kind = Choice(kinds, lambda _: self._preview(), "The table holds", narrow=False)
        self.kind.show_key(error.is_log)
        self.plot = ChartView(document, min_height=250, min_width=360)
        self.summary = label(role="muted", wrap=True)
        caption = label("The table holds")
        caption.setMinimumWidth(self.fontMetrics().horizontalAdvance(_WIDEST) + 4)
        choices = column(row(caption, (self.kind, 1)), self._pages, self.summary, None)
        self.fill(
            label(f"{name}: {error}", "warning", True),
            _first_rows(error),
            (row(choices, (self.plot, 1), gap=14), 1),
        )
        self._preview()

    @property
    def choices(self) -> LogChoices | SpectrumChoices:
        return self._choices[self.kind.key]

    def commit(self) -> None:
        self._answered(self.choices.mapping())

    def _preview(self) -> None:
        self._pages.setCurrentWidget(self.choices)
        chart, summary = Chart("", Axis(), Axis()), ""
        with self.problem.refusals():
            chart, summary = self.choices.preview()
        self.ok.setEnabled(bool(summary) and not self.choices.lacking)
        self.plot.show_chart(chart, object())
        self.summary.setText(summary)


def _first_rows(error: MappingNeededError) -> TableView:
    table, first = error.table, 0
    columns, clocks = table.cells.columns, table.cells.clocks
    if not error.is_log:
        # DC records, with no frequency, may come first.
        first = int(np.argmax(np.r_[columns[table.guess().columns[0]], 0] > 0))
    rows = np.array([values[first : first + _PREVIEW_ROWS] for values in columns.values()]).T
    titles = [f"{t} (as seconds)" if k in clocks else t for k, t in _titles(table).items()]
    sample = TableView(snug=False)
    sample.show_table(Table("First rows", titles, rows.tolist()))
    sample.setFixedHeight((_PREVIEW_ROWS + 2) * sample.verticalHeader().defaultSectionSize())
    return sample
