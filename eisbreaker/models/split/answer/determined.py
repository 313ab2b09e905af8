"""Which of the values behind an automatic answer the data determine."""

from eisbreaker.models.circuits.tree import text_of
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.fitting.solver.statistics import LOOSE_EXPONENT, LOOSE_VALUE
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.split.auto.candidates import SERIES, Role, layout_of


def determined_parameters(fit: Fit, split: Split | None) -> tuple[str, ...]:
    circuit = fit.model.circuit
    roles = dict(zip(circuit.names, layout_of(circuit).roles, strict=True))
    # Auto holds the series resistance where a deep pore and a shallow one fit alike.
    is_open = any(role == SERIES and fit.status(name) == "fixed" for name, role in roles.items())
    is_electrode = not is_open and electrode_is_reaction(fit, split)
    return tuple(
        name
        for name, role in roles.items()
        if fit.status(name) == "cell"
        or ((is_electrode or role.part != "reaction") and _is_precise(fit, name, role))
    )


def _is_precise(fit: Fit, name: str, role: Role) -> bool:
    estimate = fit.parameters[name]
    limit = LOOSE_EXPONENT if role.quantity == "exponent" else LOOSE_VALUE * estimate.value
    return estimate.stderr <= limit


def electrode_is_reaction(fit: Fit, split: Split | None) -> bool:
    """Whether the arc that the model's electrode has taken is one of activation."""
    circuit = fit.model.circuit
    roles = dict(zip(circuit.names, layout_of(circuit).roles, strict=True))
    own = {text_of(b) for b in circuit.blocks if roles[b.names[0]].part == "reaction"}
    arcs = split.arcs if split else ()
    return any(each.arc.key in own and each.name.part == "activation" for each in arcs)
