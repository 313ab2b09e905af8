"""A DC log and its polarization curve, as charts and tables."""

from functools import lru_cache

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Chart, Trace
from eisbreaker.io.display.plain.palette import BLUE, GREEN, INK, ORANGE, VERMILION
from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.estimate import Estimate, nominal
from eisbreaker.models.base.units import format_estimate, format_value, prefixed, readable_asr
from eisbreaker.models.voltage.logs.log import Log
from eisbreaker.models.voltage.logs.polarization import Polarization
from eisbreaker.models.voltage.logs.steps import Steps

DENSITY_AXIS = Axis("Current density (mA/cm²), discharge positive")
VOLTAGE_AXIS = Axis("Voltage (V)")


@lru_cache(maxsize=2)
def log_charts(log: Log, steps: Steps | None = None) -> tuple[Chart, Chart] | None:
    """The raw voltage and current, with the settled values marked."""
    if log.time is None:
        return None
    span, start = float(np.ptp(log.time)), log.time[0]
    seconds, name = (3600, "h") if span > 10_000 else (60, "min") if span > 600 else (1, "s")
    scale, unit = prefixed(float(np.abs(log.current).max()), "A/cm²" if log.per_area else "A")
    time, along = (log.time - start) / seconds, Axis(f"Time ({name})")
    voltage = [Trace(time, log.voltage, "line", BLUE)]
    current = [Trace(time, log.current / scale, "line", VERMILION)]
    if steps is not None and steps.time is not None:
        ends = (steps.time - start) / seconds
        voltage.append(Trace(ends, steps.voltage, "hollow", INK, "Settled"))
        current.append(Trace(ends, steps.current / scale, "hollow", INK))
    return (
        Chart("Log, voltage", along, VOLTAGE_AXIS, tuple(voltage)),
        Chart("Log, current", along, Axis(f"Current ({unit})"), tuple(current)),
    )


def density_axis(curve: Polarization) -> Axis:
    """The sign needs a word only where the current flows both ways."""
    both_ways = not curve.is_driven and (curve.density[~curve.resting] < 0).any()
    return DENSITY_AXIS if both_ways else Axis("Current density (mA/cm²)")


def shown_density(curve: Polarization) -> Floats:
    """In mA/cm²."""
    return 1e3 * curve.shown_sign * curve.density + 0.0


def shown_region(curve: Polarization) -> list[float]:
    """The linear region in A/cm²."""
    return sorted(curve.shown_sign * edge + 0.0 for edge in curve.region)


def voltage_chart(curve: Polarization) -> Chart:
    j, voltage, inside = shown_density(curve), curve.steps.voltage, curve.in_line
    ends = np.array([curve.density.min(), curve.density.max()])
    traces = (
        Trace(
            1e3 * curve.shown_sign * ends,
            curve.line.curve(ends),
            "dashed",
            INK,
            format_estimate(readable_asr(curve.asr)),
            sets_range=False,
        ),
        Trace(j[~inside], voltage[~inside], "hollow", BLUE),
        Trace(j[inside], voltage[inside], "points", BLUE, "Linear region"),
    )
    return Chart("Polarization curve", density_axis(curve), VOLTAGE_AXIS, traces)


def power_chart(curve: Polarization) -> Chart | None:
    if curve.is_driven:
        return None
    order = np.argsort(curve.density, kind="stable")
    j, power = 1e3 * curve.density[order], (curve.density * curve.steps.voltage)[order]
    scale, unit = prefixed(float(np.abs(power).max()), "W/cm²")
    trace = Trace(j, power / scale, "joined", GREEN)
    return Chart("Power density", density_axis(curve), Axis(f"Power ({unit})"), (trace,))


def electrode_chart(curve: Polarization) -> Chart | None:
    """Each electrode's loss, counted from the step nearest to zero current."""
    counter = curve.steps.counter
    if counter is None:
        return None
    order, zero = np.argsort(curve.density, kind="stable"), int(np.abs(curve.density).argmin())
    sides = (("Positive", -curve.steps.voltage - counter, VERMILION), ("Negative", counter, ORANGE))
    j, scale = shown_density(curve)[order], 1e3 * curve.shown_sign
    traces = tuple(
        Trace(j, scale * (loss - loss[zero])[order], "joined", colour, name)
        for name, loss, colour in sides
    )
    return Chart("Loss at each electrode", density_axis(curve), Axis("Loss (mV)"), traces)


def polarization_table(
    curve: Polarization, supply_limit: float | None, with_onset: bool = True
) -> Table:
    """The onset is a rough sign of transport, for a curve whose losses are not known."""

    def density(value: float | None, otherwise: str) -> Value:
        return otherwise if value is None else Estimate(float(f"{value:.3g}"), 0, "A/cm²")

    low, high = (format_value(edge, "A/cm²", 3) for edge in shown_region(curve))
    onset = curve.transport_onset
    rows: list[tuple[Value, ...]] = [
        ("ASR (slope)", readable_asr(curve.asr)),
        *((f"ASR, {side} electrode", readable_asr(share)) for side, share in curve.shares.items()),
        ("Linear region", f"{low} to {high}"),
        ("Line at zero current", Estimate(nominal(curve.line.at(0)), 0, "V")),
        *([("Peak power", Estimate(curve.peak[0], 0, "W/cm²"))] if curve.peak else []),
    ]
    if with_onset:
        begins = density(onset and curve.shown_sign * onset, "not reached")
        rows.append(("Transport loss begins", begins))
    if curve.ocv is not None or not curve.is_driven:
        ocv = "not measured" if curve.ocv is None else Estimate(curve.ocv, 0, "V")
        rows.insert(0, ("Open-circuit voltage", ocv))
    if supply_limit is not None or not curve.is_driven:
        rows.append(("Supply limit", density(supply_limit, "needs flow and concentration")))
    return Table("Polarization", ("Quantity", "Value"), rows)


def steps_table(curve: Polarization) -> Table:
    power = shown_density(curve) / 1e3 * curve.steps.voltage
    columns = {
        "Current density (mA/cm²)": shown_density(curve),
        "Voltage (V)": curve.steps.voltage,
        f"Power{' taken in' if curve.is_driven else ''} (W/cm²)": power,
        "In the linear region": np.where(curve.in_line, "yes", "no"),
        "Settled": np.where(curve.steps.unsettled, "no", "yes"),
    }
    return Table.of_columns("Polarization steps", columns)
