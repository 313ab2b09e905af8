"""The losses under load, as charts and tables."""

from dataclasses import replace

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Chart, Style, Trace
from eisbreaker.io.display.plain.palette import BLUE, BY_PROCESS, GREY, INK, SAND, VERMILION
from eisbreaker.io.display.plain.table import RANGE_ENDS, Shown, Table, Value, ranged, shown_as
from eisbreaker.io.display.voltage.polarization_views import VOLTAGE_AXIS
from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.units import asr_unit, format_value, rounded_to
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.voltage.load.branch import Band
from eisbreaker.models.voltage.load.losses import Losses, LossName
from eisbreaker.models.voltage.load.wording import LOSS_TITLES, density_text

LOSS_COLOURS: dict[LossName, str] = {part: BY_PROCESS[part][0] for part in PARTS}
LOSS_COLOURS["rest"] = SAND
LOSS_COLOURS["unexplained"] = GREY
CURRENT_TITLE = "Current density (mA/cm²)"
# From the reversible voltage outward, so that the last border is the curve without ohmic loss.
_STACKED: tuple[LossName, ...] = ("activation", "rest", "transport", "unexplained", "ohmic")
_MOST_MARKS = 40


def current_axis(*runs: Losses) -> Axis:
    return Axis(CURRENT_TITLE, limits=(0, 1.06e3 * max(r.branch.density[-1] for r in runs)))


def marked(x: Floats, y: Floats, half_width: Floats, look: Trace) -> Trace:
    """Points with their ranges; of a fine staircase, only so many as can be told apart."""
    shown = np.unique(np.linspace(0, x.size - 1, _MOST_MARKS).round().astype(int))
    span = (y - half_width)[shown], (y + half_width)[shown]
    return replace(look, x=x[shown], y=y[shown], span=span)


def free_voltage(losses: Losses) -> Floats:
    return losses.branch.voltage.value - losses.branch.way * losses.parts["ohmic"].value


def stack_chart(losses: Losses) -> Chart:
    """The curve, and the losses stacked between it and the reversible voltage."""
    branch, start = losses.branch, losses.reference.volts
    j, way, parts = 1e3 * branch.density, branch.way, losses.parts
    base, traces = np.full(j.size, start), []
    for name in (name for name in _STACKED if name in parts):
        top = base + way * parts[name].value
        traces.append(Trace(j, top, "area", LOSS_COLOURS[name], LOSS_TITLES[name], base=base))
        base = top
    along = current_axis(losses)
    level = Trace(np.array(along.limits), np.full(2, start), "line", GREY, losses.reference.title)
    traces.append(level)
    if (tafel := losses.tafel) is not None:
        fine = np.geomspace(tafel.region[0], branch.density[-1], 80)
        line = start + way * tafel.at(fine).value
        traces.append(Trace(1e3 * fine, line, "dashed", INK, "Tafel line"))
    free = Trace(j, j, "hollow", INK, "Without ohmic loss")
    traces.append(marked(j, free_voltage(losses), losses.overpotential.half_width, free))
    style: Style = "joined" if j.size <= _MOST_MARKS else "line"
    traces.append(Trace(j, branch.voltage.value, style, INK, "Measured"))
    return Chart("Where the voltage goes", along, VOLTAGE_AXIS, tuple(traces))


def tafel_chart(losses: Losses) -> Chart:
    loaded, way = losses.branch.density > 0, losses.branch.way
    j, volts = losses.branch.density[loaded], free_voltage(losses)[loaded]
    uncertainty, traces = losses.overpotential.half_width[loaded], []
    inside = np.zeros(j.size, bool)
    if (tafel := losses.tafel) is not None:
        ends = np.array([j[0], j[-1]])
        line = losses.reference.volts + way * tafel.at(ends).value
        label = f"{_plus_minus(tafel.slope, 1e3)} mV/decade"
        traces.append(Trace(ends, line, "dashed", INK, label, sets_range=False))
        inside = (j >= tafel.region[0]) & (j <= tafel.region[1])
    looks = (
        (~inside, Trace(j, j, "hollow", VERMILION, "" if tafel else "No Tafel region")),
        (inside, Trace(j, j, "points", VERMILION, "Tafel region")),
    )
    traces += [marked(j[k], volts[k], uncertainty[k], look) for k, look in looks if k.any()]
    up = Axis("Without ohmic loss (V)")
    return Chart("Tafel plot", Axis("Current density (A/cm²)", log=True), up, tuple(traces))


def parts_chart(losses: Losses) -> Chart:
    """Each loss by itself, where its range can be seen."""
    j = 1e3 * losses.branch.density
    traces = tuple(
        loss_trace(j, band, Trace(j, j, "joined", LOSS_COLOURS[name], LOSS_TITLES[name]))
        for name, band in losses.parts.items()
    )
    return Chart("Each loss", current_axis(losses), Axis("Loss (mV)"), traces)


def loss_trace(j: Floats, band: Band, look: Trace) -> Trace:
    trace = marked(j, 1e3 * band.value, 1e3 * band.half_width, look)
    assert trace.span is not None
    return replace(trace, span=(np.maximum(trace.span[0], np.minimum(trace.y, 0)), trace.span[1]))


def resistance_chart(losses: Losses) -> Chart | None:
    """The spectra's ohmic part and total, beside what was used and the curve's own slope."""
    if not losses.spectra:
        return None
    j = 1e3 * losses.branch.density[losses.levels_of_spectra]
    ohmic = [each.split.parts["ohmic"] for each in losses.spectra]
    total = [each.split.total for each in losses.spectra]
    scale, unit = asr_unit(max(amount.value for amount in total))

    def points(amounts: list[Amount], colour: str, label: str) -> Trace:
        value, low, high = np.array([(a.value, a.low, a.high or a.value) for a in amounts]).T
        return Trace(j, value / scale, "points", colour, label, span=(low / scale, high / scale))

    used = 1e3 * losses.ohmic_asr.value / scale
    traces = (
        points(total, VERMILION, "Spectrum's total"),
        Trace(j, 1e3 * losses.slopes.value / scale, "line", INK, "Curve's slope"),
        points(ohmic, LOSS_COLOURS["ohmic"], "Ohmic"),
        Trace(1e3 * losses.branch.density, used, "line", BLUE, "Ohmic, as used"),
    )
    spread = max(a.value for a in total) > 5 * min(a.value for a in ohmic) > 0
    up = Axis(f"ASR ({unit})", log=spread)
    return Chart("Spectra against the curve", current_axis(losses), up, traces)


def _plus_minus(amount: Amount, factor: float) -> str:
    half = factor * amount.half_width
    return f"{rounded_to(factor * amount.value, half, 3)} ± {rounded_to(half, half, 2)}"


def _millivolts(amount: Amount, total_v: float) -> Shown:
    """Beside a total of tenths of a volt, a fraction of a millivolt is clutter."""
    shown = ranged(amount, 1e3)
    if total_v > 0.1 and amount.half_width < 0.003 and amount.high is not None:
        value, low, high = (round(1e3 * each) for each in (amount.value, amount.low, amount.high))
        shown.text = f"{value} ({low} to {high})".replace("-", "−")
    elif total_v > 0.1 and amount.high is not None:
        # The value as the headline has it.
        shown.text = f"{rounded_to(shown, 1e3 * amount.half_width)} {shown.text.partition(' ')[2]}"
    return shown


def _volts(value: float) -> float:
    """Always to the millivolt, so that a column lines up."""
    return shown_as(value, f"{value:.3f}")


def loss_table(losses: Losses) -> Table:
    """At the highest current."""
    bands = {LOSS_TITLES[name]: band for name, band in losses.parts.items()}
    total = losses.total.value[-1]
    rows = [
        (title, _millivolts(band.amount(-1), total), f"{band.value[-1] / (total or np.inf):.0%}")
        for title, band in (bands | {"Total": losses.total}).items()
    ]
    columns = (f"At {density_text(losses.branch.density[-1])}", "Loss (mV)", "Share")
    swatches = dict(enumerate(LOSS_COLOURS[name] for name in losses.parts))
    return Table("Losses under load", columns, rows, swatches, totals=frozenset({len(bands)}))


def kinetics_table(losses: Losses) -> Table:
    ohmic = losses.ohmic_asr_at(-1)
    scale, unit = asr_unit(1e3 * ohmic.value)
    is_typed = losses.choices.ohmic_asr_mohm_cm2 is not None
    asr = f"{1e3 * ohmic.value / scale:.4g}" if is_typed else ranged(ohmic, 1e3 / scale).text
    rows: list[tuple[Value, ...]] = [
        (f"Ohmic ASR{', entered' if is_typed else ', smoothed'}", f"{asr} {unit}"),
        (losses.reference.title, f"{losses.reference.volts:.3f} V"),
    ]
    if (tafel := losses.tafel) is None:
        rows.append(("Tafel slope", "no Tafel region"))
    else:
        title = "Tafel slope" if tafel.is_straight else "Apparent Tafel slope"
        rows.append((title, f"{_plus_minus(tafel.slope, 1e3)} mV/decade"))
        rows.append(("Tafel region", " to ".join(map(density_text, tafel.region))))
    if (exchange := losses.exchange_current) is not None:
        value, low, high = (
            format_value(float(f"{each:.2g}"), "A/cm²", 3)
            for each in (exchange.value, exchange.low, exchange.high)
        )
        title = "Exchange current" if tafel and tafel.is_straight else "Apparent exchange current"
        rows += [(title, value), ("Its range", f"{low} to {high}")]
    return Table("Ohmic ASR and kinetics", ("Quantity", "Value"), rows)


def levels_table(losses: Losses) -> Table:
    """For reading: a row for each current."""
    j, volts, free = losses.branch.density, losses.branch.voltage.value, free_voltage(losses)
    scale, unit = asr_unit(1e3 * losses.ohmic_asr.value.max())
    rows = [
        (
            float(f"{1e3 * j[k]:.4g}"),
            _volts(volts[k]),
            _volts(free[k]),
            ranged(losses.ohmic_asr_at(k), 1e3 / scale),
            *(
                _millivolts(band.amount(k), losses.total.value[-1])
                for band in losses.parts.values()
            ),
        )
        for k in range(j.size)
    ]
    columns = ("Current (mA/cm²)", "Voltage (V)", "Without ohmic (V)", f"Ohmic ASR ({unit})")
    titles = (f"{LOSS_TITLES[name]} (mV)" for name in losses.parts)
    return Table("Losses by current", (*columns, *titles), rows)


def levels_numbers(losses: Losses) -> Table:
    """For spreadsheets."""
    columns = {
        CURRENT_TITLE: 1e3 * losses.branch.density,
        "Voltage (V)": losses.branch.voltage.value,
        "Without ohmic loss (V)": free_voltage(losses),
        "Ohmic ASR (mΩ·cm²)": 1e3 * losses.ohmic_asr.value,
    }
    for name, band in losses.parts.items():
        for end, volts in zip(RANGE_ENDS, (band.value, *band.ends), strict=True):
            columns[f"{LOSS_TITLES[name]}{end} (V)"] = volts
    return Table.of_columns("Losses and their ranges", columns)
