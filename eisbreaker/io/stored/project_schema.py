"""What project.json holds, in the current format version. docs/files.md describes it.

Changing this, or a class that it embeds, needs a new version, a migration and a fixture.
"""

from typing import Annotated, Any, Literal

from pydantic import Field

from eisbreaker.models.base.finding import Finding
from eisbreaker.models.base.spectrum import Mask, Source
from eisbreaker.models.base.validated import Validated
from eisbreaker.models.cell.breakdown import Side
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.levers import Case
from eisbreaker.models.channel.settings import PredictionSettings
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.fits.readings import PlausibleModels
from eisbreaker.models.split.answer.naming import Assignment
from eisbreaker.models.study.project.groupings import Groupings
from eisbreaker.models.study.project.project import Details, Unread
from eisbreaker.models.voltage.logs.record import Use

FORMAT, VERSION = "eisbreaker project", 3
Count = Annotated[int, Field(ge=0)]
# Where an array starts among the numbers of arrays.f64, and how many it has.
Span = tuple[Count, Count]


class StoredFit(Validated):
    mask: Mask
    model: Count
    held: dict[str, float]
    values: Span
    error_factor: Span
    bic: float
    findings: tuple[Finding, ...]
    shared: tuple[str, ...]
    provisional: bool
    intervals: dict[str, tuple[float | None, float | None]]
    automatic: bool = False
    survey: PlausibleModels | None = None
    has_former_names: bool = False


class StoredBlank(Validated):
    name: str
    source: Count
    frequency: Span
    z: Span
    # What is subtracted at each of the spectrum's points, which are stored as measured.
    series: Span


class StoredSpectrum(Validated):
    key: str
    name: str
    source: Count
    sweep: int
    channel: str
    area_normalised: bool
    frequency: Span
    z: Span
    harmonics: Span | None = None
    sidebands: Span | None = None
    measured_conditions: dict[str, float]
    conditions: dict[str, float]
    electrode: Side
    mask: Mask
    model: Count | None
    cell: Count | None
    fit: StoredFit | None
    failure: str
    row_names: dict[str, str]
    smoothing: float | None
    rows_from_peaks: bool
    assigned: tuple[Assignment, ...] = ()
    blank: StoredBlank | None = None
    cell_key: str = ""
    cases: tuple[Case, ...] = ()


class StoredLog(Validated):
    key: str
    name: str
    source: Count
    use: Use
    per_area: bool
    voltage: Span
    current: Span
    time: Span | None
    counter: Span | None
    step: Span | None
    region_a: tuple[float, float] | None
    reference_drift_v: float
    ohmic_asr_mohm_cm2: float | None = None
    reversible_v: float | None = None
    tafel_region_a: tuple[float, float] | None = None
    cell: Count | None = None
    cell_key: str = ""


class StoredProject(Validated):
    format: Literal["eisbreaker project"]
    version: int
    written_by: str
    details: Details
    # Spectra and logs refer to these three lists by position. The first cell is the project's.
    sources: list[Source]
    models: list[Model]
    cells: Annotated[list[Cell], Field(min_length=1)]
    spectra: list[StoredSpectrum]
    logs: list[StoredLog]
    condition_names: tuple[str, ...]
    full_cell_key: str | None
    slope_key: str | None
    stack_key: str | None
    stack_current_ma: float | None
    prediction: PredictionSettings
    unread: tuple[Unread, ...]
    groupings: Groupings = Field(default_factory=Groupings)


def migrated(content: dict[str, Any]) -> dict[str, Any]:
    """Brings an older project's JSON to this format, in place. The schema names any damage."""
    if content.get("version") in (1, 2) and isinstance(content.get("spectra"), list):
        for spectrum in content["spectra"]:
            if isinstance(spectrum, dict) and isinstance(fit := spectrum.get("fit"), dict):
                _warnings_to_findings(fit)
                fit["has_former_names"] = True
    return content


def _warnings_to_findings(fit: dict[str, Any]) -> None:
    warnings, names = fit.pop("warnings", None), fit.pop("doubtful", [])
    if isinstance(warnings, list):
        finding = {"kind": "stored warning", "severity": "warning", "parameters": names}
        fit["findings"] = [finding | {"sentence": text} for text in warnings]
