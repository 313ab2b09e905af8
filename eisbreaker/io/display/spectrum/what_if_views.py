"""Predictions as sentences, tables and charts. Each says that it is predicted."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Chart, Note, Trace
from eisbreaker.io.display.plain.palette import BLUE, GREY, INK, VERMILION
from eisbreaker.io.display.plain.table import Table, Value, shown_as
from eisbreaker.io.display.spectrum.spectrum_views import Scale, nyquist_axes
from eisbreaker.io.display.spectrum.split_views import split_bars
from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import asr_unit
from eisbreaker.models.base.wording import capitalised, listed
from eisbreaker.models.cell.levers import Case, LeverChange
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.split.answer.wording import unit_of, value_text
from eisbreaker.models.study.what_if.electrode import NONE_SEEN
from eisbreaker.models.study.what_if.operation import Operation
from eisbreaker.models.study.what_if.predictions import (
    THICKNESS_REACH,
    Prediction,
    ThicknessCurve,
    changes_in,
    predict,
    predicted_spectrum,
    ranked_levers,
)
from eisbreaker.models.study.what_if.scope import Scope

TITLE = "What would help (predicted)"
_IN_THE_SENTENCE = 3
# Leaves room for a name above each bar.
_BAR_PITCH = 1.6
# Of the total: less than two builds of one cell differ by.
_SLIGHT = 0.005
_BY_A_SERIES = ("flow", "temperature")
_LEFT_OUT = {
    "exchange_current": "the electrode",
    "solid_resistivity": "the solid's resistivity",
    "conductivity": "the conductivity",
} | {part: f"the {part} part" for part in PARTS}


def _rounded(amount: Amount, scale: float, digits: int) -> tuple[str, str, str]:
    """The value and its two ends. Those are rounded outward, so that a range never shrinks."""
    value, low, high = (each / scale for each in (amount.value, amount.low, amount.high or 0.0))
    size = max(abs(value), amount.half_width / scale)
    place = math.floor(math.log10(size)) + 1 - digits if size > 1e-12 else 0
    # A wide range supports one digit less.
    place += digits > 2 and amount.half_width / scale > 0.05 * size
    step = 10.0**place
    counts = round(value / step), math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6)
    number, least, most = (f"{n * step:.{max(-place, 0)}f}".replace("-", "−") for n in counts)
    return number, least, most


def _number(amount: Amount, scale: float = 1.0, digits: int = 2) -> str:
    return _rounded(amount, scale, digits)[0]


def _span(amount: Amount, scale: float = 1.0, digits: int = 2) -> str:
    _, low, high = _rounded(amount, scale, digits)
    return f"{low} or more" if amount.high is None else f"{low} to {high}"


def _ranged(amount: Amount, unit: str, scale: float = 1.0, digits: int = 2) -> str:
    return f"{_number(amount, scale, digits)} {unit} ({_span(amount, scale, digits)})"


def _negated(change: Amount) -> Amount:
    return Amount(-change.value, -(change.high or 0.0), -change.low)


def _size(prediction: Prediction) -> Amount:
    """What is won, or else what is lost."""
    change = prediction.change
    size = change if change.value > 0 else _negated(change)
    return replace(size, high=None) if prediction.is_open else size


def _size_text(scope: Scope, prediction: Prediction) -> str:
    number = _number(_size(prediction), asr_unit(scope.now.total.value)[0])
    return f"at least {number}" if prediction.is_open else number


def _of_total(scope: Scope) -> str:
    now = scope.now
    total = value_text(now.total, now)
    if scope.is_full_cell:
        total = _number(now.total, asr_unit(now.total.value)[0], 3)
    total = "" if now.total.high is None else f"of {total} "
    return total + unit_of(now)


def lead_sentence(scope: Scope) -> str:
    gains = [each for each in ranked_levers(scope) if each.prediction.change.value < 0]
    if not gains:
        return ""
    (phrase, size), *rest = (
        (each.lever.phrase, _size_text(scope, each.prediction)) for each in gains[:_IN_THE_SENTENCE]
    )
    clauses = [f"{capitalised(phrase)} would win {size} {_of_total(scope)}"]
    clauses += [f"{phrase} {size}" for phrase, size in rest]
    last = f", and {clauses.pop()}" if rest else ""
    sentences, first = [f"{', '.join(clauses)}{last}."], gains[0]
    if rest and gains[1].prediction.change.low < (first.prediction.change.high or 0):
        sentences.append("The first two are too close to rank.")
    # A whole part is only a name for its loss, so it needs a word on how to halve it.
    if first.lever.name in PARTS and first.lever.means:
        sentences.append(f"{'The first' if rest else 'It'} usually falls with {first.lever.means}.")
    return " ".join(sentences)


def _won(scope: Scope, prediction: Prediction) -> tuple[Value, Value]:
    """The gain and its range, below zero for a loss."""
    scale, change = asr_unit(scope.now.total.value)[0], prediction.change
    gain = _negated(change)
    number, span = _number(gain, scale), _span(gain, scale)
    if prediction.is_open and gain.value > 0:
        number, span = f"≥ {number}", _span(replace(gain, high=None), scale)
    elif prediction.is_open:
        number, span = f"≤ {number}", "no lower end"
    return shown_as(gain.value / scale, number), span


def lever_table(scope: Scope) -> Table | None:
    rows = []
    for each in ranked_levers(scope):
        lever, change = each.lever, each.prediction.changes[each.lever.name]
        step = "halved" if change.value < 1 else "doubled"
        if lever.present is not None:
            now = lever.text_of(LeverChange(1.0)).removesuffix(lever.unit).strip()
            step = f"{now} → {lever.text_of(change)}"
        rows.append((lever.title, step, *_won(scope, each.prediction)))
    columns = ("Lever", "Change", f"Predicted win ({unit_of(scope.now)})", "95% range")
    return Table("Levers", columns, rows) if rows else None


def series_note(scope: Scope) -> str:
    if not (names := [name for name in _BY_A_SERIES if name in scope.left_out]):
        return ""
    return (
        f"Left out: {listed(f'the {name}' for name in names)}. A series of spectra at other "
        f"{listed((f'{name}s' for name in names), 'or')} would give the law."
    )


def left_out_notes(scope: Scope, with_series: bool = True) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for name, why in scope.left_out.items():
        is_told = name in ("thickness", "porosity", *_BY_A_SERIES) or why == NONE_SEEN
        if name == "solid_resistivity" and "exchange_current" in scope.left_out:
            is_told = True
        if not is_told:
            by_reason.setdefault(why, []).append(_LEFT_OUT.get(name, name))
    notes = [f"Left out: {listed(names)}. {why}" for why, names in by_reason.items()]
    return [*notes, *filter(None, [series_note(scope) if with_series else ""])]


def held_notes(scope: Scope) -> list[str]:
    whose = "the full cell" if scope.is_full_cell else "the cell"
    notes = [f"All else in {whose} is held as it was measured.", *scope.held]
    if scope.takes_inputs_as_exact:
        notes.append("The cell's values count as exact until you give their errors.")
    return notes


def changes_text(scope: Scope, changes: Mapping[str, LeverChange]) -> str:
    pairs = ((scope.levers[name], change) for name, change in changes.items())
    return ", ".join(f"{lever.title} {lever.text_of(change)}" for lever, change in pairs)


def case_sentence(scope: Scope, prediction: Prediction) -> str:
    scale, unit = asr_unit(scope.now.total.value)
    size, total = _size(prediction), prediction.after.total
    verb = "costs" if prediction.change.value > 0 else "wins"
    said = f"Predicted: this {verb} {_size_text(scope, prediction)} {unit} ({_span(size, scale)})"
    if total.high is None:
        return f"{said}."
    return f"{said}, for a total of {_number(total, scale, 3)} ({_span(total, scale, 3)})."


def operation_sentence(operation: Operation) -> str:
    clauses = []
    if operation.voltage_v:
        now, after = operation.voltage_v
        clauses.append(
            f"at {operation.current_ma_cm2:g} mA/cm² the voltage goes from {now.value:.3f} to "
            f"{after.value:.3f} V ({math.floor(1e3 * after.low) / 1e3:.3f} to "
            f"{math.ceil(1e3 * (after.high or 0)) / 1e3:.3f})"
        )
    if operation.peak_power_w_cm2:
        now, after = operation.peak_power_w_cm2
        scale, unit = (1.0, "W/cm²") if now.value >= 0.1 else (1e-3, "mW/cm²")
        # A leading 1 or 2 would lose too much to rounding.
        old, new = (3 if f"{each.value:e}" < "3" else 2 for each in (now, after))
        power = f"{_number(now, scale, old)} to {_ranged(after, unit, scale, new)}"
        clauses.append(f"the peak power goes from {power}")
    basis = "the polarization slope" if operation.is_slope else "the total ASR"
    return f"Predicted from {basis}, while the cell stays linear: {listed(clauses)}."


def thickness_sentence(scope: Scope, curve: ThicknessCurve) -> str:
    if curve.best is None:
        return f"The predicted loss still falls at {THICKNESS_REACH:g} times the thickness."
    scale, unit = asr_unit(scope.now.total.value)
    best = f"The predicted best thickness is {_ranged(curve.best, 'µm', digits=3)}"
    if -curve.change.value < _SLIGHT * scope.now.total.value:
        return f"{best}, and going there would win next to nothing."
    gain = _ranged(_negated(curve.change), unit, scale)
    return f"{best}, and going there would win {gain}."


def cases_table(scope: Scope, cases: Sequence[Case]) -> Table | None:
    rows: list[tuple[Value, ...]] = []
    for case in cases:
        try:
            changes = changes_in(scope, case)
        except InputError as error:
            rows.append((case.name, str(error), None, None))
        else:
            won = _won(scope, predict(scope, changes))
            rows.append((case.name, changes_text(scope, changes), *won))
    columns = ("Case", "Changes", f"Predicted win ({unit_of(scope.now)})", "95% range")
    return Table("Kept cases", columns, rows) if rows else None


def bars_chart(scope: Scope, predictions: Sequence[tuple[str, Prediction]]) -> Chart:
    """The measured bar, and under it one for each prediction."""
    scale, unit = asr_unit(scope.now.total.value)
    splits = [("Measured", scope.now), *((name, each.after) for name, each in predictions)]
    bars, notes = [], []
    for line, (name, split) in enumerate(splits):
        place = -_BAR_PITCH * line
        notes.append(Note(0, place + _BAR_PITCH / 2.2, name, 1))
        parts = (replace(bar, reach=None) for bar in split_bars(split, place, scale))
        total = split.total
        reach = (
            (total.value - total.low) / scale,
            ((total.high or total.value) - total.value) / scale,
        )
        own = [bar for bar in parts if bar.length > 0]
        bars += [*own[:-1], *(replace(bar, reach=reach) for bar in own[-1:])]
    across = Axis(ticks=(), including=(_BAR_PITCH / 1.6,))
    along = Axis(f"ASR ({unit}), with the total's 95% range")
    return Chart(
        "Measured and predicted", along, across, (), tuple(bars), tuple(notes), horizontal=True
    )


def spectrum_chart(scope: Scope, changes: Mapping[str, LeverChange]) -> Chart:
    analysis = scope.analysis
    spectrum, scale = analysis.entry.spectrum, Scale.suiting(analysis, per_area=True)
    factor, used = scale.factor(analysis) or 1.0, spectrum.frequency[analysis.used]
    frequency = np.geomspace(used.max(), used.min(), 120)
    old = factor * spectrum.z[analysis.used]
    new = factor * predicted_spectrum(scope, changes, frequency)
    traces = (
        Trace(old.real, -old.imag, "points", BLUE, "Measured", frequency=used),
        Trace(new.real, -new.imag, "line", VERMILION, "Predicted", frequency=frequency),
    )
    title = "Half cell, layers held" if scope.is_full_cell else "Spectrum"
    title = title if scope.model.layers or not scope.is_full_cell else "This half cell"
    return Chart(title, *nyquist_axes(scale.unit), traces, equal=True)


def thickness_chart(
    scope: Scope, curve: ThicknessCurve | None, tried_um: float | None = None
) -> Chart | None:
    if curve is None:
        return None
    scale, unit = asr_unit(scope.now.total.value)
    x, y = curve.thickness, curve.total / scale
    traces = [
        Trace(x, curve.high / scale, "area", GREY, base=curve.low / scale, sets_range=False),
        Trace(x, y, "line", VERMILION),
    ]
    marks = [("now" if tried_um is None else "tried", tried_um or x[x.size // 2], BLUE, -1j)]
    marks += [("best", curve.best.value, INK, 1j)] if curve.best else []
    notes = []
    for text, thickness, colour, side in marks:
        height = float(np.interp(np.log(thickness), np.log(x), y))
        traces.append(Trace(np.array([thickness]), np.array([height]), "points", colour))
        notes.append(Note(thickness, height, text, side))
    # A very thin electrode loses so much that it would flatten the rest.
    middle = float(y[x.size // 2])
    top = min(float(y.max()), 2 * middle)
    limits = float(y.min()) - 0.2 * (top - float(y.min())), top
    return Chart(
        "Predicted loss against thickness",
        Axis("Electrode's thickness (µm)", log=True),
        Axis(f"Total ASR ({unit})", limits=limits),
        tuple(traces),
        notes=tuple(notes),
        has_legend=False,
    )
