"""The spectrum that a changed cell would have."""

from collections.abc import Mapping

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Floats
from eisbreaker.models.cell.levers import LeverChange
from eisbreaker.models.circuits.arcs import relaxations
from eisbreaker.models.fitting.fits.readings import OPEN_END
from eisbreaker.models.study.analysis.arc_curves import terms_of
from eisbreaker.models.study.what_if.scope import Scope


def predicted_spectrum(
    scope: Scope, changes: Mapping[str, LeverChange], frequency: Floats
) -> Complexes:
    """In the spectrum's own ohms. A part that is scaled whole keeps its time constants."""
    model, analysis, factors = scope.model, scope.analysis, scope.model.factors_of(changes)
    fit, split = analysis.fit, analysis.split
    assert fit is not None and split is not None and analysis.area_cm2 is not None
    circuit, values, ohmic = fit.model.circuit, fit.values, split.parts["ohmic"].value
    parts = {each.arc.key: each.name.part for each in split.arcs}
    if model.pores is not None:
        old, new = model.pores, model.pores.changed(factors)
        thickness = float(factors["thickness"][0]) if "thickness" in factors else 1.0
        reacting = new.faradaic[0] / old.faradaic[0]
        ratios = {
            "R_liquid": new.liquid[0] / old.liquid[0],
            "R_solid": new.solid[0] / (old.solid[0] or 1.0),
            "R_faradaic": reacting,
            "R_other": factors["other_electrode"][0] if "other_electrode" in factors else 1.0,
            "C_dl": thickness,
            "Q": thickness,
        }
        pore = next(leaf for leaf in circuit.leaves if leaf.name == "Electrode")
        for key in (inner.key for inner in relaxations(pore)[:-1]):
            ratios[key] = reacting if parts.get(key) == "activation" else 1 / thickness
        values = values * [ratios.get(name, 1.0) for name in circuit.names]
        ohmic += float(new.parts()[0][0] - old.parts()[0][0])
    # Nothing says which of a full cell's layers lie within a half cell's series resistance.
    layers = 0.0 if scope.is_full_cell else float(model.layer_change(factors)[0])
    shift = (ohmic + layers) * float(model.scale_of("ohmic", factors)[0]) - ohmic
    z = circuit.impedance(values, frequency) + shift / (1e3 * analysis.area_cm2)
    for term in terms_of(circuit, values):
        part = parts.get(term.key, parts.get(OPEN_END)) if relaxations(term.block) else None
        if part is not None and (scale := float(model.scale_of(part, factors)[0])) != 1:
            z = z + (scale - 1) * term.impedance(frequency)
    return np.asarray(z)
