"""What the program can do about a finding, each as a change to one entry."""

from dataclasses import replace

import numpy as np

from eisbreaker.models.base.finding import Finding
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.base.thresholds import SAME_ARC
from eisbreaker.models.cell.losses import Part
from eisbreaker.models.fitting.definitions.presets import AUTO, with_switches
from eisbreaker.models.split.answer.naming import Assignment
from eisbreaker.models.study.changes.model_choice import with_model
from eisbreaker.models.study.project.project import Entry

_ADDED = {
    "inductance": "an inductor",
    "diffusion": "diffusion",
    "range-step": "the step to the model",
}


def button_title(finding: Finding) -> str:
    """Empty where only the bench can help."""
    return {
        "mask": "Mask these points" if finding.frequencies[1:] else "Mask this point",
        "unmask": "Use these points",
        "add": f"Add {_ADDED.get(finding.option, finding.option)}",
        "auto": "Use Auto",
        "assign": "Name this arc",
        "current": "Give the current",
    }.get(finding.action, "")


def remedied(entry: Entry, finding: Finding) -> Entry:
    spectrum, mask = entry.spectrum, entry.mask
    if finding.action == "mask":
        points = np.flatnonzero(np.isin(spectrum.frequency, finding.frequencies))
        return replace(entry, mask=mask.hiding(points.tolist()).tidied(spectrum))
    if finding.action == "unmask":
        return replace(entry, mask=mask.with_range(None, mask.fmax))
    if finding.action == "add" and entry.model is not None:
        return replace(entry, model=with_switches(entry.model, {finding.option}))
    if finding.action == "auto":
        # The range was chosen to suit the named model; single points were the user's judgement.
        return with_model(replace(entry, mask=Mask(excluded=mask.excluded)), AUTO)
    return entry


def with_arc_named(entry: Entry, tau: float, part: Part | None) -> Entry:
    """None hands the arc back to the program."""
    others = tuple(a for a in entry.assigned if abs(np.log(a.tau / tau)) > np.log(SAME_ARC) / 4)
    return replace(entry, assigned=(*others, Assignment(tau, part)) if part else others)
