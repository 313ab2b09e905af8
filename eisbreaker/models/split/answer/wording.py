"""The split in a technician's words."""

from dataclasses import replace

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.units import (
    asr_unit,
    resistance_unit,
    rounded_to,
    rounded_within,
)
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.losses import FINITE_PARTS, PARTS, Part
from eisbreaker.models.split.answer.result import Split

_LOST_IN: dict[Part, str] = {
    "ohmic": "ohmic resistance",
    "activation": "activation",
    "transport": "mass transport",
}


def value_text(amount: Amount, split: Split) -> str:
    """In the unit of `unit_of`, to the digit that the range supports."""
    scale = asr_unit(split.total.value)[0]
    text = rounded_within(amount.value / scale, amount.half_width / scale)
    return f"at least {text}" if amount.high is None and amount.value else text


def range_text(amount: Amount, split: Split) -> str:
    scale = asr_unit(split.total.value)[0]
    low = rounded_to(amount.low / scale, amount.half_width / scale)
    if amount.high is None:
        return f"{low} or more" if amount.low else "no upper end"
    return f"{low} to {rounded_to(amount.high / scale, amount.half_width / scale)}"


def unit_of(split: Split) -> str:
    total = split.total.value
    return asr_unit(total, split.per_area)[1] if total else resistance_unit(split.per_area)


def size_text(size: float, split: Split) -> str:
    """Any amount of the split, to three digits and with its unit."""
    return f"{rounded_to(size / asr_unit(split.total.value)[0], 0, 3)} {unit_of(split)}"


def leaders(split: Split) -> list[Part]:
    """The parts that could be the largest, by falling value."""
    floor = max(amount.low for amount in split.parts.values())
    could = [p for p in PARTS if (high := split.parts[p].high) is None or high >= floor]
    return sorted(could, key=lambda part: -split.parts[part].value)


def _contenders(split: Split) -> list[Part]:
    """Without a part that could lead only because its end is open."""
    most = max(map(split.share, PARTS))
    return [p for p in leaders(split) if split.share(p) > most / 3 or split.parts[p].high]


def headline(split: Split) -> str:
    if not split.is_usable:
        return f"No usable result. {split.reason}"
    total = f"{value_text(finite(split.total, split), split)} {unit_of(split)}"
    if not split.has_dc_limit:
        sizes = [
            f"{_called(part, split)} {value_text(finite(amount, split), split)}"
            for part, amount in split.parts.items()
            if amount.value
        ]
        is_capacitor = split.arcs[-1].name.part == "activation"
        end = "a capacitor" if is_capacitor else "a tail with no end"
        if not sizes[1:]:
            return f"{total} before {end}, all of it {_called(max(PARTS, key=split.share), split)}."
        return f"{total} before {end}: {listed(sizes)}."
    if split.largest is not None:
        share = split.share(split.largest)
        start = "Most is lost in" if share > 0.5 else "The largest loss is"
        return f"{start} {_LOST_IN[split.largest]}: {share:.0%} of {total}."
    close = _contenders(split)
    if close[1:] and any(
        each.name.alternative and each.name.basis in ("law", "load") for each in split.arcs
    ):
        return f"Of {total}, {1 - split.share('ohmic'):.0%} is activation or mass transport."
    if close[1:] and split.share(close[0]) > 2 * split.share(close[1]):
        share = split.share(close[0])
        return f"The largest loss is probably {_LOST_IN[close[0]]}: {share:.0%} of {total}."
    if close[1:]:
        shares = listed(f"{_LOST_IN[part]} ({split.share(part):.0%})" for part in close)
        return f"Of {total}, {shares} are too close to rank."
    seen = max(PARTS, key=split.share)
    return f"Of {total}, {split.share(seen):.0%} is {_LOST_IN[seen]}, as far as the sweep shows."


def _called(part: Part, split: Split) -> str:
    return split.type.titles.get(part, _LOST_IN[part]).lower()


def finite(amount: Amount, split: Split) -> Amount:
    """Without a tail that has no end, which is told in words and never as a size."""
    if amount.high is not None or split.has_dc_limit:
        return amount
    return replace(amount, high=2 * amount.value - amount.low)


def advice(split: Split) -> str:
    """What usually lowers the largest loss, or the two that lead."""
    if not split.is_usable:
        return ""
    parts = _contenders(split)[:2] if split.has_dc_limit else [max(FINITE_PARTS, key=split.share)]
    return " ".join(
        f"{_called(p, split).capitalize()} usually falls with {split.type.advice[p]}."
        for p in parts
    )
