"""The arcs of a fit as shapes and labels for the Nyquist plot."""

from collections.abc import Sequence

from eisbreaker.io.display.plain.chart import Note, Shape
from eisbreaker.io.display.plain.palette import GREY
from eisbreaker.io.display.spectrum.split_views import PART_COLOURS
from eisbreaker.models.base.units import format_value
from eisbreaker.models.split.answer.result import PART_TITLES
from eisbreaker.models.study.analysis.arc_curves import ArcCurve

# An arc below this share of them all is drawn, but a label would be larger than the arc.
_WORTH_A_LABEL = 0.08


def _title(number: int, curve: ArcCurve) -> str:
    name = curve.name
    return f"Arc {number}" + (f", {PART_TITLES[name.part].lower()}" if name else "")


def _is_large(curve: ArcCurve, curves: Sequence[ArcCurve]) -> bool:
    return abs(curve.arc.resistance) > _WORTH_A_LABEL * sum(abs(c.arc.resistance) for c in curves)


def _capacitances(curve: ArcCurve) -> list[str]:
    """An inductive loop has none."""
    both = ((curve.capacitance_f, "F"), (curve.capacitance_f_cm2, "F/cm²"))
    return [format_value(c, unit, 2) for c, unit in both if c and curve.arc.resistance > 0]


def arc_shapes(curves: Sequence[ArcCurve], factor: float, unit: str) -> tuple[Shape, ...]:
    """`factor` turns the spectrum's values into `unit`."""
    shapes = []
    for number, curve in enumerate(curves, 1):
        if not curve.z.size:
            continue
        title, top, z = _title(number, curve), curve.top, factor * curve.z
        size = f"{format_value(factor * curve.arc.resistance, digits=3)} {unit}"
        lines = [f"{title}: at least {size}", "The sweep ends before its top."]
        if top is not None:
            lines = [f"{title}: {size}", f"Top at {format_value(curve.arc.apex_hz, 'Hz', 2)}"]
            lines += [f"Effective capacitance {', '.join(c)}" for c in [_capacitances(curve)] if c]
        colour = PART_COLOURS[curve.name.part] if curve.name else GREY
        mark = (
            None
            if top is None or not _is_large(curve, curves)
            else (factor * top.real, -factor * top.imag)
        )
        shapes.append(
            Shape(z.real, -z.imag, colour, title, "\n".join(lines), mark, curve.frequency)
        )
    return tuple(shapes)


def arc_notes(curves: Sequence[ArcCurve], factor: float) -> dict[float, Note]:
    """By apex frequency, the largest arc first, since the first takes the best place."""
    notes = {}
    for curve in sorted(curves, key=lambda curve: -abs(curve.arc.resistance)):
        if curve.top is not None and _is_large(curve, curves):
            apex, top = format_value(curve.arc.apex_hz, "Hz", 2), factor * curve.top
            text = "\n".join([apex, *_capacitances(curve)[-1:]])
            way = 1j if curve.arc.resistance > 0 else -1j
            notes[curve.arc.apex_hz] = Note(top.real, -top.imag, text, way, apex, optional=True)
    return notes
