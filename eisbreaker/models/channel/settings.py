"""The user's choices about a prediction, besides the channel itself."""

from collections.abc import Sequence
from dataclasses import dataclass

from eisbreaker.models.base.errors import InputError

VOLTAGE_RANGE = (-1.0, 3.0)


@dataclass(frozen=True)
class PredictionSettings:
    complexation: bool = True
    # The voltage for the maps and the profiles along the channel.
    voltage: float = 0.9
    # In series with the channel; both None for none.
    added_asr_mohm_cm2: float | None = None
    # The entry whose breakdown supplies it instead, and the rows that count.
    added_from: str | None = None
    added_rows: tuple[str, ...] = ()
    # Whether a prediction has been asked for at all, and whether the Nernst–Planck one too.
    shown: bool = False
    solved: bool = False

    def __post_init__(self) -> None:
        check_voltages([self.voltage])
        if not 0 <= (self.added_asr_mohm_cm2 or 0) < 1e9:
            raise InputError("The added series ASR must not be negative.")


def check_voltages(voltages: Sequence[float]) -> None:
    if not all(VOLTAGE_RANGE[0] <= voltage <= VOLTAGE_RANGE[1] for voltage in voltages):
        raise InputError(
            "A voltage to predict at must lie between {:g} and {:g} V.".format(*VOLTAGE_RANGE)
        )
