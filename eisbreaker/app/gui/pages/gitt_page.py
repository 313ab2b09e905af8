"""Cell voltage: GITT."""

from dataclasses import replace
from functools import partial

import numpy as np

from eisbreaker.app.gui.pages.log_page import LogPage
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import column, holder, label, row
from eisbreaker.app.gui.widgets.fields import Spec, inline_field
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.voltage.gitt_views import cycle_table, gitt_charts, pulse_table
from eisbreaker.io.display.voltage.polarization_views import log_charts
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted
from eisbreaker.models.voltage.logs.gitt import Gitt, gitt_of
from eisbreaker.models.voltage.logs.record import DcEntry

_DRIFT = Spec(
    "Reference drift",
    "mV",
    "How far the reference electrode rose from the start of the log to its end. Each electrode's "
    "voltage is corrected for it, linearly in time.",
    "none",
)


def _analysed(entry: DcEntry) -> Gitt:
    # Made here, so that the UI thread finds them ready.
    log_charts(entry.log, None)
    return gitt_of(entry.log, entry.reference_drift_v)


class GittPage(LogPage):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "gitt")
        self.plots = [ChartView(document, min_height=185) for _ in range(4)]
        self.pulses, self.cycles = TableView(snug=False), TableView(snug=False)
        self.pulses.setMinimumHeight(240)
        self.cycles.setFixedHeight(120)
        self.drift = inline_field(_DRIFT, self._set_drift, document.complain)
        self._drift_bar = holder(
            row(label(_DRIFT.title, hint=_DRIFT.hint), self.drift, label("mV"))
        )
        self.summary = label(role="muted", wrap=True)
        self._results = holder(column(row(*self.plots[:2]), row(*self.plots[2:])))
        top = row((self.summary, 1), self._drift_bar)
        self.fill(
            column(
                self.title_row,
                top,
                self.notices,
                self._results,
                (self.raw_plots, 1),
                self.cycles,
                self.pulses,
                margin=10,
            )
        )

    def refresh(self) -> None:
        super().refresh()
        entry = self.entry
        self.explain("" if entry else "Drop a log of current pulses with rests between them here.")
        if entry is not None:
            self._drift_bar.setVisible(entry.log.counter is not None)
            self.drift.show_value(1e3 * entry.reference_drift_v or None)
            self.lane.request(
                entry,
                lambda _: _analysed(entry),
                partial(self._show, entry),
                partial(self._refuse, entry),
            )

    def _show(self, entry: DcEntry, gitt: Gitt) -> None:
        self._results.show()
        delay = float(np.median([pulse.delay_s for pulse in gitt.pulses]))
        when = f"about {format_value(delay, 's', 2)} after each" if delay else "as each ends"
        self.summary.setText(
            f"{counted(len(gitt.pulses), 'pulse')}, sampled {when}. Hollow points are uncertain."
        )
        self.notices.show_all(warning=[*gitt.warnings, *entry.log.source.notes])
        for view, chart in zip(self.plots, gitt_charts(gitt), strict=True):
            view.show_chart(chart, entry.key)
        self.pulses.show_table(pulse_table(gitt))
        self.cycles.show_table(cycle_table(gitt))
        self.show_raw(entry)

    def _refuse(self, entry: DcEntry, reason: str) -> None:
        for part in (self._results, self.pulses, self.cycles):
            part.hide()
        self.summary.clear()
        self.notices.show_all(warning=[reason])
        self.show_raw(entry)

    def _set_drift(self, millivolts: float | None) -> None:
        if self.entry is not None:
            changed = replace(self.entry, reference_drift_v=(millivolts or 0) / 1e3)
            self.document.edit_log("change of the reference drift", changed)
