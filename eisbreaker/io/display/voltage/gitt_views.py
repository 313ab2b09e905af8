"""GITT, the open-circuit voltage and the loss stack, as charts and tables."""

from collections.abc import Sequence

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart, Trace
from eisbreaker.io.display.plain.palette import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    VERMILION,
    ramp_colour,
    shades_for,
)
from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.io.display.spectrum.fit_views import percent
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.spectrum import CAPACITY
from eisbreaker.models.base.units import format_estimate, prefixed
from eisbreaker.models.cell.description import ZincBromine
from eisbreaker.models.voltage.logs.gitt import Gitt, Pulse
from eisbreaker.models.voltage.stack.loss_stack import LossStack
from eisbreaker.models.voltage.stack.zinc_bromine import COMPLEXATION_TITLES, MISFIT_KEY, state_at

_CAPACITY_AXIS = Axis(CAPACITY)
_MOST_RECOVERIES = 30
# Field, then title and unit.
ZINC_BROMINE_INPUTS = {
    "salt_m": ("ZnBr₂ when empty", "mol/L"),
    "cell_volume_ml": ("Cell volume", "mL"),
    "electrode_volume_ml": ("Electrode volume", "mL"),
    "porosity": ("Electrode porosity", ""),
    "complexation_k": ("Complexation K", "L/mol"),
    "complexation_growth_m": ("b in K·exp(b/bromine)", "mol/L"),
}

_BARS_EACH = 4


def _by_direction(
    pulses: Sequence[Pulse], values: Floats, sound: Sequence[bool], name: str = "", colour: str = ""
) -> list[Trace]:
    """Charge is round and discharge square; a value that a warning concerns is hollow."""
    capacity, good = np.array([pulse.charge_mah for pulse in pulses]), np.array(sound)
    charging = np.array([pulse.current > 0 for pulse in pulses])
    traces = []
    for way, part, own in (("charge", charging, BLUE), ("discharge", ~charging, VERMILION)):
        if part.any():
            paint, square = colour or own, way == "discharge"
            poor, fine, label = part & ~good, part & good, name or f"After {way}"
            traces.append(Trace(capacity[poor], values[poor], "hollow", paint, square=square))
            traces.append(
                Trace(capacity[fine], values[fine], "points", paint, label, square=square)
            )
    return traces


def gitt_charts(gitt: Gitt) -> list[Chart]:
    """IR resistance, transport loss, rest voltage and the recoveries."""
    pulses = gitt.pulses
    resolved, levelled = [p.resolved for p in pulses], [p.levelled for p in pulses]
    ohms = np.array([pulse.ir_ohm for pulse in pulses])
    scale, unit = prefixed(float(np.abs(ohms).max()), "Ω")
    resistance = _by_direction(pulses, ohms / scale, resolved)
    if pulses[0].electrode_ir_ohm is not None:
        split = np.array([pulse.electrode_ir_ohm for pulse in pulses]).T / scale
        for name, values, colour in zip(
            ("Positive", "Negative"), split, (ORANGE, GREEN), strict=True
        ):
            resistance += _by_direction(pulses, values, resolved, name, colour)
    transport = _by_direction(
        pulses, np.array([1e3 * pulse.relaxation_v for pulse in pulses]), levelled
    )
    return [
        Chart("IR resistance", _CAPACITY_AXIS, Axis(f"Resistance ({unit})"), tuple(resistance)),
        Chart("Transport loss", _CAPACITY_AXIS, Axis("Loss (mV)"), tuple(transport)),
        Chart("Rest voltage", _CAPACITY_AXIS, Axis("Voltage (V)"), tuple(_rest_voltages(gitt))),
        _recovery_chart(gitt),
    ]


def _rest_voltages(gitt: Gitt) -> list[Trace]:
    values = np.array([pulse.ocv_v for pulse in gitt.pulses])
    return _by_direction(gitt.pulses, values, [pulse.levelled for pulse in gitt.pulses])


def _recovery_chart(gitt: Gitt) -> Chart:
    log, count = gitt.log, len(gitt.pulses)
    assert log.time is not None
    traces = []
    for k in np.unique(np.linspace(0, count - 1, _MOST_RECOVERIES).round().astype(int)):
        pulse = gitt.pulses[k]
        size = pulse.rest.stop - pulse.rest.start
        rows = pulse.rest.start + np.unique(np.geomspace(1, size, 150).round().astype(int)) - 1
        elapsed = log.time[rows] - log.time[rows[0] - 1]
        gap = 1e3 * (log.voltage[rows] - pulse.ocv_v)
        label = f"Pulse {k + 1}" if k in (0, count - 1) else ""
        traces.append(Trace(elapsed, gap, "line", ramp_colour(k / max(count - 1, 1)), label))
    return Chart(
        "Recovery", Axis("Time at rest (s)", log=True), Axis("From rest (mV)"), tuple(traces)
    )


def pulse_table(gitt: Gitt) -> Table:
    columns = [
        "Pulse",
        CAPACITY,
        "Current (mA)",
        "IR (Ω)",
        "Transport (mV)",
        "Rest (V)",
        "Delay (s)",
    ]
    if gitt.pulses[0].electrode_ir_ohm is not None:
        columns += ["IR + (Ω)", "IR − (Ω)", "Rest + (V)", "Rest − (V)"]
    rows = [
        (number, p.charge_mah, 1e3 * p.current, p.ir_ohm, 1e3 * p.relaxation_v, p.ocv_v, p.delay_s)
        + (p.electrode_ir_ohm or ())
        + (p.electrode_rest_v or ())
        for number, p in enumerate(gitt.pulses, 1)
    ]
    flagged = frozenset(k for k, p in enumerate(gitt.pulses) if not (p.levelled and p.resolved))
    return Table("GITT pulses", columns, rows, flagged=flagged)


def cycle_table(gitt: Gitt) -> Table | None:
    rows = [
        (
            k,
            c.charge_mah,
            c.discharge_mah,
            round(100 * c.coulombic_efficiency, 2),
            round(100 * c.energy_efficiency, 2),
        )
        for k, c in enumerate(gitt.cycles, 1)
    ]
    columns = (
        "Cycle",
        "Charge (mAh)",
        "Discharge (mAh)",
        "Coulombic efficiency (%)",
        "Energy efficiency (%)",
    )
    return Table("Cycles", columns, rows) if rows else None


def open_circuit_charts(
    gitt: Gitt | None, cell: ZincBromine, temperature_k: float
) -> tuple[Chart, Chart]:
    """The three models over the measured rest voltages, and the bromine in the pores."""
    reached = max((pulse.charge_mah for pulse in gitt.pulses), default=0) if gitt else 0
    capacity = np.linspace(0.03, 1.05, 120) * (reached if reached > 0 else 80.0)
    states = {kind: state_at(capacity, cell, temperature_k, kind) for kind in COMPLEXATION_TITLES}
    voltages = [
        Trace(capacity, states[kind].voltage, "line", colour, title)
        for (kind, title), colour in zip(
            COMPLEXATION_TITLES.items(), (GREY, ORANGE, GREEN), strict=True
        )
    ]
    bromine = (
        Trace(capacity, states["varying"].complexed, "line", INK, "Complexed"),
        Trace(capacity, states["varying"].free, "line", GREEN, "Free, K varies"),
        Trace(capacity, states["constant"].free, "dashed", ORANGE, "Free, constant K"),
    )
    measured = _rest_voltages(gitt) if gitt else []
    return (
        Chart("Open-circuit voltage", _CAPACITY_AXIS, Axis("Voltage (V)"), (*voltages, *measured)),
        Chart(
            "Bromine in the electrode", _CAPACITY_AXIS, Axis("Bromine (mol/L)", log=True), bromine
        ),
    )


def constants_sentence(constants: dict[str, Estimate]) -> str:
    titles = {key: title for key, (title, _) in ZINC_BROMINE_INPUTS.items()} | {
        MISFIT_KEY: "rms misfit"
    }
    parts = (f"{titles[key]} = {format_estimate(value)}" for key, value in constants.items())
    return f"Fitted: {'; '.join(parts)}."


def _stack_colours(stack: LossStack) -> list[str]:
    return shades_for(part.kind for part in stack.parts)


def stack_chart(stack: LossStack) -> Chart:
    """Negative parts hang below zero."""
    capacity, traces, errors, borders = stack.capacity, [], [], []
    above, below = np.zeros(capacity.size), np.zeros(capacity.size)
    for part, colour in zip(stack.parts, _stack_colours(stack), strict=True):
        for base, share in (
            (above, np.maximum(1e3 * part.volts, 0)),
            (below, np.minimum(1e3 * part.volts, 0)),
        ):
            if share.any():
                traces.append(
                    Trace(capacity, base + share, "area", colour, part.name, base=base.copy())
                )
                errors.append(1e3 * part.stderr[0])
                base += share
        borders.append(np.where(part.volts < 0, below, above))
    title, loss = "Voltage losses", Axis("Loss (mV)")
    if capacity.size > 1:
        along = Axis(CAPACITY, limits=(capacity[0], capacity[-1]))
        return Chart(title, along, loss, (*traces, _error_bars(stack, borders)))
    bars = tuple(
        Bar(0, t.base[0], t.y[0] - t.base[0], t.colour, t.label, error=error)
        for t, error in zip(traces, np.nan_to_num(errors, posinf=0).tolist(), strict=True)
        if t.base is not None
    )
    along = Axis(CAPACITY, limits=(-1, 1), ticks=((0, f"{capacity[0]:.3g}"),))
    return Chart(title, along, loss, bars=bars)


def _error_bars(stack: LossStack, borders: Sequence[Floats]) -> Trace:
    """Each part's own error on its outer border, staggered so that no bar hides another."""
    count, bars = len(stack.parts), []
    places = np.linspace(stack.capacity[0], stack.capacity[-1], _BARS_EACH * count + 2)[1:-1]
    for k, (part, border) in enumerate(zip(stack.parts, borders, strict=True)):
        x = places[k::count]
        y, error = (np.interp(x, stack.capacity, each) for each in (border, 1e3 * part.stderr))
        # A bar too short to see would only be a speck.
        error[error < 0.003 * np.abs(borders).max()] = np.nan
        bars.append([x.repeat(3), np.c_[y - error, y + error, np.nan * y].ravel()])
    x, y = np.concatenate(bars, axis=1)
    return Trace(x, np.where(np.isfinite(y), y, np.nan), "line", INK, sets_range=False)


def stack_table(stack: LossStack) -> Table:
    means = {part.name: stack.estimate(part) for part in (*stack.parts, stack.total)}
    total, has_shares = stack.mean(stack.total), stack.has_shares
    rows: list[tuple[Value, ...]] = [
        (
            name,
            Estimate(1e3 * mean.value, 1e3 * mean.stderr, "mV"),
            *([percent(mean.value / total)] if has_shares else []),
        )
        for name, mean in means.items()
    ]
    columns = ("Loss", "Mean", "Share") if has_shares else ("Loss", "Mean")
    swatches = dict(enumerate(_stack_colours(stack)))
    return Table("Loss stack", columns, rows, swatches, totals=frozenset({len(stack.parts)}))


def stack_values(stack: LossStack) -> Table:
    losses = {f"{part.name} (V)": part.volts for part in stack.parts}
    losses |= {f"{part.name}, standard error (V)": part.stderr for part in stack.parts}
    return Table.of_columns("Losses by capacity", {CAPACITY: stack.capacity, **losses})
