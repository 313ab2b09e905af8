"""Numbers as people write and read them: `6,66`, `10 µF`, `6.66 ± 0.05 mΩ`."""

import math
import re
import unicodedata

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.estimate import Estimate

ASR_UNIT = "mΩ·cm²"
PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G", 12: "T"}
_POWERS = {symbol: power for power, symbol in PREFIXES.items()} | {"u": -6, "K": 3, "c": -2}
_TAKES_PREFIX = re.compile(r"(Ω|F|H|Hz|s|V|A|S|W|m)([·/].*)?")
_NUMBER = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.ASCII)
_PLAIN_POWERS = range(-4, 6)
_AMBIGUOUS = re.compile(r"\s*[+−-]?[1-9]\d{0,2},\d{3}(?!\d)")
# No area is known to better than a part in a thousand, and so no ASR is.
_ASR_DIGITS = 3


def format_value(value: float, unit: str = "", digits: int = 4) -> str:
    if not math.isfinite(value):
        return "–"
    value = float(f"{value:.{digits}g}")
    scale, unit = prefixed(value, unit)
    text = f"{float(f'{value / scale:.{digits}g}'):g}"
    return f"{text.replace('-', '−')} {typeset(unit)}".strip()


def format_estimate(estimate: Estimate, with_unit: bool = True, positive: bool = False) -> str:
    """Rounds the value to the place that its error allows.

    For a quantity that is always `positive`, an error that reaches past zero says nothing.
    """
    value, stderr, unit = estimate.value, estimate.stderr, estimate.unit if with_unit else ""
    is_asr = estimate.unit.endswith("Ω·cm²")
    if stderr <= 1e-9 * abs(value) or not math.isfinite(value):
        return format_value(value, unit, _ASR_DIGITS if is_asr else 4)
    if stderr > (1 if positive else 100) * abs(value) and (value != 0 or math.isinf(stderr)):
        return f"{format_value(value, unit, 2)} (not determined)"
    scale, unit = prefixed(value, unit)
    value, stderr = value / scale, stderr / scale
    power = _power(max(abs(value), stderr))
    power = 0 if power in _PLAIN_POWERS else power
    value, stderr = value / 10.0**power, stderr / 10.0**power
    place = min(_last_place(stderr), _power(value)) if value else _last_place(stderr)
    if is_asr and value:
        place = max(place, _power(value) + 1 - _ASR_DIGITS)
        stderr = max(stderr, 10.0**place)
    decimals = max(-place, 0)
    text = f"{round(value, -place):.{decimals}f} ± {round(stderr, -place):.{decimals}f}"
    text = f"({text})e{power}" if power else text
    return f"{text.replace('-', '−')} {typeset(unit)}".strip()


def typeset(unit: str) -> str:
    """For the eye. JSON and spreadsheets keep the plain form."""
    return unit.replace("^(α−1)", "ᵅ⁻¹")


def prefixed(value: float, unit: str) -> tuple[float, str]:
    """The factor and the prefixed unit that put `value` between 1 and 1000."""
    if value == 0 or not math.isfinite(value) or not _TAKES_PREFIX.fullmatch(unit):
        return 1.0, unit
    power = min(max(3 * (_power(value) // 3), -15), 0 if unit in ("s", "m") else 12)
    return 10.0**power, PREFIXES[power] + unit


def readable_asr(estimate: Estimate, largest: float | None = None) -> Estimate:
    """An ASR in mΩ·cm², or in a larger unit where `largest`, its neighbour, needs five digits."""
    size = abs(estimate.value if largest is None else largest)
    if estimate.unit != ASR_UNIT or size < 1e4:
        return estimate
    scale, unit = prefixed(size / 1e3, "Ω·cm²")
    return Estimate(estimate.value / scale / 1e3, estimate.stderr / scale / 1e3, unit)


def asr_unit(largest_mohm_cm2: float, per_area: bool = True) -> tuple[float, str]:
    """What to divide an ASR in mΩ·cm², or a resistance in mΩ, by, and the unit that it then has."""
    one = readable_asr(Estimate(1.0, 0.0, ASR_UNIT), largest_mohm_cm2)
    return 1 / one.value, one.unit if per_area else one.unit.removesuffix("·cm²")


def resistance_unit(per_area: bool) -> str:
    """That in which splits and their changes are kept."""
    return ASR_UNIT if per_area else "mΩ"


def resistance_title(unit: str) -> str:
    return f"{'ASR' if unit.endswith('cm²') else 'Resistance'} ({unit})"


def rounded_to(value: float, half_width: float, most_digits: int = 4) -> str:
    """To the place that a range of this half width supports.

    Thousands have no mark, since a comma is the decimal mark of half the world.
    """
    if not math.isfinite(value) or not (size := max(abs(value), half_width)):
        return "0" if value == 0 else "–"
    place = _power(size) + 1 - most_digits
    if 0 < half_width < math.inf:
        place = max(place, _last_place(half_width))
        place = min(place, _power(value)) if abs(value) > half_width / 10 else place
    text = f"{round(value, -place) + 0.0:.{max(-place, 0)}f}"
    return text.replace("-", "−") if float(text) else "0"


def rounded_within(value: float, half_width: float) -> str:
    """A value beside its range. It keeps two digits, so that parts visibly sum to their total."""
    return rounded_to(value, min(half_width, 0.1 * abs(value)))


def parse_value(text: str, unit: str = "") -> float:
    """The number in `text`, in `unit`. The text may carry that unit with any prefix."""
    if _AMBIGUOUS.match(text):
        whole, decimal = (text.strip().replace(",", mark) for mark in ("", "."))
        raise InputError(f"“{text.strip()}” could be {whole} or {decimal}: write one of those.")
    match = _NUMBER.fullmatch(text.strip().replace("−", "-"))
    factor = _factor(match[2], unit) if match else None
    if match is None or factor is None:
        wanted = f"a number in {unit}" if unit else "a number"
        raise InputError(f"“{text.strip()}” is not {wanted}.")
    value = float(match[1].replace(",", ".")) * factor
    if not math.isfinite(value):
        raise InputError(f"“{text.strip()}” is too large a number.")
    return float(f"{value:.15g}")


def _power(value: float) -> int:
    return math.floor(math.log10(abs(value)))


def _last_place(error: float) -> int:
    """A leading 1 or 2 would lose too much to rounding, so it keeps a second digit."""
    power = _power(error)
    return power - 1 if error / 10.0**power < 2.95 else power


def _plain(unit: str) -> str:
    unit = unit.replace("ᵅ⁻¹", "^(α−1)").replace("−", "-")
    unit = unicodedata.normalize("NFKC", unit).replace("μ", "u")
    return re.sub(r"[\s·.*^]", "", re.sub(r"(?i)ohms?", "Ω", unit)).replace("hz", "Hz")


def _factor(typed: str, unit: str) -> float | None:
    typed, wanted = _plain(typed), _plain(unit)
    if typed in ("", wanted):
        return 1.0
    if typed == "%" and not wanted:
        return 0.01
    has_prefix = unit[:1] in ("m", "µ", "k", "c") and _TAKES_PREFIX.fullmatch(unit[1:])
    base, power = (wanted[1:], _POWERS[wanted[0]]) if has_prefix else (wanted, 0)
    if not has_prefix and not _TAKES_PREFIX.fullmatch(unit):
        return {("mm2", "cm2"): 0.01, ("m2", "cm2"): 1e4}.get((typed, wanted))
    prefix = typed.removesuffix(base)
    # A bare prefix ("10k") is clear only where the field's own unit has none.
    if prefix not in _POWERS or (has_prefix and prefix == typed):
        return None
    return 10.0 ** (_POWERS[prefix] - power)
