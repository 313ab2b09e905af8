"""Whether a fit determines the porous electrode, and how closely."""

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.constants import thermal_voltage
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.losses import PARTS, Part
from eisbreaker.models.circuits.arcs import arc_resistances, relaxations
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.splitting import circumstances_of

NONE_SEEN = "The spectrum shows none."


def why_no_electrode(analysis: Analysis, fit: Fit, split: Split) -> str:
    """What would let the data determine the electrode; empty where they do."""
    if split.type.endless == "blocking":
        return NONE_SEEN
    cell, pores = analysis.cell, analysis.cell.electrode
    wanted = {
        "the electrode's thickness": pores.thickness_um,
        "its porosity" if pores.thickness_um is None else "the porosity": pores.porosity,
        "the dry ASR": pores.solid_asr(),
        "the electrolyte's conductivity": cell.conductivity_ms_cm,
    }
    if missing := [name for name, value in wanted.items() if value is None]:
        return f"Enter {listed(missing)} under Cell."
    if fit.model.kind != "porous" or not fit.has_cell_rails:
        return "Fit the model Porous, with its rails taken from the cell."
    arc = next((each for each in split.arcs if each.arc.key == "Electrode"), None)
    if arc is None or arc.name.part != "activation" or not analysis.electrode:
        return (
            "The spectrum shows no closed arc of the electrode's reaction. "
            "Measure over a wider band, and check the cell's values."
        )
    amperes = circumstances_of(analysis.entry, fit, cell).current
    if amperes is None and split.type.usual_load_a_cm2:
        return "Such a cell is mostly measured under load. Enter its current, or 0 at open circuit."
    # Butler–Volmer: i·Rct climbs to RT/αF, and has left the straight line at a quarter of that.
    volts = abs(amperes or 0.0) * arc.arc.resistance / fit.model.copies
    if volts > thermal_voltage(cell.temperature_k) / 2:
        return (
            "At this current Tafel's law sets the reaction's resistance, and not a·i₀. "
            "Measure a spectrum at open circuit."
        )
    return ""


def electrode_arcs(fit: Fit, split: Split) -> tuple[Amount, Amount]:
    """The electrode's arc and the transport in its pores, as far as the models differ."""
    scale = split.scale
    activation, transport = split.parts["activation"], split.parts["transport"]
    pore = next(leaf for leaf in fit.model.circuit.leaves if leaf.name == "Electrode")
    values = dict(zip(fit.model.circuit.names, fit.values.tolist(), strict=True))
    parts = {each.arc.key: each.name.part for each in split.arcs}
    sizes = zip(relaxations(pore), arc_resistances(pore, values)[1:], strict=True)
    own: dict[Part, float] = dict.fromkeys(PARTS, 0.0)
    for relaxation, size in sizes:
        own[parts.get(relaxation.key, "transport")] += scale * size
    arc = min(own["activation"], activation.value)
    inside = min(own["transport"], transport.value)
    # An arc that the model gives to no electrode may be this one's too.
    other = scale * values.get("R_other", 0.0)
    most = max((activation.high or activation.value) - other, arc)
    least = max(arc - (activation.value - activation.low), 1e-3 * arc)
    # The key of an arc inside the pores is its parameter's name.
    readings = fit.plausible.readings if fit.plausible else ()
    by_model = [sum(a.resistance for a in r.arcs if a.key.startswith("R_")) for r in readings]
    ends = [inside, *(min(scale * max(each, 0), transport.value) for each in by_model)]
    return Amount(arc, least, most), Amount(inside, min(ends), max(ends))
