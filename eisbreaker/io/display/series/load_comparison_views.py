"""Two runs under load, as charts and tables."""

from dataclasses import replace

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart, Trace
from eisbreaker.io.display.plain.palette import GREY, INK
from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.io.display.series.comparison_views import CHANGE_TITLES, SIDE_COLOURS, SIDES
from eisbreaker.io.display.voltage.load_views import (
    LOSS_COLOURS,
    current_axis,
    free_voltage,
    marked,
)
from eisbreaker.io.display.voltage.polarization_views import VOLTAGE_AXIS
from eisbreaker.models.base.units import rounded_to
from eisbreaker.models.series.changes import precision_of
from eisbreaker.models.series.load_changes import LossChanges
from eisbreaker.models.voltage.load.wording import LOSS_TITLES, density_text

CANCELS_NOTE = (
    "The runs' shared uncertainty, such as where their models put the ohmic border, cancels in "
    "the changes. Ranges are for 95%."
)


def curves_chart(changes: LossChanges) -> Chart:
    traces = []
    for side, colour, run in zip(SIDES, SIDE_COLOURS, changes.losses, strict=True):
        j = 1e3 * run.branch.density
        traces.append(Trace(j, free_voltage(run), "dashed", colour))
        traces.append(Trace(j, run.branch.voltage.value, "joined", colour, side))
    traces[0] = replace(traces[0], label="Without ohmic loss")
    traces = [*traces[1:], traces[0]]
    return Chart("Curves", current_axis(*changes.losses), VOLTAGE_AXIS, tuple(traces))


def stacks_chart(changes: LossChanges) -> Chart:
    """The two stacks at the common current."""
    bars, starts = [], [0.0, 0.0]
    for name in changes.parts:
        change = changes.changes[name]
        for k, size in enumerate((change.before, change.after)):
            text = rounded_to(size, precision_of(change, "mV"))
            bars.append(Bar(1 - k, starts[k], size, LOSS_COLOURS[name], LOSS_TITLES[name], text))
            starts[k] += size
    along = Axis(f"Loss at {density_text(changes.density[-1])} (mV)")
    places = Axis(ticks=((1, SIDES[0]), (0, SIDES[1])))
    return Chart("Before and after", along, places, bars=tuple(bars), horizontal=True)


def overlaid_stacks_chart(changes: LossChanges) -> Chart:
    """The later stack in colour, with the earlier one's borders across it."""
    j, areas, lines = 1e3 * changes.density, [], []
    old, new = np.zeros((2, j.size))
    for name, (before, after) in changes.parts.items():
        top, old = new + 1e3 * after.value, old + 1e3 * before.value
        areas.append(Trace(j, top, "area", LOSS_COLOURS[name], base=new))
        lines.append(Trace(j, old, "dashed", INK, "Borders before"))
        new = top
    along = current_axis(*changes.losses)
    return Chart("Stack after", along, Axis("Loss (mV)"), (*areas, *lines))


def changes_chart(changes: LossChanges) -> Chart:
    along = current_axis(*changes.losses)
    j = 1e3 * changes.density
    traces = [Trace(np.array(along.limits), np.zeros(2), "dashed", GREY)]
    for k, (name, (before, after)) in enumerate(changes.parts.items()):
        # Side by side, so that one range does not hide another.
        x, band = j + (k - 1) * 0.008 * j[-1], after.minus(before)
        look = Trace(x, x, "joined", LOSS_COLOURS[name])
        traces.append(marked(x, 1e3 * band.value, 1e3 * band.half_width, look))
    return Chart("Change in each loss", along, Axis("Change (mV)"), tuple(traces))


def load_change_numbers(changes: LossChanges) -> Table:
    """For spreadsheets."""
    each = [(1e3 * j, changes.at(k)) for k, j in enumerate(changes.density.tolist())]
    rows: list[tuple[Value, ...]] = [
        (CHANGE_TITLES[name], j, *(mv / 1e3 for mv in millivolts))
        for name in changes.changes
        for j, own in each
        for c in [own[name]]
        for millivolts in [(c.before, c.after, c.value, c.low, c.value + c.reach)]
    ]
    titles = (f"{title} (V)" for title in (*SIDES, "Change", "95% low", "95% high"))
    return Table(
        "Changes under load by current", ("Loss", "Current density (mA/cm²)", *titles), rows
    )
