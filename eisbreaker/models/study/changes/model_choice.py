"""Changing an entry's model: who chooses the points, and what carries over."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.circuits.parser import numbered, parse_circuit
from eisbreaker.models.circuits.tree import Circuit, Group, Leaf, Node, text_of
from eisbreaker.models.diagnostics.points import chosen_mask, left_out
from eisbreaker.models.fitting.definitions.model import Model, Setting
from eisbreaker.models.fitting.fits.result import RAILS, Fit
from eisbreaker.models.study.changes.refitting import made_ordinary, mask_in_force
from eisbreaker.models.study.project.project import Entry

ModelEdit = Callable[[Model], Model]


def with_model(entry: Entry, model: Model) -> Entry:
    """An ordinary model gets the points in use, and an automatic one the user's own mask."""
    if model.is_auto == (entry.model is not None and entry.model.is_auto):
        return replace(entry, model=model)
    if model.is_auto:
        return replace(entry, model=model, mask=_without_autos(entry.spectrum, entry.mask))
    return replace(entry, model=model, mask=replace(mask_in_force(entry), kept=entry.mask.kept))


def _without_autos(spectrum: Spectrum, mask: Mask) -> Mask:
    """Less the points that Auto leaves out by itself, so that it gives its reasons again."""
    reasons = left_out(spectrum, Mask(mask.fmin, kept=mask.kept))
    strays = {point for each in reasons if each.cause != "cables" for point in each.points}
    own = Mask(mask.fmin, mask.fmax, mask.excluded - strays, kept=mask.kept)
    cables = {point for each in reasons for point in each.points}
    uncut = replace(own, fmax=None, excluded=own.excluded - cables)
    before, after = (chosen_mask(spectrum, each).used(spectrum) for each in (own, uncut))
    return uncut if np.array_equal(before, after) else own


def autos_fit(entry: Entry) -> Fit | None:
    """Auto's last choice for the entry's kind of model, though the mask or cell may be newer."""
    model, fit = entry.model, entry.fit
    if model is None or fit is None or not (model.is_auto and fit.automatic):
        return None
    return fit if model.kind in ("auto", fit.model.kind) else None


def editable_model(entry: Entry) -> Model | None:
    """The entry's own, or the one that Auto chose with its bounds. None while Auto is choosing."""
    if entry.model is None or not entry.model.is_auto:
        return entry.model
    return made_ordinary(entry).model if autos_fit(entry) else None


def with_switch(model: Model, name: str, on: bool) -> Model:
    """With the other options that this one needs or rules out."""
    alternatives = {"diffusion", "warburg"} if name in ("diffusion", "warburg") else {name}
    switches = (model.switches - alternatives) | ({name} if on else set())
    if "in-pore" in switches and not switches & {"diffusion", "arc-2"}:
        switches ^= {"diffusion"} if on else {"in-pore"}
    return Model(model.kind, switches=switches).with_choices_of(model)


def as_own(circuit: Circuit) -> Circuit:
    """A preset's circuit as a user would type it."""

    def nameless(node: Node) -> Node:
        if isinstance(node, Leaf):
            return Leaf(node.symbol, "" if node.own_names else node.name)
        return Group(node.parallel, tuple(map(nameless, node.children)))

    return parse_circuit(text_of(numbered(nameless(circuit.root))))


def own_model(fit: Fit) -> Model:
    """The fit's circuit as one of the user's own, which starts from its values."""
    circuit = as_own(fit.model.circuit)
    settings = {}
    for name, (was, estimate) in zip(circuit.names, fit.parameters.items(), strict=True):
        if was in RAILS and was in fit.held:
            # Two equal electrodes become one with twice the resistance.
            settings[name] = Setting(fixed=fit.model.copies * estimate.value)
        elif estimate.value > 0:
            settings[name] = Setting(start=estimate.value)
    return Model(text=circuit.text, settings=settings, weighting=fit.model.weighting)
