"""What the user says about a table's columns."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from eisbreaker.io.readers.text.headings import Meaning
from eisbreaker.io.readers.text.units import DEGREE, PER_RADIAN
from eisbreaker.io.readers.text.vocabulary import Qualifier, Role
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import listed

FREQUENCY_UNITS = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "mHz": 1e-3, "rad/s": PER_RADIAN}
# Name, then what people see and the factor.
IMPEDANCE_UNITS = {
    "ohm": ("Ω", 1.0),
    "milliohm": ("mΩ", 1e-3),
    "microohm": ("µΩ", 1e-6),
    "kiloohm": ("kΩ", 1e3),
    "megaohm": ("MΩ", 1e6),
    "ohm-cm2": ("Ω·cm²", 1.0),
    "milliohm-cm2": ("mΩ·cm²", 1e-3),
    "siemens": ("S (admittance)", 1.0),
    "millisiemens": ("mS (admittance)", 1e-3),
}
TIME_UNITS = {"s": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0, "d": 86_400.0}
VOLTAGE_UNITS = {"V": 1.0, "mV": 1e-3}
CURRENT_UNITS = {
    "A": ("A", 1.0),
    "mA": ("mA", 1e-3),
    "uA": ("µA", 1e-6),
    "A/cm2": ("A/cm²", 1.0),
    "mA/cm2": ("mA/cm²", 1e-3),
    "A/m2": ("A/m²", 1e-4),
}
# What the second and third column hold.
FORMS = {
    "re-im": "real and imaginary part",
    "polar-deg": "modulus and phase in degrees",
    "polar-rad": "modulus and phase in radians",
}


def _check(columns: tuple[int, ...], *choices: tuple[str, Collection[str]]) -> None:
    if len(set(columns)) != len(columns) or min(columns) < 0:
        raise InputError(f"Choose {'two' if len(columns) == 2 else 'three'} different columns.")
    for value, known in choices:
        if value not in known:
            raise InputError(f"“{value}” is none of {listed(known, 'or')}.")


def _places(columns: tuple[int, ...]) -> str:
    return listed(str(column + 1) for column in columns)


@dataclass(frozen=True)
class ColumnMapping:
    """`columns` counts from 0: frequency, then Re and Im, or modulus and phase."""

    columns: tuple[int, int, int] = (0, 1, 2)
    form: str = "re-im"
    # The last column holds minus Im, or minus the phase.
    negated: bool = False
    frequency_unit: str = "Hz"
    impedance_unit: str = "ohm"

    def __post_init__(self) -> None:
        _check(
            self.columns,
            (self.form, FORMS),
            (self.frequency_unit, FREQUENCY_UNITS),
            (self.impedance_unit, IMPEDANCE_UNITS),
        )

    def meanings(self) -> list[Meaning]:
        unit = self.impedance_unit
        size, per_area = IMPEDANCE_UNITS[unit][1], unit.endswith("cm2")
        kind = Qualifier.ADMITTANCE if unit.endswith("siemens") else Qualifier.PLAIN
        first = Meaning(Role.FREQUENCY, FREQUENCY_UNITS[self.frequency_unit])
        if self.form == "re-im":
            third = Meaning(Role.IMAGINARY, size, negated=self.negated, per_area=per_area)
            return [first, Meaning(Role.REAL, size, per_area=per_area, kind=kind), third]
        angle = 1.0 if self.form == "polar-rad" else DEGREE
        third = Meaning(Role.PHASE, angle, negated=self.negated)
        return [first, Meaning(Role.MODULUS, size, per_area=per_area, kind=kind), third]

    def describe(self) -> str:
        sign = "minus " if self.negated else ""
        parts = ("Re", f"{sign}Im") if self.form == "re-im" else ("|Z|", f"{sign}phase")
        units = f"{self.frequency_unit} and {IMPEDANCE_UNITS[self.impedance_unit][0]}"
        return (
            f"Columns {_places(self.columns)} were read as frequency, {listed(parts)}, in {units}."
        )


@dataclass(frozen=True)
class LogMapping:
    """`columns` counts from 0: time, voltage and current, or for a ready curve the last two."""

    columns: tuple[int, ...] = (0, 1, 2)
    # The current has the other sign.
    negated: bool = False
    time_unit: str = "s"
    voltage_unit: str = "V"
    current_unit: str = "A"

    def __post_init__(self) -> None:
        if len(self.columns) not in (2, 3):
            raise InputError("Choose the columns of time, voltage and current, or the last two.")
        _check(
            self.columns,
            (self.time_unit, TIME_UNITS),
            (self.voltage_unit, VOLTAGE_UNITS),
            (self.current_unit, CURRENT_UNITS),
        )

    def meanings(self) -> list[Meaning]:
        role = Role.CURRENT_DENSITY if "/" in self.current_unit else Role.CURRENT
        return [
            Meaning(Role.TIME, TIME_UNITS[self.time_unit]),
            Meaning(Role.VOLTAGE, VOLTAGE_UNITS[self.voltage_unit]),
            Meaning(role, CURRENT_UNITS[self.current_unit][1], negated=self.negated),
        ][-len(self.columns) :]

    def describe(self) -> str:
        sign = "minus the " if self.negated else ""
        parts = [
            f"time in {self.time_unit}",
            f"voltage in {self.voltage_unit}",
            f"{sign}current in {CURRENT_UNITS[self.current_unit][0]}",
        ][-len(self.columns) :]
        return f"Columns {_places(self.columns)} were read as {listed(parts)}."


AnyMapping = ColumnMapping | LogMapping


@dataclass(frozen=True)
class Answers:
    """What the user has said about columns: for this file, and earlier by heading line."""

    given: AnyMapping | None = None
    remembered: Mapping[str, AnyMapping] | None = None
    # Ask even where the file seems clear.
    always_ask: bool = False
    # What the caller is after, so that a question or a refusal speaks of that. None takes either.
    wanted: type[AnyMapping] | None = None
    # Told the heading line of each table that the given answer suits.
    remember: Callable[[str, AnyMapping], object] = lambda *_: None


NO_ANSWERS = Answers()
