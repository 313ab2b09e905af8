"""The units in headings, as factors to Hz, Ω, S, radians, s, V, A, A/cm², mAh, °C and mL/min."""

import math
import re

from eisbreaker.io.readers.text.vocabulary import Role

DEGREE, PER_RADIAN = math.pi / 180, 0.5 / math.pi
IMPEDANCE_ROLES = (Role.REAL, Role.IMAGINARY, Role.MODULUS)
# Ω turns into ?, O, W or other letters in code pages that lack it or are read as another.
_OHM = r"(?:ohms?|ohmios?|欧姆?|ω|\?|\ufffd|o|w|i©|u)"
_SQUARED = r"(?:\^?2|\?|\ufffd+|a2)"
_IMPEDANCE = re.compile(rf"([μumkg]?) ?{_OHM}([ .*·x×-]*cm{_SQUARED})?", re.IGNORECASE)
_ADMITTANCE = re.compile(r"([μumn]?)(?:S|(?i:siemens|mhos?))|(?i:(?:ohm|ω)\^?-1|1/(?:ohm|ω))")
_DENSITY = re.compile(
    rf"([μumk]?)a(?:mps)?(?:(?: ?/ ?| )?(c?)m{_SQUARED}|[ .·*]?(c?)m\^?\{{?-2\}}?)", re.IGNORECASE
)
_PREFIXES = {"": 1.0, "n": 1e-9, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "k": 1e3, "g": 1e9}


def _spelt(spellings: dict[str, float]) -> dict[str, float]:
    return {word: factor for words, factor in spellings.items() for word in words.split("|")}


_PER_SECOND = ("1/s", "s-1", "s^-1", "/s")
_VOLTS = _spelt({"v|volt|volts|voltios|伏": 1, "mv|mvolts|millivolts|毫伏": 1e-3})
_SECONDS = _spelt(
    {
        "s|sec|sec.|secs|second|seconds|sek|sekunden|seg|segundos|secondes|秒": 1,
        "ms": 1e-3,
        "min|mins|minute|minutes|minuten|minutos|分|分钟": 60,
        "h|hr|hrs|hour|hours|std|stunden|horas|heures|小时": 3600,
        "d|day|days": 86_400,
    }
)
_UNITS: dict[Role, dict[str, float]] = {
    Role.FREQUENCY: _spelt(
        {"hz|hertz|赫兹": 1, "khz": 1e3, "rad/s|rad s|rad/sec|rad s-1|rad.s-1|rad·s-1": PER_RADIAN}
    ),
    Role.PHASE: _spelt(
        {
            "deg|deg.|degree|degrees|grad|grados|degre|degres|度|°|a°|o|?|\ufffd": DEGREE,
            "rad|radians": 1,
        }
    ),
    **dict.fromkeys((Role.TIME, Role.STEP_TIME, Role.DATE), _SECONDS),
    **dict.fromkeys((Role.VOLTAGE, Role.COUNTER_VOLTAGE, Role.CELL_VOLTAGE), _VOLTS),
    Role.CURRENT: _spelt(
        {
            "a|amp|amps|ampere|amperes|amperios|安": 1,
            "ma|mamps|milliamps|毫安": 1e-3,
            "μa|ua": 1e-6,
            "na": 1e-9,
        }
    ),
    Role.CHARGE: _spelt({"ma.h|mah": 1, "ah|a.h": 1e3, "c": 1 / 3.6}),
    Role.TEMPERATURE: _spelt({"c|°c|a°c|oc|degc|deg c|?c|\ufffdc": 1}),
    Role.FLOW: _spelt({"ml/min|ml min-1|sccm": 1, "l/min": 1e3, "ml/h": 1 / 60, "l/h": 1e3 / 60}),
}
_QUALITY_ROLES = {Role.VOLTAGE_THD, Role.CURRENT_THD, Role.VOLTAGE_NSD, Role.CURRENT_NSD}
MEASURED_ROLES = {*_UNITS, *IMPEDANCE_ROLES, Role.CURRENT_DENSITY}


def factor_of(role: Role, unit: str, shouting: bool = False) -> tuple[float | None, bool]:
    """None for a unit that is not the role's; and whether an impedance is per area."""
    if role is Role.CURRENT_DENSITY:
        if (match := _DENSITY.fullmatch(unit)) is None:
            return None, False
        return _PREFIXES[match[1].lower()] * (1 if match[2] or match[3] else 1e-4), False
    if role in _QUALITY_ROLES:
        return (0.01 if unit == "%" else None), False
    if not unit:
        # Amperes cannot be guessed: mA is as common as A.
        unsafe = role in (Role.CURRENT, Role.CHARGE, Role.TEMPERATURE, Role.FLOW)
        return (None if unsafe else DEGREE if role is Role.PHASE else 1.0), False
    if role in IMPEDANCE_ROLES:
        match = _IMPEDANCE.fullmatch(unit)
        if match is None or (match[1] == "M" and (shouting or "OHM" in unit)):
            return None, False
        return (1e6 if match[1] == "M" else _PREFIXES[match[1].lower()]), bool(match[2])
    if role is Role.FREQUENCY and unit in ("mHz", "MHz"):
        return (1e-3 if unit == "mHz" else 1e6), False
    return _UNITS.get(role, {}).get(unit.lower()), False


def angular_factor(unit: str) -> float | None:
    is_angular = not unit or unit.lower() in _PER_SECOND
    return PER_RADIAN if is_angular or factor_of(Role.FREQUENCY, unit)[0] == PER_RADIAN else None


def admittance_factor(unit: str) -> float | None:
    match = _ADMITTANCE.fullmatch(unit)
    return _PREFIXES[match[1] or ""] if match else None
