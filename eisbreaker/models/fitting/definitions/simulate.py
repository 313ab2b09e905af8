"""A spectrum computed from typed values."""

from collections.abc import Mapping

import numpy as np

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import Source, Spectrum
from eisbreaker.models.base.wording import listed
from eisbreaker.models.fitting.definitions.model import Model, Setting

_POINTS_PER_DECADE = 10


def simulate(
    model: Model, values: Mapping[str, float | None], fmin: float = 0.01, fmax: float = 1e5
) -> Spectrum:
    names = model.circuit.names
    for name, value in values.items():
        # A setting checks the name and the range.
        Model(model.kind, model.text, model.switches, {name: Setting(fixed=value)})
    if missing := [model.label(name) for name in names if values.get(name) is None]:
        raise InputError(f"Give a value for {listed(missing)}.")
    if not 1e-9 <= fmin < fmax <= 1e12:
        raise InputError("The frequencies must run upward, between 1 nHz and 1 THz.")
    count = max(round(_POINTS_PER_DECADE * np.log10(fmax / fmin)), 1) + 1
    frequency = np.geomspace(fmax, fmin, count)
    z = model.circuit.impedance(np.array([values[name] for name in names]), frequency)
    if not np.isfinite(z).all():
        raise InputError("The circuit cannot be computed with these values: one may be zero.")
    metadata = {"Model": model.title} | {model.label(n): f"{values[n]:g}" for n in names}
    source = Source("Simulated", format="Simulation", metadata=metadata, simulated=True)
    return Spectrum(frequency, z, source)
