"""What the user knows about the cell. Field names carry their units, as in the cell file."""

from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AliasChoices, Field, field_validator, model_validator

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.estimate import Uncertain, nominal
from eisbreaker.models.base.line_fit import Line, fit_line
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.base.validated import Fraction, NotNegative, Positive, Validated
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.types import cell_types, type_named

Tortuosity = Annotated[float, Field(ge=1, le=1e4, strict=True)]
UM_TO_CM = 1e-4


def soaked_asr(
    thickness_um: Uncertain,
    conductivity_ms_cm: Uncertain,
    porosity: Uncertain,
    tortuosity: float | None,
) -> Uncertain:
    """τ·l/(p·σ) in mΩ·cm². No porosity means open.

    Unless it is given, τ = p^−½ (Bruggeman 1935, doi:10.1002/andp.19354160705).
    """
    porosity = porosity or 1.0
    path_cm = (tortuosity or porosity**-0.5) * thickness_um * UM_TO_CM
    return 1e6 * path_cm / (porosity * conductivity_ms_cm)


def _also(*keys: str) -> Any:
    """An optional field that answers to either of two likely spellings."""
    return Field(default=None, validation_alias=AliasChoices(*keys))


class DryPoint(Validated):
    thickness_um: Positive
    asr_mohm_cm2: Positive


@lru_cache(maxsize=16)
def _line_through(points: tuple[DryPoint, ...]) -> Line | None:
    if len({point.thickness_um for point in points}) < 2:
        return None
    thickness = np.array([point.thickness_um * UM_TO_CM for point in points])
    return fit_line(thickness, np.array([point.asr_mohm_cm2 for point in points]))


class Electrode(Validated):
    name: str = "Electrode"
    # The cell has two such electrodes. None leaves it to the fit.
    symmetric: Annotated[bool, Field(strict=True)] | None = None
    thickness_um: Positive | None = None
    thickness_stderr_um: NotNegative | None = None
    porosity: Fraction | None = None
    porosity_stderr: NotNegative | None = None
    tortuosity: Tortuosity | None = None
    solid_asr_mohm_cm2: NotNegative | None = None
    solid_stderr_mohm_cm2: NotNegative | None = _also(
        "solid_stderr_mohm_cm2", "solid_asr_stderr_mohm_cm2"
    )
    electrons: Annotated[int, Field(ge=1, le=20)] | None = None
    dry: tuple[DryPoint, ...] = ()

    def dry_line(self) -> Line | None:
        """Dry ASR in mΩ·cm² against thickness in cm. Its intercept is the contact resistance."""
        return _line_through(self.dry)

    def solid_asr(self) -> float | None:
        if self.solid_asr_mohm_cm2 is not None:
            return self.solid_asr_mohm_cm2
        line = self.dry_line()
        if line is None or self.thickness_um is None:
            return None
        return nominal(line.at(self.thickness_um * UM_TO_CM))

    @model_validator(mode="after")
    def _dry_line_is_physical(self) -> Self:
        if (self.solid_asr() or 0) < 0:
            raise ValueError("has dry points whose line is below zero at its thickness")
        return self


class Layer(Validated):
    """Entered as an ASR, calculated from a thickness, or whatever remains."""

    name: str
    thickness_um: Positive | None = None
    thickness_stderr_um: NotNegative | None = None
    porosity: Fraction | None = None
    porosity_stderr: NotNegative | None = None
    tortuosity: Tortuosity | None = None
    conductivity_ms_cm: Positive | None = None
    conductivity_stderr_ms_cm: NotNegative | None = None
    asr_mohm_cm2: NotNegative | None = None
    stderr_mohm_cm2: NotNegative | None = _also("stderr_mohm_cm2", "asr_stderr_mohm_cm2")
    remainder: bool = False

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.thickness_um is not None) + (self.asr_mohm_cm2 is not None) + self.remainder != 1:
            raise ValueError("needs exactly one of a thickness, an ASR or the remainder mark")
        return self


class FullCell(Validated):
    high_frequency_asr_mohm_cm2: Positive | None = None
    high_frequency_stderr_mohm_cm2: NotNegative | None = None
    arc_asr_mohm_cm2: NotNegative | None = None
    arc_stderr_mohm_cm2: NotNegative | None = None
    polarization_asr_mohm_cm2: Positive | None = None
    polarization_stderr_mohm_cm2: NotNegative | None = None


class HalfCell(Validated):
    """What lies between one electrode's terminal and the reference electrode."""

    collector_ohm: NotNegative | None = None
    electrolyte_gap_um: Positive | None = None


class Supply(Validated):
    """The reactant stream, which sets the highest possible current."""

    concentration_m: Positive | None = None
    flow_ml_min: Positive | None = None


class Channel(Validated):
    """A laminar channel between two planar electrodes."""

    chemistry: Literal["H2-Br2"] = "H2-Br2"
    flow: Literal["poiseuille", "plug"] = "poiseuille"
    height_um: Annotated[float, Field(ge=1, le=1e5, strict=True)]
    length_cm: Annotated[float, Field(ge=1e-3, le=1e4, strict=True)]
    velocity_cm_s: Annotated[float, Field(ge=1e-4, le=1e4, strict=True)]
    catholyte_height_um: Positive
    bromine_m: Annotated[float, Field(ge=1e-4, le=20, strict=True)]
    acid_m: Annotated[float, Field(ge=1e-4, le=20, strict=True)]

    @model_validator(mode="after")
    def _catholyte_fits(self) -> Self:
        if self.catholyte_height_um >= self.height_um:
            raise ValueError("needs a catholyte height below the height of the channel")
        return self

    def flow_below(self, place: Floats) -> Floats:
        """The share of the flow between the cathode and this share of the height."""
        return place if self.flow == "plug" else place**2 * (3 - 2 * place)


class ZincBromine(Validated):
    """A static zinc–bromine cell. The defaults are those of Knehr et al. 2017."""

    salt_m: Positive = 1.86
    cell_volume_ml: Positive = 15.0
    electrode_volume_ml: Positive = 5.5
    porosity: Fraction = 0.45
    complexation_k: NotNegative = 35.0
    complexation_growth_m: Annotated[float, Field(ge=-10, le=10, strict=True)] = 0.15

    @model_validator(mode="after")
    def _electrode_fits(self) -> Self:
        if self.electrode_volume_ml >= self.cell_volume_ml:
            raise ValueError("needs an electrode volume below the volume of the cell")
        return self


class Cell(Validated):
    # A key of `cell_types`; None while it is not stated.
    type: str | None = None
    # In series, in a stack. Every ASR is that of one.
    cells: Annotated[int, Field(ge=1, le=10_000)] | None = None
    area_cm2: Positive | None = None
    area_stderr_cm2: NotNegative | None = None
    temperature_k: Annotated[float, Field(ge=150, le=2000, strict=True)] = 298.15
    conductivity_ms_cm: Positive | None = None
    conductivity_stderr_ms_cm: NotNegative | None = None
    electrode: Electrode = Field(default_factory=Electrode)
    layer: tuple[Layer, ...] = ()
    full_cell: FullCell = Field(default_factory=FullCell)
    positive: HalfCell = Field(default_factory=HalfCell)
    negative: HalfCell = Field(default_factory=HalfCell)
    supply: Supply = Field(default_factory=Supply)
    channel: Channel | None = None
    zinc_bromine: ZincBromine | None = None

    @field_validator("type")
    @classmethod
    def _is_a_known_type(cls, key: str | None) -> str | None:
        if key is not None and key not in cell_types():
            raise ValueError(f"must be {listed(cell_types(), 'or')}, not “{key}”")
        return key

    def lacks_area_for(self, spectrum: Spectrum) -> bool:
        """A battery, for one, needs none."""
        return self.asr_factor(spectrum) is None and type_named(self.type).has_area

    def asr_factor(self, spectrum: Spectrum) -> float | None:
        """What turns the spectrum's values into Ω·cm² of one cell; None while there is no area."""
        area = spectrum.asr_factor(self.area_cm2)
        return area and area / (self.cells or 1)

    def area_error(self, per_area: bool) -> float:
        """The area's standard error as a share of it. Data that come per area owe it nothing."""
        return 0.0 if per_area or not self.area_cm2 else (self.area_stderr_cm2 or 0) / self.area_cm2

    @model_validator(mode="after")
    def _has_one_remainder_at_most(self) -> Self:
        if sum(layer.remainder for layer in self.layer) > 1:
            raise ValueError("Only one layer can be the remainder")
        return self

    def liquid_asr(self) -> float | None:
        pores = self.electrode
        if not (pores.thickness_um and pores.porosity and self.conductivity_ms_cm):
            return None
        return float(
            soaked_asr(
                pores.thickness_um, self.conductivity_ms_cm, pores.porosity, pores.tortuosity
            )
        )
