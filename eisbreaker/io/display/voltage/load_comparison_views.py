"""Two runs under load, as charts and tables."""

from dataclasses import replace

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart, Trace
from eisbreaker.io.display.plain.palette import GREY, INK, PURPLE
from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.io.display.series.comparison_views import SIDES
from eisbreaker.io.display.voltage.load_views import (
    LOSS_COLOURS,
    current_axis,
    free_voltage,
    marked,
)
from eisbreaker.io.display.voltage.polarization_views import VOLTAGE_AXIS
from eisbreaker.models.base.units import rounded_to
from eisbreaker.models.load.changes import Change, LoadChanges
from eisbreaker.models.load.wording import LOSS_TITLES, density_text
from eisbreaker.models.study.voltage.load_comparison import LoadComparison

_COLOURS = INK, PURPLE
CANCELS_NOTE = (
    "The doubt that both runs share, such as where their models put the ohmic border, cancels in "
    "the changes. Ranges are for 95%."
)


def curves_chart(comparison: LoadComparison) -> Chart:
    traces = []
    for side, colour, run in zip(SIDES, _COLOURS, comparison.losses, strict=True):
        j = 1e3 * run.branch.density
        traces.append(Trace(j, free_voltage(run), "dashed", colour))
        traces.append(Trace(j, run.branch.voltage.value, "joined", colour, side))
    traces[0] = replace(traces[0], label="Without ohmic loss")
    traces = [*traces[1:], traces[0]]
    return Chart("Curves", current_axis(*comparison.losses), VOLTAGE_AXIS, tuple(traces))


def stacks_chart(comparison: LoadComparison) -> Chart:
    """The two stacks at the common current."""
    changes, bars, starts = comparison.changes, [], [0.0, 0.0]
    for name, change in changes.parts.items():
        for k, band in enumerate((change.before, change.after)):
            size = 1e3 * band.value[-1]
            text = rounded_to(size, max(1e3 * change.band.half_width[-1], 3))
            bars.append(Bar(1 - k, starts[k], size, LOSS_COLOURS[name], LOSS_TITLES[name], text))
            starts[k] += size
    along = Axis(f"Loss at {density_text(changes.density[-1])} (mV)")
    places = Axis(ticks=((1, SIDES[0]), (0, SIDES[1])))
    return Chart("Before and after", along, places, bars=tuple(bars), horizontal=True)


def overlaid_stacks_chart(comparison: LoadComparison) -> Chart:
    """The later stack in colour, with the earlier one's borders across it."""
    changes = comparison.changes
    j, areas, lines = 1e3 * changes.density, [], []
    old, new = np.zeros((2, j.size))
    for name, change in changes.parts.items():
        top, old = new + 1e3 * change.after.value, old + 1e3 * change.before.value
        areas.append(Trace(j, top, "area", LOSS_COLOURS[name], base=new))
        lines.append(Trace(j, old, "dashed", INK, "Borders before"))
        new = top
    along = current_axis(*comparison.losses)
    return Chart("Stack after", along, Axis("Loss (mV)"), (*areas, *lines))


def changes_chart(comparison: LoadComparison) -> Chart:
    changes, along = comparison.changes, current_axis(*comparison.losses)
    j = 1e3 * changes.density
    traces = [Trace(np.array(along.limits), np.zeros(2), "dashed", GREY)]
    for k, (name, change) in enumerate(changes.parts.items()):
        # Side by side, so that one range does not hide another.
        x, band = j + (k - 1) * 0.008 * j[-1], change.band
        look = Trace(x, x, "joined", LOSS_COLOURS[name])
        traces.append(marked(x, 1e3 * band.value, 1e3 * band.half_width, look))
    return Chart("Change in each loss", along, Axis("Change (mV)"), tuple(traces))


def _titled(changes: LoadChanges) -> dict[str, Change]:
    parts = {LOSS_TITLES[name]: change for name, change in changes.parts.items()}
    return parts | {"Cell voltage": changes.voltage}


def load_change_table(changes: LoadChanges) -> Table:
    """For reading: at the common current, every number rounded to the range of the change."""
    rows = []
    for title, change in _titled(changes).items():
        value, doubt = 1e3 * change.band.value[-1], 1e3 * change.band.half_width[-1]
        before, after = (1e3 * band.value[-1] for band in (change.before, change.after))
        numbers = before, after, value, value - doubt, value + doubt
        texts = [rounded_to(each, max(doubt, 3)) for each in numbers]
        step, low, high = (t if t[0] == "−" or t == "0" else f"+{t}" for t in texts[2:])
        verdict = ("rose" if value > 0 else "fell") if change.is_real else "no change"
        rows.append((title, *texts[:2], step, f"{low} to {high}", verdict))
    columns = (
        f"mV at {density_text(changes.density[-1])}",
        *SIDES,
        "Change",
        "95% range",
        "Verdict",
    )
    swatches = dict(enumerate(LOSS_COLOURS[name] for name in changes.parts))
    return Table("Changes under load", columns, rows, swatches, totals=frozenset({len(swatches)}))


def load_change_numbers(changes: LoadChanges) -> Table:
    """For spreadsheets."""
    rows: list[tuple[Value, ...]] = []
    for title, change in _titled(changes).items():
        value, doubt = change.band.value, change.band.half_width
        numbers = np.c_[
            change.before.value, change.after.value, value, value - doubt, value + doubt
        ]
        rows += [
            (title, 1e3 * j, *row)
            for j, row in zip(changes.density.tolist(), numbers.tolist(), strict=True)
        ]
    titles = (f"{title} (V)" for title in (*SIDES, "Change", "95% low", "95% high"))
    return Table(
        "Changes under load by current", ("Loss", "Current density (mA/cm²)", *titles), rows
    )
