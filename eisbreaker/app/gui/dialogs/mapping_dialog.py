"""Asking which columns hold the spectrum, with a live Nyquist plot to judge by."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.dialogs.form_dialog import Dialog
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Choice, check_box, column, label, row
from eisbreaker.app.gui.widgets.fields import Form
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.spectrum_charts import spectrum_charts
from eisbreaker.io.display.table import Table
from eisbreaker.io.readers.sweeps import spectra_in
from eisbreaker.io.readers.tables.mapping import (
    FORMS,
    FREQUENCY_UNITS,
    IMPEDANCE_UNITS,
    ColumnMapping,
    MappingNeededError,
)
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.analysis import Analysis
from eisbreaker.models.study.project import Entry

_PREVIEW_ROWS = 5


class MappingDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        document: Document,
        name: str,
        error: MappingNeededError,
        answered: Callable[[ColumnMapping], None],
    ) -> None:
        super().__init__(parent, "Which columns hold the spectrum?", "Open")
        self._table, self._answered, guess = error.table, answered, error.table.guess()
        titles = {k: f"{k + 1}: {text}".strip(": ") for k, text in enumerate(error.table.headings)}
        form = Form()

        def choice(title: str, options: dict[int, str] | dict[str, str], key: object) -> Choice:
            control = Choice(options, lambda _: self._preview(), narrow=False)
            control.show_key(key)
            form.add_row(title, control)
            return control

        self.form = choice("The table has", FORMS, guess.form)
        parts = ("Frequency", "Real part or modulus", "Imaginary part or phase")
        self.columns = [
            choice(part, titles, k) for part, k in zip(parts, guess.columns, strict=True)
        ]
        self.negated = check_box("That column holds −Im or −phase", lambda _: self._preview())
        self.negated.setChecked(guess.negated)
        form.add_wide(self.negated)
        self.frequency_unit = choice(
            "Frequency in", {unit: unit for unit in FREQUENCY_UNITS}, guess.frequency_unit
        )
        units = {key: text for key, (text, _) in IMPEDANCE_UNITS.items()}
        self.impedance_unit = choice("Impedance in", units, guess.impedance_unit)
        self.plot, self.summary = (
            ChartView(document, min_height=250),
            label(role="muted", wrap=True),
        )
        self.plot.setMinimumWidth(360)
        columns = error.table.cells.columns
        # DC records, with no frequency, may come first.
        first = int(np.argmax(np.r_[columns[guess.columns[0]], 0] > 0))
        rows = np.array([values[first : first + _PREVIEW_ROWS] for values in columns.values()]).T
        sample = TableView(snug=False)
        sample.show_table(Table("First rows", list(titles.values()), rows.tolist()))
        sample.setFixedHeight((_PREVIEW_ROWS + 2) * sample.verticalHeader().defaultSectionSize())
        choices = column(form, self.summary, None)
        self.fill(
            label(f"{name}: {error}", "warning", True),
            sample,
            (row(choices, (self.plot, 1), gap=14), 1),
        )
        self._preview()

    def mapping(self) -> ColumnMapping:
        first, second, third = (control.key for control in self.columns)
        units = self.frequency_unit.key, self.impedance_unit.key
        return ColumnMapping(
            (first, second, third), self.form.key, self.negated.isChecked(), *units
        )

    def commit(self) -> None:
        self._answered(self.mapping())

    def _preview(self) -> None:
        try:
            spectra = spectra_in(self._table.mapped(self.mapping()), 1)
            if not spectra:
                raise InputError("That column has no frequency above zero.")
        except InputError as error:
            self.problem.show_all(error=[str(error)])
            self.ok.setEnabled(False)
            return
        self.problem.show_all()
        self.ok.setEnabled(True)
        first = spectra[0]
        self.plot.show_chart(
            spectrum_charts([Analysis(Entry(first, ""), Cell())], False)[0], object()
        )
        low, high = (
            format_value(f, "Hz", 3) for f in (first.frequency.min(), first.frequency.max())
        )
        self.summary.setText(
            f"{counted(len(spectra), 'sweep')}, the first with {counted(first.size, 'point')} from "
            f"{low} to {high}. Read rightly, arcs stand above the axis, with high "
            "frequency on the left."
        )
