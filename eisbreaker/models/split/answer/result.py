"""The split of a spectrum's resistance into ohmic, activation and transport, in mΩ·cm²."""

from dataclasses import dataclass

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.finding import Grade, Graded
from eisbreaker.models.cell.losses import PARTS, Part
from eisbreaker.models.cell.types.declaration import UNKNOWN, CellType
from eisbreaker.models.fitting.fits.readings import Arc
from eisbreaker.models.split.answer.naming import Name

PART_TITLES: dict[Part, str] = {
    "ohmic": "Ohmic",
    "activation": "Activation",
    "transport": "Mass transport",
}


@dataclass(frozen=True)
class NamedArc:
    arc: Arc
    name: Name
    asr_mohm_cm2: float
    capacitance_f_cm2: float


@dataclass(frozen=True)
class Split(Graded):
    parts: dict[Part, Amount]
    total: Amount
    arcs: tuple[NamedArc, ...]
    # Named only when the ranges decide.
    largest: Part | None = None
    grade: Grade = "good"
    reason: str = ""
    # By model, the three parts as each plausible model gives them; the fitted one comes first.
    by_model: tuple[tuple[str, tuple[float, float, float]], ...] = ()
    # The 95% scatter of the three parts and the total about the fitted model alone.
    scatter: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)
    type: CellType = UNKNOWN
    # What turns the spectrum's own ohms into its amounts. With no area, those are in mΩ.
    scale: float = 1e3
    per_area: bool = True
    # The spectrum's own ohms are Ω·cm².
    was_normalised: bool = False

    @property
    def amounts(self) -> dict[str, Amount]:
        """The three parts, and last the total."""
        return dict[str, Amount]([*self.parts.items(), ("total", self.total)])

    @property
    def has_dc_limit(self) -> bool:
        return not any(each.arc.is_endless for each in self.arcs)

    @property
    def width(self) -> float:
        """The half width of the widest range, over the total."""
        widest = max(amount.half_width for amount in self.parts.values())
        return widest / self.total.value if self.total.value > 0 else 1.0

    def title(self, part: Part) -> str:
        return self.type.titles.get(part, PART_TITLES[part])

    def share(self, part: Part) -> float:
        return self.parts[part].value / self.total.value if self.total.value else 0.0

    def borders(self) -> list[float]:
        """Where the parts begin and end on the real axis: four values, from zero to the total."""
        values = [self.parts[part].value for part in PARTS]
        return [sum(values[:count]) for count in range(4)]
