"""The conditions that a file's name states, and what kind of quantity a condition is."""

import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Literal

from eisbreaker.models.base.constants import ZERO_CELSIUS
from eisbreaker.models.base.spectrum import CURRENT, TIME

ConditionKind = Literal["flow", "temperature", "thickness", "current", "age"]
FLOW, VELOCITY = "Flow rate (mL/min)", "Flow velocity (cm/s)"
TEMPERATURE, THICKNESS = "Temperature (°C)", "Thickness (µm)"
CURRENT_DENSITY = "Current density (mA/cm²)"
DAYS, HOURS, CYCLES = "Age (days)", "Age (h)", "Age (cycles)"
USUAL = (FLOW, VELOCITY, TEMPERATURE, THICKNESS, CURRENT, DAYS, HOURS, CYCLES)

_KINDS: dict[ConditionKind, str] = {
    "flow": r"flow|velocity|pump|l\s*/\s*(min|h)|cm\s*/\s*s|sccm",
    "temperature": r"temp|°\s*[cf]|^t\s*[(\[/]\s*(?-i:[CK])",
    "thickness": r"thick",
    "current": r"current|\bm?a\s*/\s*cm",
    "age": r"\bage|\btime|\bdays?\b|\bhours?\b|\bweeks?\b|cycle",
}
# A limiting current or an amplitude is another thing.
_DIRECT = re.compile(r"(?i:(?:dc )?current(?: density)?|i|j) ?[(\[/] ?([muµμ]?)A(/cm[2²])?[)\]]?")
# 0p5 is how file names spell 0.5. A number that follows a letter is part of a sample's name.
_VALUE = r"(\d{1,6}(?:[.,p]\d{1,6})?)"
_NUMBER = rf"(?<![A-Za-z\d.,]){_VALUE} ?"
_PER = r"[ _.-]?(?:per|p)?[ _.-]?"
_END = r"(?![a-z\d])"
_MINUS = r"(?:(?<![^\W_])(-)|(minus))?"
# A condition, the pattern of its value, and the factor to its unit. The first that matches wins.
_SPELLINGS = (
    (FLOW, rf"{_NUMBER}(?:ml{_PER}(?:min|m)|s?ccm){_END}", 1.0),
    (FLOW, rf"{_NUMBER}[uµμ]l{_PER}min{_END}", 1e-3),
    (FLOW, rf"{_NUMBER}ml{_PER}hr?{_END}", 1 / 60),
    (FLOW, rf"{_NUMBER}l{_PER}(?:min|m){_END}", 1e3),
    (FLOW, rf"{_NUMBER}l{_PER}hr?{_END}", 1e3 / 60),
    (VELOCITY, rf"{_NUMBER}cm{_PER}s{_END}", 1.0),
    (VELOCITY, rf"{_NUMBER}mm{_PER}s{_END}", 0.1),
    (THICKNESS, rf"{_NUMBER}(?:(?-i:[uµμ]m)|microns?){_END}", 1.0),
    (CURRENT_DENSITY, rf"{_NUMBER}ma{_PER}cm-?[2²]{_END}", 1.0),
    (CURRENT_DENSITY, rf"{_NUMBER}a{_PER}cm-?[2²]{_END}", 1e3),
    # A bare 10mA is as often the amplitude.
    (CURRENT, rf"(?<![a-z])(?:i|idc|dc)[ =_-]?{_VALUE} ?ma{_END}", 1.0),
    (CURRENT, rf"(?<![a-z])(?:i|idc|dc)[ =_-]?{_VALUE} ?a{_END}", 1e3),
    (DAYS, rf"(?<![a-z]){_NUMBER}days?{_END}(?![ _-]?\d+{_END})", 1.0),
    (DAYS, rf"(?<![a-z])day[ _-]?{_VALUE}{_END}", 1.0),
    (DAYS, rf"(?<![a-z])week[ _-]?{_VALUE}{_END}", 7.0),
    (HOURS, rf"{_NUMBER}(?:(?-i:h)|hrs?|hours?){_END}", 1.0),
    (CYCLES, rf"{_NUMBER}cycles{_END}", 1.0),
    (CYCLES, rf"(?<![a-z])cycle[ _-]?{_VALUE}{_END}", 1.0),
)
_CELSIUS = re.compile(
    rf"{_MINUS}(?:(?<![A-Za-z])(T=?)|(?<![A-Za-z\d.,])){_VALUE} ?(°|deg|o)?C(?![A-Za-z\d])"
)
_AMPERES = re.compile(rf"{_NUMBER}(m?)A(?![A-Za-z\d]|{_PER}cm)")
_AMPLITUDE = (
    rf"(?i)(?<![a-z])(?:amp[a-z]*|i?ac|rms)[ =_-]?{_VALUE} ?m?a|{_VALUE} ?m?a[ _-]?(?:rms|ac|amp)"
)
_KELVIN = re.compile(rf"{_NUMBER}K(?![A-Za-z\d])")
# Below the first, a bare 5C is more likely a charging rate.
_BARE_CELSIUS, _LIKELY_KELVIN = (15, 1100), (200, 1400)


@lru_cache(maxsize=256)
def kind_of(condition: str) -> ConditionKind | None:
    return next((k for k, words in _KINDS.items() if re.search(words, condition, re.I)), None)


def unit_in(condition: str) -> str:
    """The `mL/min` of `Flow (mL/min)`, `Flow [mL/min]` or `Flow / mL/min`."""
    found = re.search(r"[(\[](.*)[)\]]\s*$|/(.+)$", condition)
    return (found[1] or found[2] or "").strip() if found else ""


def milliamperes_in(conditions: Mapping[str, float], area_cm2: float | None) -> float | None:
    """The direct current, in whatever unit it was given. The user's own stands last, and wins."""
    found = [(m, v) for n, v in [*conditions.items()][::-1] if (m := _DIRECT.fullmatch(n))]
    # A current goes before a density, which needs the area.
    for match, value in sorted(found, key=lambda pair: bool(pair[0][2])):
        if size := area_cm2 if match[2] else 1.0:
            return value * size * {"": 1e3, "m": 1.0}.get(match[1], 1e-3)
    return None


def stem_of(file_name: str) -> str:
    return re.sub(r"\.[A-Za-z]\w{0,9}$", "", file_name)


def number_in(text: str) -> float:
    return float(re.sub("[,pP]", ".", text))


@lru_cache(maxsize=4096)
def conditions_in_name(file_name: str) -> Mapping[str, float]:
    """Only what has a unit, or a word such as `day`, and is stated once."""
    stem, found = stem_of(file_name), dict[str, float]()
    for name, pattern, factor in _SPELLINGS:
        values = {number_in(text) for text in re.findall(pattern, stem, re.I)}
        if len(values) == 1:
            found.setdefault(name, float(f"{factor * values.pop():.9g}"))
    if len(temperatures := _temperatures(stem)) == 1:
        found[TEMPERATURE] = temperatures.pop()
    return found


@lru_cache(maxsize=4096)
def bare_current(file_name: str) -> float | None:
    """In mA, from such as `_25A_`. By itself that may be an amplitude, or a sample's name."""
    stem = re.sub(_AMPLITUDE, "", stem_of(file_name))
    found = {number_in(text) * (1.0 if milli else 1e3) for text, milli in _AMPERES.findall(stem)}
    return float(f"{found.pop():.9g}") if len(found) == 1 else None


def _temperatures(stem: str) -> set[float]:
    found = set()
    for dash, minus, letter, text, degree in _CELSIUS.findall(stem):
        value, below = number_in(text), bool(dash or minus)
        is_no_rate = value == 0 or _BARE_CELSIUS[0] <= value <= _BARE_CELSIUS[1]
        if letter or degree or below or is_no_rate:
            found.add(-value if below else value)
    kelvins = map(number_in, _KELVIN.findall(stem))
    low, high = _LIKELY_KELVIN
    return found | {round(value - ZERO_CELSIUS, 6) for value in kelvins if low <= value <= high}


def named_conditions(file_name: str, known: Collection[str]) -> dict[str, float]:
    """Those of the name, less any of a kind that the file or the user has given."""
    if not (found := conditions_in_name(file_name)):
        return {}
    given = {kind_of(name) for name in known if name != TIME}
    return {name: value for name, value in found.items() if kind_of(name) not in given}
