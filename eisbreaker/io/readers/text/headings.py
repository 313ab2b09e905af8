"""What a column's heading says: the quantity, its sign and its unit. Whole headings must match."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

from eisbreaker.io.readers.text.units import (
    IMPEDANCE_ROLES,
    admittance_factor,
    angular_factor,
    factor_of,
)
from eisbreaker.io.readers.text.vocabulary import (
    DERIVED,
    MINUS,
    MINUS_AFTER,
    NAMES,
    NOT_A_CURVE,
    TIME_HINT,
    Qualifier,
    Role,
)
from eisbreaker.models.base.spectrum import MAIN_CHANNEL


@dataclass(frozen=True)
class Meaning:
    """`factor` leads to Hz, Ω, S, radians, s, V, A, A/cm² or mAh; None for an unclear unit."""

    role: Role
    factor: float | None = 1.0
    channel: str = MAIN_CHANNEL
    negated: bool = False
    per_area: bool = False
    has_unit: bool = True
    kind: Qualifier = Qualifier.PLAIN
    rank: int = 0
    # The electrode that a potential is measured against, where the heading names one.
    reference: str = ""
    # Words that tell one measurement from those beside it, as in "Z' after".
    label: str = ""


PAIRS = ({Role.REAL, Role.IMAGINARY}, {Role.MODULUS, Role.PHASE})
PART_ROLES = PAIRS[0] | PAIRS[1]
TIME_ROLES = {Role.TIME, Role.STEP_TIME, Role.DATE}
VOLTAGE_ROLES = {Role.VOLTAGE, Role.CELL_VOLTAGE}
CURRENT_ROLES = {Role.CURRENT, Role.CURRENT_DENSITY}
_CHANNELS = {"": MAIN_CHANNEL, "ce": "Zce", "we-ce": "Zwe-ce", "drcor": "ZDrCor"}
_UNIT = r"(?: ?/? ?[(\[] ?(?P<u>[^()\[\]]*?) ?[)\]]|(?: ?[/,] ?| (?:in|en) | )\(?(?P<v>[^()]+)\)?)?"
_PATTERNS = [
    (role, rank, kind, re.compile(f"(?i)(?P<m>{MINUS})?(?:{names})(?P<n>{MINUS_AFTER})?{_UNIT}"))
    for (role, rank, kind), names in NAMES.items()
]
_REFERENCE = re.compile(
    r"(?i),? ?(?:\(vs\b\.? ?([^()]+)\)|\bvs\b\.? ?([^()\[\]]+?)(?= ?(?:[()\[\]]|/ ?m?v$|$)))"
)
_CLOCK_UNIT = re.compile(r"(?i)[dhmsy]\w*[:/.-][\w:/. -]*")
_SPREADSHEET_ERROR = re.compile(r"#.{1,12}[?!]|err:\d+", re.IGNORECASE)
_SIGN_OR_UNIT = re.compile(r"(?i)^-\B|^-[a-z]|\b(?:neg|minus|moins|menos)\b|n.gati|ohm|ω|hz|cm")
_NAMES_IMPEDANCE = re.compile(r"(?i)z|imp|ohm|ω")
_MAX_HEADING, _MAX_WORDS = 80, 8


def meanings_of(headings: list[str]) -> list[Meaning | None]:
    shouting = "".join(headings).isupper() and max(map(len, headings)) > 8
    found = [meaning_of(h, shouting) if len(h) < _MAX_HEADING else None for h in headings]
    has_modulus = any(meaning and meaning.role is Role.MODULUS for meaning in found)
    found = _in_context([heading.strip().lower() for heading in headings], found)
    for k, before in enumerate(found[:-1]):
        # A spreadsheet took a leading minus for a formula. It could have been -Phase too, so this
        # needs EC-Lab's fixed order, or a modulus that will confirm it.
        lost = (
            before
            and (before.role, before.kind) == (Role.REAL, Qualifier.PLAIN)
            and _SPREADSHEET_ERROR.fullmatch(headings[k + 1].strip())
        )
        if before and lost and (has_modulus or headings[k].lower().startswith("re(")):
            found[k + 1] = replace(before, role=Role.IMAGINARY, negated=True)
    return _of_one_kind(_with_labelled(headings, found, shouting))


def _in_context(names: list[str], found: list[Meaning | None]) -> list[Meaning | None]:
    """Headings whose meaning depends on those beside them. `names` are in small letters."""
    roles = {meaning.role for meaning in found if meaning}
    # What a lab has worked out, as in "Re(Z)/Ohm * Area", is no column with an unclear unit.
    unclear = (name for name, m in zip(names, found, strict=True) if m and m.factor is None)
    own: dict[str, Meaning | None] = dict.fromkeys(filter(DERIVED.search, unclear))
    # Beside Gamry's Vf, Im is the measured current; beside Maccor's VMag, IMag is its amplitude.
    if any(name.startswith("vf") for name in names):
        own |= dict.fromkeys(("im", "im (a)"), Meaning(Role.CURRENT))
    if "vmag" in names:
        own["imag"] = None
    # Hioki's PH is no acidity where a modulus lacks its phase.
    if Role.MODULUS in roles and not has_pair({m.role for m in found if m and not m.rank}):
        phases = (name for name in names if re.match(r"ph\b", name))
        own |= {name: meaning_of(f"phase{name[2:] or '/deg'}") for name in phases}
    # Each of a Squidstat's steps is one sweep.
    if Role.FREQUENCY in roles and Role.CYCLE not in roles:
        own["step number"] = Meaning(Role.CYCLE)
    return [own.get(name, meaning) for name, meaning in zip(names, found, strict=True)]


def has_pair(roles: set[Role]) -> bool:
    return any(pair <= roles for pair in PAIRS)


def _of_one_kind(found: list[Meaning | None]) -> list[Meaning | None]:
    """Z by its own name goes before R and X, and those before an admittance."""
    parts = [meaning for meaning in found if meaning and meaning.role in PART_ROLES]
    kinds = (Qualifier.PLAIN, Qualifier.PAIRED, Qualifier.ADMITTANCE)
    whole = (kind for kind in kinds if has_pair({m.role for m in parts if m.kind is kind}))
    kind = next(whole, Qualifier.PLAIN)
    return [None if m and m.role in PART_ROLES and m.kind is not kind else m for m in found]


def _with_labelled(
    headings: list[str], found: list[Meaning | None], shouting: bool
) -> list[Meaning | None]:
    """Adds the columns that bear a name of their own, where they make up whole measurements."""
    extra = {
        k: meaning
        for k, heading in enumerate(headings)
        if not found[k]
        and len(heading) < _MAX_HEADING
        and (meaning := _labelled(heading, shouting))
    }
    by_label: dict[str, set[Role]] = {}
    for meaning in extra.values():
        by_label.setdefault(meaning.label, set()).add(meaning.role)
    kept = {k: meaning for k, meaning in extra.items() if has_pair(by_label[meaning.label])}
    counts = Counter(m.role for m in (*found, *extra.values()) if m)
    # Beside a time, further voltages are probes on the same cell and not further curves.
    is_curves = not counts.keys() & {Role.FREQUENCY, *TIME_ROLES} and not any(
        map(TIME_HINT.search, headings)
    )
    if is_curves and sum(counts[role] for role in VOLTAGE_ROLES) > 1:
        kept |= {k: m for k, m in extra.items() if m.role in VOLTAGE_ROLES | CURRENT_ROLES}
    return [kept.get(k, meaning) for k, meaning in enumerate(found)]


@lru_cache(maxsize=4096)
def _labelled(heading: str, shouting: bool) -> Meaning | None:
    """The meaning that is left when a few words in a row are taken out."""
    text = re.sub(r"(?<=[^\s(\[/])(?=[(\[][^()\[\]]*[)\]]$|/)", " ", _tidied(heading))
    words = re.sub(r"(?i)(?<=[a-z'|)])(?<!cm)(?<!\bz)(?=\d+(?: |$))", " ", text).split()
    if len(words) > _MAX_WORDS or DERIVED.search(text):
        return None
    for size in range(1, min(len(words), 5)):
        for start in range(len(words) - size, -1, -1):
            rest = " ".join(words[:start] + words[start + size :])
            label = " ".join(words[start : start + size])
            meaning = meaning_of(rest, shouting)
            if not meaning or meaning.factor is None or meaning.kind is not Qualifier.PLAIN:
                continue
            # A sign or a unit that went into the label would be lost.
            may_be_unit = not meaning.has_unit and re.search(r"[(\[/]", label)
            if may_be_unit or _SIGN_OR_UNIT.search(label):
                continue
            if meaning.role not in PART_ROLES and NOT_A_CURVE.search(label):
                return None
            is_part = meaning.role in PART_ROLES and _NAMES_IMPEDANCE.search(rest)
            if is_part or (meaning.has_unit and meaning.role not in IMPEDANCE_ROLES):
                return replace(meaning, label=label)
    return None


@lru_cache(maxsize=16384)
def meaning_of(heading: str, shouting: bool = False) -> Meaning | None:
    """`shouting` says that the whole line is in capitals, so that M may once have been m."""
    text = _tidied(heading)
    if against := _REFERENCE.search(text):
        meaning = meaning_of(text[: against.start()] + text[against.end() :], shouting)
        if meaning is None or meaning.role not in {*VOLTAGE_ROLES, Role.COUNTER_VOLTAGE}:
            return None
        # "vs. Ref." says nothing: instruments write it for two electrodes too.
        name = re.sub(r"(?i)^ref\w*\.?$", "", (against[1] or against[2]).strip())
        return replace(meaning, reference=name, rank=meaning.rank + bool(name))
    for role, rank, kind, pattern in _PATTERNS:
        match = pattern.fullmatch(text)
        if match and (meaning := _matched(Meaning(role, kind=kind, rank=rank), match, shouting)):
            return meaning
    return _bare_unit(text)


def _matched(named: Meaning, match: re.Match[str], shouting: bool) -> Meaning | None:
    role, kind, parts = named.role, named.kind, match.groupdict()
    unit = parts["u"] or parts["v"] or ""
    if role in TIME_ROLES and _CLOCK_UNIT.fullmatch(unit):
        unit = ""
    factor, per_area = factor_of(role, unit, shouting)
    if kind is Qualifier.ANGULAR:
        factor = angular_factor(unit)
    elif role in IMPEDANCE_ROLES and (siemens := admittance_factor(unit)):
        factor, kind = siemens, Qualifier.ADMITTANCE
    elif role in IMPEDANCE_ROLES and kind is Qualifier.ADMITTANCE and (unit or len(match[0]) == 1):
        factor = None
    # Words after a name make it another name; only brackets or a slash hold a unit.
    unit_is_marked = bool(parts["u"]) or "/" in match[0]
    essential = role in {Role.FREQUENCY, *PART_ROLES} and named.kind is not Qualifier.PAIRED
    unclear = (essential and unit_is_marked and _may_be_unit(unit)) or (
        role is Role.CURRENT and not unit
    )
    if factor is None and not unclear:
        return None
    channel = (parts.get("c") or parts.get("d") or parts.get("e") or "").lower()
    negated = bool(parts["m"] or parts["n"] or parts.get("o"))
    return Meaning(
        role, factor, _CHANNELS[channel], negated, per_area, bool(unit), kind, named.rank
    )


def _bare_unit(text: str) -> Meaning | None:
    unit = text.strip("()[] ")
    # Single letters other than these are more often the names of other things.
    if unit in ("V", "A", "s", "h") or len(unit) > 1:
        for role in (Role.TIME, Role.VOLTAGE, Role.CURRENT, Role.CURRENT_DENSITY):
            if unit.lower() not in ("std", "day", "na") and (factor := factor_of(role, unit)[0]):
                return Meaning(role, factor, kind=Qualifier.UNIT, rank=2)
    return None


def _tidied(heading: str) -> str:
    text = re.sub(r"[′’‘´`]", "'", re.sub(r"[\"″”“]", "''", heading.strip()))
    text = re.sub(r"[\u0300-\u036f<>]", "", unicodedata.normalize("NFKD", text))
    text = re.sub(r"[−–—]", "-", text).replace("_", " ").replace("ß", "ss")
    # pandas numbers a repeated heading .1, .2 and so on.
    return re.sub(r"(?i)^(?:data:|[#%='~])\s*|\.\d$", "", " ".join(text.split()))


def _may_be_unit(text: str) -> bool:
    """Tells an unknown unit from a bracket that names another quantity, as in Phase(Y)."""
    return len(text) > 1 and not re.fullmatch(r"(?i)[a-z]{6,}|%", text)
