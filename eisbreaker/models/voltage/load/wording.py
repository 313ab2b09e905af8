"""The losses under load in a technician's words."""

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.constants import ZERO_CELSIUS
from eisbreaker.models.base.units import format_value, rounded_to
from eisbreaker.models.base.wording import counted, listed
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.split.answer.result import PART_TITLES
from eisbreaker.models.voltage.load.losses import Losses, LossName
from eisbreaker.models.voltage.load.resistances import LEAST_TO_STEADY

LOSS_TITLES: dict[LossName, str] = {part: PART_TITLES[part] for part in PARTS}
LOSS_TITLES |= {"rest": "Activation and transport", "unexplained": "Unexplained"}
LOSS_NAMES: dict[LossName, str] = {
    "ohmic": "ohmic resistance",
    "activation": "activation",
    "transport": "transport",
    "rest": "activation with transport",
    "unexplained": "what the spectra do not explain",
}


def density_text(a_cm2: float) -> str:
    return format_value(float(f"{a_cm2:.3g}"), "A/cm²", 3)


def millivolts(amount: Amount) -> str:
    """What the range cannot tell from zero is given as its upper end."""
    uncertainty = max(1e3 * amount.half_width, 3)
    if amount.low == 0 and amount.high:
        return f"at most {rounded_to(max(1e3 * amount.high, 1), uncertainty)}"
    return rounded_to(1e3 * amount.value, uncertainty)


def largest_loss(losses: Losses) -> LossName | None:
    """At the highest current, and only when the ranges decide."""
    amounts = {name: band.amount(-1) for name, band in losses.parts.items()}
    leader = max(amounts, key=lambda name: amounts[name].value)
    others = (a.high or 0 for name, a in amounts.items() if name != leader)
    if leader == "unexplained":
        return None
    return leader if max(others) < amounts[leader].low else None


def headline(losses: Losses) -> str:
    branch = losses.branch
    ranked = sorted(losses.parts.items(), key=lambda part: -part[1].value[-1])
    parts = listed(f"{millivolts(b.amount(-1))} mV to {LOSS_NAMES[name]}" for name, b in ranked)
    verb = "needs" if branch.way > 0 else "gives"
    return (
        f"At {density_text(branch.density[-1])} the cell {verb} {branch.voltage.value[-1]:.3f} V. "
        f"It loses {parts}."
    )


def reference_sentence(losses: Losses) -> str:
    reference = losses.reference
    origin = {
        "typed": "the reversible voltage that was entered",
        "open circuit": "the open-circuit voltage",
        "extended": "where the curve points at zero current",
        "water": f"assumed to be the reversible voltage of water at "
        f"{reference.temperature_k - ZERO_CELSIUS:.0f} °C. Enter the cell's own temperature or "
        "reversible voltage if it differs",
    }[reference.basis]
    return f"Losses count from {reference.volts:.3f} V, {origin}."


def method_sentences(losses: Losses) -> list[str]:
    count = counted(len(losses.spectra), "spectrum", "spectra")
    if losses.choices.ohmic_asr_mohm_cm2 is not None:
        ohmic = "The ohmic ASR was entered, and is taken as exact at every current."
    elif len(losses.spectra) >= LEAST_TO_STEADY:
        ohmic = f"The ohmic ASR of each step is from {count}, with their noise evened out."
    else:
        ohmic = "The ohmic ASR is from the spectra, and interpolated between them."
    if "unexplained" in losses.parts:
        way = "follows the Tafel line" if losses.tafel else "is summed likewise"
        rest = [f"Transport is the spectra's own, summed over the current. Activation {way}."]
    elif losses.tafel is not None:
        rest = ["Activation follows the Tafel line, and transport is the loss beyond it."]
    elif losses.remainder is None:
        rest = []
    else:
        rest = [
            "Activation is the spectra's activation resistance summed over the current. Transport "
            "is what remains, and so includes all that is slower than the sweeps."
        ]
    return [ohmic, *rest, "Ranges are for 95%."]
