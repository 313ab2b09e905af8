"""One impedance sweep, and which of its points to use."""

import math
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePosixPath, PureWindowsPath

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Flags, Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted

MAIN_CHANNEL = "Z"
TIME, CAPACITY, VOLTAGE, CURRENT = "Time (s)", "Capacity (mAh)", "Voltage (V)", "Current (mA)"


@dataclass(frozen=True)
class Source:
    """The file that a measurement came from."""

    file: str = ""
    sha256: str = ""
    format: str = ""
    metadata: dict[str, str] = field(default_factory=dict)
    # What the reader assumed or dropped.
    notes: tuple[str, ...] = ()
    suggested_area_cm2: float | None = None
    simulated: bool = False
    # The full path, where `file` is the path as the user gave it.
    location: str = ""
    # Which sheet of a workbook.
    sheet: str = ""

    @cached_property
    def name(self) -> str:
        # By the rules of the system that read the file, so that projects move between systems.
        # Except on Windows, a backslash is a letter like any other.
        return (PurePosixPath if self.location[:1] == "/" else PureWindowsPath)(self.file).name

    @property
    def stem(self) -> str:
        return self.name.rsplit(".", 1)[0]


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Points in file order. `z` has the physical sign: Im is negative when capacitive."""

    frequency: Floats
    z: Complexes
    source: Source = field(default_factory=Source)
    sweep: int = 1
    channel: str = MAIN_CHANNEL
    # The file gave Ω·cm², so no area may be applied again.
    area_normalised: bool = False
    conditions: dict[str, float] = field(default_factory=dict)
    # Where the instrument gives them, as shares of the response, and NaN at points with none:
    # its harmonics (THD), and what lies at the frequencies beside it (NSD).
    harmonics: Floats | None = None
    sidebands: Floats | None = None

    def __post_init__(self) -> None:
        if self.frequency.ndim != 1 or self.frequency.shape != self.z.shape or not self.z.size:
            raise InputError("A spectrum needs one impedance for each frequency.")
        if not (np.isfinite(self.frequency).all() and np.isfinite(self.z).all()):
            raise InputError("The spectrum holds values that are not finite numbers.")
        if (self.frequency <= 0).any():
            raise InputError("The spectrum holds frequencies that are not above zero.")

    @property
    def size(self) -> int:
        return self.frequency.size

    def asr_factor(self, area_cm2: float | None) -> float | None:
        """What turns this spectrum's values into Ω·cm²; None while the area is unknown."""
        return 1.0 if self.area_normalised else area_cm2


def between(low: float, high: float) -> float:
    """The roundest number near the middle of two frequencies, on a log scale."""
    middle = math.sqrt(low * high)
    rounded = (float(f"{middle:.{digits}g}") for digits in range(2, 17))
    return next((value for value in rounded if low < value < high), middle)


@dataclass(frozen=True)
class Mask:
    """Keeps the points from `fmin` to `fmax`, less those whose index is in `excluded`."""

    fmin: float | None = None
    fmax: float | None = None
    excluded: frozenset[int] = frozenset()
    # Why a suggested mask leaves points out. A change by hand clears them.
    reasons: tuple[str, ...] = ()
    # Points that the user has brought back, which Auto may not leave out again.
    kept: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        if any(edge is not None and not 0 <= edge < math.inf for edge in (self.fmin, self.fmax)):
            raise InputError("A mask's frequency limits must be finite and not negative.")
        if self.fmin is not None and self.fmax is not None and self.fmin > self.fmax:
            raise InputError("The mask's lowest frequency is above its highest.")

    def in_range(self, spectrum: Spectrum) -> Flags:
        fmax = math.inf if self.fmax is None else self.fmax
        return (spectrum.frequency >= (self.fmin or 0)) & (spectrum.frequency <= fmax)

    def used(self, spectrum: Spectrum) -> Flags:
        # A zero impedance is an instrument's placeholder, and no weight can be formed from it.
        used: Flags = self.in_range(spectrum) & (spectrum.z != 0)
        used[[k for k in self.excluded if 0 <= k < spectrum.size]] = False
        return used

    def with_range(self, fmin: float | None, fmax: float | None) -> "Mask":
        return Mask(fmin, fmax, self.excluded, kept=self.kept)

    def with_edge(self, spectrum: Spectrum, upper: bool, frequency: float) -> "Mask":
        """Moves one edge to a round number in the gap between points where `frequency` lies."""
        measured = spectrum.frequency
        below, above = measured[measured < frequency], measured[measured >= frequency]
        edge: float | None = frequency
        if not (above if upper else below).size:
            edge = None
        elif below.size and above.size:
            edge = between(float(below.max()), float(above.min()))
        low, high = (self.fmin, edge) if upper else (edge, self.fmax)
        return self if low and high and low > high else self.with_range(low, high)

    def hiding(self, indices: Iterable[int]) -> "Mask":
        hidden = set(indices)
        return Mask(self.fmin, self.fmax, self.excluded | hidden, kept=self.kept - hidden)

    def tidied(self, spectrum: Spectrum) -> "Mask":
        """The same points, with those masked at either end expressed as the range."""
        kept = spectrum.frequency[self.used(spectrum)]
        if not kept.size:
            return self
        mask = self.with_edge(spectrum, False, kept.min()).with_edge(
            spectrum, True, np.nextafter(kept.max(), np.inf)
        )
        inside = np.flatnonzero(mask.in_range(spectrum)).tolist()
        return replace(mask, excluded=self.excluded.intersection(inside))

    def showing(self, spectrum: Spectrum, indices: Iterable[int]) -> "Mask":
        """Brings points back, widening the range if need be, and no others with them."""
        used = self.used(spectrum)
        used[list(indices)] = True
        kept = spectrum.frequency[used]
        wider = Mask(
            None if self.fmin is None else float(kept.min(initial=self.fmin)),
            None if self.fmax is None else float(kept.max(initial=self.fmax)),
        )
        hidden = np.flatnonzero(wider.in_range(spectrum) & ~used)
        return replace(wider, excluded=frozenset(hidden.tolist()), kept=self.kept)

    def describe(self, spectrum: Spectrum) -> str:
        used = self.used(spectrum)
        if not used.any():
            return "every point is masked"
        kept = spectrum.frequency[used]
        low, high = (format_value(edge, "Hz", 3) for edge in (kept.min(), kept.max()))
        text = f"{used.sum()} of {spectrum.size} points, {low} to {high}"
        singles = int((self.in_range(spectrum) & ~used).sum())
        return f"{text}, less {counted(singles, 'single point')}" if singles else text


def new_key() -> str:
    """Names a measurement for as long as it exists, whatever it is renamed to."""
    return uuid.uuid4().hex
