"""The split in a technician's words."""

from dataclasses import replace

from eisbreaker.models.base.units import ASR_UNIT, asr_unit, rounded_to
from eisbreaker.models.base.wording import listed
from eisbreaker.models.split.answer.naming import PARTS, Part
from eisbreaker.models.split.answer.result import Amount, Split

_LOST_IN: dict[Part, str] = {
    "ohmic": "ohmic resistance",
    "activation": "activation",
    "transport": "mass transport",
}
ADVICE: dict[Part, str] = {
    "ohmic": "a thinner membrane, more compression, cleaner contacts or a stronger electrolyte",
    "activation": "a treated or catalysed electrode, more surface, more reactant or more heat",
    "transport": "a faster flow, more reactant, or a more open electrode or flow field",
}


def value_text(amount: Amount, split: Split) -> str:
    """In the unit of `unit_of`, to the digit that the range supports."""
    scale = asr_unit(split.total.value)[0]
    # At least two digits, so that the parts visibly sum to the total.
    text = rounded_to(amount.value / scale, min(amount.half_width, 0.1 * amount.value) / scale)
    return f"at least {text}" if amount.high is None and amount.value else text


def range_text(amount: Amount, split: Split) -> str:
    scale = asr_unit(split.total.value)[0]
    low = rounded_to(amount.low / scale, amount.half_width / scale)
    if amount.high is None:
        return f"{low} or more" if amount.low else "no upper end"
    return f"{low} to {rounded_to(amount.high / scale, amount.half_width / scale)}"


def unit_of(split: Split) -> str:
    return asr_unit(split.total.value)[1] if split.total.value else ASR_UNIT


def leaders(split: Split) -> list[Part]:
    """The parts that could be the largest, by falling value."""
    floor = max(amount.low for amount in split.parts.values())
    could = [p for p in PARTS if (high := split.parts[p].high) is None or high >= floor]
    return sorted(could, key=lambda part: -split.parts[part].value)


def _contenders(split: Split) -> list[Part]:
    """Without a part that could lead only because its end is open."""
    most = max(map(split.share, PARTS))
    return [part for part in leaders(split) if split.share(part) > most / 3]


def headline(split: Split) -> str:
    if split.grade == "unusable":
        return f"No usable result. {split.reason}"
    total = f"{value_text(split.total, split)} {unit_of(split)}"
    if not split.has_dc_limit:
        finite = [
            f"{_LOST_IN[part]} {value_text(_as_finite(amount), split)}"
            for part, amount in split.parts.items()
            if amount.value
        ]
        return f"No DC limit. What is finite: {listed(finite or ['nothing'])} {unit_of(split)}."
    if split.largest is not None:
        share = split.share(split.largest)
        start = "Most is lost in" if share > 0.5 else "The largest loss is"
        return f"{start} {_LOST_IN[split.largest]}: {share:.0%} of {total}."
    close = _contenders(split)
    if close[1:]:
        shares = listed(f"{_LOST_IN[part]} ({split.share(part):.0%})" for part in close)
        return f"Of {total}, {shares} are too close to rank."
    seen = max(PARTS, key=split.share)
    return f"Of {total}, {split.share(seen):.0%} is {_LOST_IN[seen]}, as far as the sweep shows."


def _as_finite(amount: Amount) -> Amount:
    return (
        amount if amount.high is not None else replace(amount, high=2 * amount.value - amount.low)
    )


def advice(split: Split) -> str:
    """What usually lowers the largest loss, or the two that lead."""
    if split.grade == "unusable" or not split.has_dc_limit:
        return ""
    parts = _contenders(split)[:2]
    return " ".join(f"{_LOST_IN[p].capitalize()} usually falls with {ADVICE[p]}." for p in parts)
