"""Work on many spectra at once, such as a plot or a report, that a fault in one must not cost."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from eisbreaker.models.base.errors import InputError, OwnFaultError, faults_contained
from eisbreaker.models.study.project.project import Entry

_Result = TypeVar("_Result")


def sparing(
    entries: Sequence[Entry],
    work: Callable[[Sequence[Entry]], _Result],
    again: Callable[[Sequence[Entry], list[str]], _Result] | None = None,
) -> tuple[_Result, list[str]]:
    """After a fault, the work is done again without those that also fail alone.

    Returns a sentence on each of them too. The work must be safe to repeat.
    Work that quotes those sentences gives `again`, which is told them.
    """
    try:
        with faults_contained():
            return work(entries), []
    except OwnFaultError as error:
        if len(entries) == 1:
            raise OwnFaultError(f"“{entries[0].name}”: {error}") from None
        tried = [(entry, _fault_in(entry, work)) for entry in entries]
        kept = [entry for entry, fault in tried if not fault]
        if len(kept) in (0, len(entries)):
            raise
    lost = [f"Left out: “{entry.name}”. {fault}" for entry, fault in tried if fault]
    with faults_contained():
        return again(kept, lost) if again else work(kept), lost


def _fault_in(entry: Entry, work: Callable[[Sequence[Entry]], object]) -> str:
    try:
        with faults_contained():
            work([entry])
    except InputError as error:
        return str(error) if isinstance(error, OwnFaultError) else ""
    return ""
