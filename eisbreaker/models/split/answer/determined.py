"""Which of the values behind an automatic answer the data determine."""

from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.porous import electrode_quantities
from eisbreaker.models.circuits.tree import text_of
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.fitting.solver.statistics import LOOSE_EXPONENT, LOOSE_VALUE
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.split.choosing.candidates import SERIES, ParameterRole, layout_of

# These rest on how the pore's resistance is shared between solid and liquid.
_NEED_BOTH_RAILS = (
    "external_asr_mohm_cm2",
    "high_frequency_asr_mohm_cm2",
    "solid_dc_asr_mohm_cm2",
    "liquid_dc_asr_mohm_cm2",
)


def determined_quantities(fit: Fit, cell: Cell, split: Split | None) -> dict[str, Estimate]:
    """Those of the porous electrode. Unless it was asked for, a free pore only fits the shape."""
    if not fit.automatic:
        return electrode_quantities(fit, cell)
    if (fit.is_wholly_automatic and not fit.held) or not _is_electrode(fit, split):
        return {}
    return {
        key: estimate
        for key, estimate in electrode_quantities(fit, cell).items()
        if fit.has_cell_rails
        or (key not in _NEED_BOTH_RAILS and estimate.stderr <= LOOSE_VALUE * estimate.value)
    }


def determined_parameters(fit: Fit, split: Split | None) -> tuple[str, ...]:
    roles, is_electrode = _roles(fit), _is_electrode(fit, split)
    return tuple(
        name
        for name, role in roles.items()
        if fit.status(name) == "cell"
        or ((is_electrode or role.part != "reaction") and _is_precise(fit, name, role))
    )


def _is_precise(fit: Fit, name: str, role: ParameterRole) -> bool:
    estimate = fit.parameters[name]
    limit = LOOSE_EXPONENT if role.quantity == "exponent" else LOOSE_VALUE * estimate.value
    return estimate.stderr <= limit


def _roles(fit: Fit) -> dict[str, ParameterRole]:
    circuit = fit.model.circuit
    return dict(zip(circuit.names, layout_of(circuit).roles, strict=True))


def _is_electrode(fit: Fit, split: Split | None) -> bool:
    """Whether the model's electrode has an arc of activation, whose shape the data determine."""
    roles = _roles(fit)
    # Auto holds the series resistance where a deep pore and a shallow one fit alike.
    if any(role == SERIES and fit.status(name) == "fixed" for name, role in roles.items()):
        return False
    own = {text_of(b) for b in fit.model.circuit.blocks if roles[b.names[0]].part == "reaction"}
    arcs = split.arcs if split else ()
    return any(each.arc.key in own and each.name.part == "activation" for each in arcs)
