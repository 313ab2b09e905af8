"""A DC measurement in a project, with the user's choices about it."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import Source, new_key
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.voltage.logs.gitt import gitt_of
from eisbreaker.models.voltage.logs.log import Log
from eisbreaker.models.voltage.logs.polarization import Polarization, polarization_of

Use = Literal["polarization", "gitt"]


@dataclass(frozen=True, eq=False)
class DcEntry:
    log: Log
    name: str
    use: Use
    key: str = field(default_factory=new_key)
    # The linear region as currents, so that it keeps its points when the area is corrected.
    region_a: tuple[float, float] | None = None
    reference_drift_v: float = 0.0
    # For the losses under load; None leaves each to the program. The region has no sign.
    ohmic_asr_mohm_cm2: float | None = None
    reversible_v: float | None = None
    tafel_region_a: tuple[float, float] | None = None
    # As a spectrum's.
    cell: Cell | None = None
    cell_key: str = ""

    def __post_init__(self) -> None:
        if not 0 <= (self.ohmic_asr_mohm_cm2 or 0) < 1e12:
            raise InputError("The ohmic ASR must be a finite number that is not negative.")
        if not abs(self.reversible_v or 0) < 1e6:
            raise InputError("The reversible voltage must be a finite number of volts.")

    @property
    def source(self) -> Source:
        return self.log.source

    def polarization(self, cell: Cell) -> Polarization:
        """Of a stack, that of its mean cell, as the spectra's values are."""
        log = _of_one_cell(self.log, cell.cells) if cell.cells else self.log
        return polarization_of(log, cell.area_cm2, self.region_a)


@lru_cache(maxsize=8)
def _of_one_cell(log: Log, cells: int) -> Log:
    return log if cells == 1 else replace(log, voltage=log.voltage / cells, counter=None)


def dc_entry_for(log: Log) -> DcEntry:
    """Pulses that repeat one or two currents are GITT; anything else is a polarization curve."""
    use: Use = "gitt" if _is_pulsed(log) else "polarization"
    return DcEntry(log, log.source.stem or "Log", use)


def _is_pulsed(log: Log) -> bool:
    try:
        # The drift is spelt out so that the views find this result in the cache.
        currents = np.abs([pulse.current for pulse in gitt_of(log, 0.0).pulses])
    except InputError:
        return False
    if currents.size > 2 and np.unique(np.log(currents).round(1)).size <= currents.size / 2:
        return True
    flowing = np.abs(log.current[np.abs(log.current) > 0.02 * np.abs(log.current).max()])
    return bool(np.mean(np.abs(flowing / np.median(flowing) - 1) < 0.03) > 0.5)
