"""One circuit for several spectra, so that their parameters mean the same."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.progress import Progress, no_progress, reporting
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.choosing.candidates import NUISANCE, core_of
from eisbreaker.models.split.choosing.choice import common_circuit, fit_auto
from eisbreaker.models.study.changes.refitting import current_fit
from eisbreaker.models.study.project.project import Entry, Project

# Slowest frequencies within this factor see the same processes.
_SAME_END = 1.5


def _free_fit(project: Project, entry: Entry) -> Fit | None:
    """Its final fit, if Auto was free to choose its circuit and has found a cell."""
    fit = current_fit(entry, project.cell_of(entry))
    if fit is None or fit.provisional or entry.model is None or entry.model.names_its_circuit:
        return None
    return fit if fit.automatic and fit.plausible and not fit.plausible.flaw else None


def disagreeing(project: Project, keys: Collection[str]) -> Iterator[list[Entry]]:
    """The groups of repeats with one of these keys for which Auto has chosen several circuits."""
    for group in project.groupings.repeats:
        if not any(key in keys for key in group):
            continue
        entries = [project.by_key[key] for key in group]
        models = [entry.fit.model for entry in entries if entry.fit]
        if len({(model.kind, model.text, model.switches - NUISANCE) for model in models}) < 2:
            continue
        fits = {entry: fit for entry in entries if (fit := _free_fit(project, entry))}
        ends = {e: float(fit.spectrum.frequency[fit.used].min()) for e, fit in fits.items()}
        slowest = min(ends, key=ends.__getitem__, default=None)
        alike = [
            e
            for e in fits
            if slowest and e.model == slowest.model and ends[e] < _SAME_END * ends[slowest]
        ]
        plausibles = [plausible for e in alike if (plausible := fits[e].plausible)]
        # Stored fits stay as they are until one of them is made anew.
        is_new = any(plausible.asked and not plausible.is_common for plausible in plausibles)
        if is_new and len({core_of(fits[e].model).name for e in alike}) > 1:
            yield alike


def agreeing(
    project: Project, keys: Collection[str], progress: Progress = no_progress
) -> dict[str, Entry]:
    """New fits for the repeats of these spectra, where Auto has chosen several circuits."""
    groups = disagreeing(project, keys)
    return {entry.key: entry for repeats in groups for entry in _agreed(repeats, progress)}


def _agreed(repeats: Sequence[Entry], progress: Progress) -> list[Entry]:
    """Each with the circuit that suits all best. One that it cannot describe keeps its own."""
    fits = [entry.fit for entry in repeats if entry.fit]
    with suppress(InputError), faults_contained():
        circuit = common_circuit(fits, progress)
        fits = [_with_circuit(fit, circuit) for fit in reporting(fits, progress)]
    return [
        replace(
            entry,
            fit=replace(fit, plausible=fit.plausible and replace(fit.plausible, is_common=True)),
        )
        for entry, fit in zip(repeats, fits, strict=True)
    ]


def _with_circuit(fit: Fit, circuit: Model) -> Fit:
    if fit.plausible is None or core_of(fit.model) == core_of(circuit):
        return fit
    with suppress(InputError), faults_contained():
        new = fit_auto(fit.spectrum, fit.asked_mask, circuit, fit.plausible.facts)
        if new.plausible and new.rms < 2 * fit.plausible.rms:
            return replace(
                new, plausible=replace(new.plausible, asked=fit.plausible.asked or "auto")
            )
    return fit


def with_one_circuit(
    project: Project, keys: Sequence[str], progress: Progress = no_progress
) -> Project:
    """These spectra get, as their model, the one of Auto's circuits that suits all best."""
    fits = [fit for key in keys if (fit := _free_fit(project, project.by_key[key]))]
    if not fits:
        return project
    circuit = common_circuit(fits, progress)
    return project.changing(keys, lambda entry: replace(entry, model=circuit))
