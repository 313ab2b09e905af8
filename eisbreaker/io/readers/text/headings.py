"""What a column's heading says: the quantity, its sign and its unit. Whole headings must match."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache

from eisbreaker.models.base.spectrum import MAIN_CHANNEL


class Role(Enum):
    FREQUENCY = "frequency"
    REAL = "real part"
    IMAGINARY = "imaginary part"
    MODULUS = "modulus"
    PHASE = "phase"
    TIME = "time"
    VOLTAGE = "voltage"
    COUNTER_VOLTAGE = "counter electrode's voltage"
    CELL_VOLTAGE = "cell voltage"
    CURRENT = "current"
    CURRENT_DENSITY = "current density"
    CHARGE = "charge"
    CYCLE = "cycle number"
    STEP = "step number"
    # Columns of the program's own CSV.
    FILE = "file"
    CHANNEL = "channel"
    PER_AREA = "area mark"


@dataclass(frozen=True)
class Meaning:
    """`factor` leads to Hz, Ω, radians, s, V, A, A/cm² or mAh; it is None for an unclear unit."""

    role: Role
    factor: float | None = 1.0
    channel: str = MAIN_CHANNEL
    negated: bool = False
    per_area: bool = False
    has_unit: bool = True


_CHANNELS = {"": MAIN_CHANNEL, "ce": "Zce", "we-ce": "Zwe-ce", "drcor": "ZDrCor"}
_OF_Z = r"(?: ?\(z(?P<c>we-ce|ce)?\)| ?z| (?:part )?(?:of )?(?:impedance|z)| part)?"
_Z = r"(?:z|impedance) ?"
_DR = r"(?P<d>drcor)?"
_NAMES = {
    Role.FREQUENCY: r"(?:applied |angular )?(?:freq(?:uency|uenz|uence|\.)?|fréquence|f)",
    Role.REAL: rf"re(?:al)?{_OF_Z}|{_Z}(?:re(?:al)?|r|prime){_DR}|(?:{_Z})'(?:\(a\))?",
    Role.IMAGINARY: (
        rf"im(?:ag(?:inary)?|g)?{_OF_Z}|{_Z}(?:im(?:ag(?:inary)?|g)?|i|double prime){_DR}"
        rf"|(?:{_Z})''(?:\(b\))?"
    ),
    Role.MODULUS: (
        rf"\|z(?P<e>we-ce|ce)?\||(?:mod(?:ulus)?|mag(?:nitude)?|abs){_OF_Z}"
        rf"|{_Z}(?:mod(?:ulus)?|mag(?:nitude)?|abs){_DR}|impedance|z"
    ),
    Role.PHASE: rf"(?:phase(?: angle| shift)?|theta|phi|arg|φ|θ){_OF_Z}|{_Z}(?:phz|phase){_DR}",
    Role.TIME: r"(?:elapsed |test |total )?time|t",
    Role.CELL_VOLTAGE: r"<?(?:ewe-ece|ecell)>?|cell (?:potential|voltage)",
    Role.COUNTER_VOLTAGE: r"<?ece>?",
    Role.VOLTAGE: (
        r"<?ewe>?|(?:we\(1\)\.|dc )?(?:potential|voltage)|[ev]dc|vf|e|u|v|bias"
        r"|dc working electrode"
    ),
    Role.CURRENT_DENSITY: r"current density|current|j|i",
    Role.CURRENT: r"<?i>?|(?:we\(1\)\.|dc )?current|idc",
    Role.CHARGE: r"\(q-qo\)|capacity|charge",
    Role.CYCLE: r"cycle(?: number| index)?|loop index|sweep|step number",
    Role.STEP: r"ns",
    Role.FILE: r"file",
    Role.CHANNEL: r"channel",
    Role.PER_AREA: r"area normalised",
}
_MINUS = r"(?P<minus>- ?|neg(?:ative|\.)? ?|minus ?)?"
_UNIT = r"(?: ?[(\[] ?(?P<u>[^()\[\]]*?) ?[)\]]|(?: ?[/,] ?| in | )\(?(?P<v>[^()]+)\)?)?"
_PATTERNS = [
    (role, re.compile(f"{_MINUS}(?:{names}){_UNIT}", re.IGNORECASE))
    for role, names in _NAMES.items()
]
# Ω turns into ?, O, W or other letters in code pages that lack it or are read as another.
_OHM = r"(?:ohms?|ω|\?|\ufffd|o|w|î©|ù)"
_SQUARE_CM = r"cm(?:\^?2|\?|\ufffd+|â2)"
_IMPEDANCE_UNIT = re.compile(rf"([μumkg]?) ?{_OHM}([ .*·x×-]*{_SQUARE_CM})?", re.IGNORECASE)
_DENSITY_UNIT = re.compile(rf"([μum]?)a(?:[ /]{_SQUARE_CM}|[ .·]?cm\^?-2)", re.IGNORECASE)
_PREFIXES = {"": 1.0, "n": 1e-9, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "k": 1e3, "g": 1e9}
_DEGREE = math.pi / 180
_VOLTS = {"v": 1.0, "mv": 1e-3, "volts": 1.0, "v vs. ref.": 1.0}
_UNITS: dict[Role, dict[str, float]] = {
    Role.FREQUENCY: {"hz": 1, "hertz": 1, "1/s": 1, "khz": 1e3, "rad/s": 0.5 / math.pi},
    Role.PHASE: dict.fromkeys(("deg", "deg.", "degree", "degrees", "°", "â°", "o"), _DEGREE)
    | {"?": _DEGREE, "\ufffd": _DEGREE, "rad": 1.0, "radians": 1.0},
    Role.TIME: {"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "min": 60, "h": 3600, "hours": 3600},
    Role.VOLTAGE: _VOLTS,
    Role.COUNTER_VOLTAGE: _VOLTS,
    Role.CELL_VOLTAGE: _VOLTS,
    Role.CURRENT: {"a": 1, "amps": 1, "ma": 1e-3, "μa": 1e-6, "ua": 1e-6, "na": 1e-9},
    Role.CHARGE: {"ma.h": 1, "mah": 1, "ah": 1e3, "a.h": 1e3, "c": 1 / 3.6},
}
IMPEDANCE_ROLES = (Role.REAL, Role.IMAGINARY, Role.MODULUS)
MEASURED_ROLES = {*_UNITS, *IMPEDANCE_ROLES, Role.CURRENT_DENSITY}
_SPREADSHEET_ERROR = re.compile(r"#.{1,12}[?!]|err:\d+", re.IGNORECASE)


def meanings_of(headings: list[str]) -> list[Meaning | None]:
    shouting = "".join(headings).isupper() and max(map(len, headings)) > 8
    found = [meaning_of(heading, shouting) if len(heading) < 80 else None for heading in headings]
    has_modulus = any(meaning and meaning.role is Role.MODULUS for meaning in found)
    for k, before in enumerate(found[:-1]):
        # A spreadsheet took a leading minus for a formula. It could have been -Phase too, so this
        # needs EC-Lab's fixed order, or a modulus that will confirm it.
        lost = (
            before
            and before.role is Role.REAL
            and _SPREADSHEET_ERROR.fullmatch(headings[k + 1].strip())
        )
        if before and lost and (has_modulus or headings[k].lower().startswith("re(")):
            found[k + 1] = replace(before, role=Role.IMAGINARY, negated=True)
    return found


@lru_cache(maxsize=4096)
def meaning_of(heading: str, shouting: bool = False) -> Meaning | None:
    """`shouting` says that the whole line is in capitals, so that M may once have been m."""
    text = _tidied(heading)
    for role, pattern in _PATTERNS:
        if match := pattern.fullmatch(text):
            parts = match.groupdict()
            unit = parts["u"] or parts["v"] or ""
            channel = (parts.get("c") or parts.get("d") or parts.get("e") or "").lower()
            factor, per_area = _factor(role, unit, shouting)
            if not unit and text.lower().startswith("angular"):
                factor = 0.5 / math.pi
            # Words after a name make it another name; only brackets or a slash hold a unit.
            unit_is_marked = bool(parts["u"]) or "/" in text
            essential = role in (Role.FREQUENCY, Role.PHASE, *IMPEDANCE_ROLES)
            unclear = (essential and unit_is_marked and _may_be_unit(unit)) or (
                role is Role.CURRENT and not unit
            )
            if factor is None and not unclear:
                continue
            negated = bool(parts["minus"])
            return Meaning(role, factor, _CHANNELS[channel], negated, per_area, bool(unit))
    return None


def _tidied(heading: str) -> str:
    text = re.sub(r"[′’‘´`]", "'", re.sub(r"[\"″”“]", "''", heading.strip()))
    text = re.sub(r"[−–—]", "-", unicodedata.normalize("NFKC", text)).replace("_", " ")
    # pandas numbers a repeated heading .1, .2 and so on.
    return re.sub(r"(?i)^(?:data:|[#%='])\s*|\.\d$", "", " ".join(text.split()))


def _may_be_unit(text: str) -> bool:
    """Tells an unknown unit from a bracket that names another quantity, as in Phase(Y)."""
    return len(text) > 1 and not re.fullmatch(r"(?i)[a-z]{6,}|%", text)


def _factor(role: Role, unit: str, shouting: bool) -> tuple[float | None, bool]:
    if role is Role.CURRENT_DENSITY:
        match = _DENSITY_UNIT.fullmatch(unit)
        return (_PREFIXES[match[1].lower()] if match else None), False
    if not unit:
        # Volts and amperes cannot be guessed: mA is as common as A.
        unsafe = role in (Role.CURRENT, Role.CHARGE)
        return (None if unsafe else _DEGREE if role is Role.PHASE else 1.0), False
    if role in IMPEDANCE_ROLES:
        match = _IMPEDANCE_UNIT.fullmatch(unit)
        if match is None or (match[1] == "M" and (shouting or "OHM" in unit)):
            return None, False
        return (1e6 if match[1] == "M" else _PREFIXES[match[1].lower()]), bool(match[2])
    if role is Role.FREQUENCY and unit in ("mHz", "MHz"):
        return (1e-3 if unit == "mHz" else 1e6), False
    return _UNITS.get(role, {}).get(unit.lower()), False
