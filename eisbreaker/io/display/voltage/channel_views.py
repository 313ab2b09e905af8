"""The channel models' results, as charts and tables."""

from collections.abc import Mapping, Sequence

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Chart, Map, Trace
from eisbreaker.io.display.plain.palette import BLUE, GREEN, GREY, INK, VERMILION, series_colour
from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.io.display.spectrum.fit_views import Facts, percent
from eisbreaker.io.display.voltage.polarization_views import DENSITY_AXIS, VOLTAGE_AXIS
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.cell.description import UM_TO_CM, Channel
from eisbreaker.models.channel.boundary_layer import BoundaryLayer
from eisbreaker.models.channel.nernst_planck import Solution
from eisbreaker.models.channel.prediction import PredictedCurve
from eisbreaker.models.voltage.logs.polarization import Polarization

# Field, then title and unit.
CHANNEL_INPUTS = {
    "height_um": ("Channel height", "µm"),
    "length_cm": ("Length", "cm"),
    "velocity_cm_s": ("Mean velocity", "cm/s"),
    "catholyte_height_um": ("Bromine stream", "µm"),
    "bromine_m": ("Bromine", "mol/L"),
    "acid_m": ("Acid (HBr)", "mol/L"),
}
FLOWS = {"poiseuille": "Poiseuille (open channel)", "plug": "Plug (porous filling)"}
_ALONG, _CURRENT = Axis("From the inlet (mm)"), "Current (mA/cm²)"
_ACROSS = "From the cathode (µm)"
_MAP_CELLS = 160


def channel_facts(channel: Channel) -> Facts:
    values = (
        (title, f"{getattr(channel, key):g} {unit}")
        for key, (title, unit) in CHANNEL_INPUTS.items()
    )
    return [("Flow", FLOWS[channel.flow]), *values]


def prediction_chart(
    predictions: Sequence[PredictedCurve], added_asr: float, measured: Polarization | None
) -> Chart:
    traces = [
        Trace(1e3 * p.current, p.cell_voltage(added_asr), "line", colour, p.title)
        for p, colour in zip(predictions, (GREEN, VERMILION), strict=False)
    ]
    if measured is not None:
        label = "Simulated data" if measured.simulated else "Measured"
        traces.append(Trace(1e3 * measured.density, measured.steps.voltage, "points", BLUE, label))
    return Chart("Predicted polarization", DENSITY_AXIS, VOLTAGE_AXIS, tuple(traces))


def prediction_table(
    model: BoundaryLayer, predictions: Sequence[PredictedCurve], added_asr: float
) -> Table:
    def figures(prediction: PredictedCurve) -> list[Value]:
        power = np.nan_to_num(prediction.current * prediction.cell_voltage(added_asr)).max()
        limit, known = float(f"{prediction.limit:.4g}"), np.isfinite(prediction.limit)
        return [
            Estimate(prediction.ocv, 0, "V"),
            Estimate(limit, 0, "A/cm²") if known else "not converged",
            Estimate(float(f"{power:.3g}"), 0, "W/cm²") if power > 0 else None,
            percent(float(model.utilisation(np.array(limit)))) if known else None,
        ]

    names = ("Open-circuit voltage", "Limiting current", "Peak power", "Bromine used at the limit")
    rows = list(zip(names, *map(figures, predictions), strict=True))
    return Table(
        "Prediction", ("Quantity", *(prediction.title for prediction in predictions)), rows
    )


def points_table(prediction: PredictedCurve, added_asr: float) -> Table:
    columns = {"Voltage (V)": prediction.voltage, _CURRENT: 1e3 * prediction.current}
    if added_asr:
        columns["With the added ASR (V)"] = prediction.cell_voltage(added_asr)
    return Table.of_columns(f"Points, {prediction.title}", columns)


def _along(
    title: str, label: str, x_cm: Floats, curves: Mapping[str, Floats], scale: float
) -> Chart:
    """Leaves out the first hundredth, where the current is singular."""
    shown = x_cm >= 0.01 * x_cm[-1]
    traces = (
        Trace(10 * x_cm[shown], scale * y[shown], "line", series_colour(k), name)
        for k, (name, y) in enumerate(curves.items())
    )
    return Chart(title, _ALONG, Axis(label), tuple(traces))


def boundary_layer_charts(
    model: BoundaryLayer, curve: PredictedCurve, voltage: float, added_asr: float
) -> list[Chart]:
    profile, at = model.profile(voltage), f" at {voltage:g} V"
    x, charging = profile.x, voltage > model.ocv
    limit = model.local_limit(x, charging) * (-1 if charging else 1)
    mean = np.full(x.size, model.current(np.array([voltage]))[0])
    currents = {"Local": profile.current, "Local limit": limit, "Mean": mean}
    losses = {"Ohmic": profile.ohmic, "Concentration": profile.concentration}
    mixed = model.stream + np.r_[model.mixing_layer(x), np.nan, -model.mixing_layer(x)]
    layers = (
        Trace(10 * x, model.depletion_layer(x) / UM_TO_CM, "line", BLUE, "Depletion"),
        Trace(10 * np.r_[x, np.nan, x], mixed / UM_TO_CM, "line", VERMILION, "Mixing"),
        Trace(
            10 * x[[0, -1]], np.full(2, model.stream / UM_TO_CM), "dashed", GREY, "Bromine stream"
        ),
    )
    across = Axis(_ACROSS, limits=(0, model.channel.height_um))
    return [
        _along("Current" + at, _CURRENT, x, currents, 1e3),
        _along("Losses" + at, "Loss (mV)", x, losses, 1e3),
        Chart("Layers at the limit", _ALONG, across, layers),
        _trade_off_chart(model, curve, added_asr),
    ]


def _trade_off_chart(model: BoundaryLayer, curve: PredictedCurve, added_asr: float) -> Chart:
    """Slower flow uses more of the bromine and gives less power."""
    speeds = model.channel.velocity_cm_s * np.geomspace(0.03, 30, 13)
    used, power = model.at_peak_power(
        speeds, curve.voltage[curve.voltage < curve.ocv][::2], added_asr
    )
    possible = used <= 1
    middle = slice(speeds.size // 2, speeds.size // 2 + 1)
    traces = (
        Trace(100 * used[possible], 1e3 * power[possible], "line", GREEN, "As the flow changes"),
        Trace(100 * used[middle], 1e3 * power[middle], "points", INK, "This flow"),
    )
    return Chart(
        "Peak power against utilisation", Axis("Bromine used (%)"), Axis("Power (mW/cm²)"), traces
    )


def solution_charts(solution: Solution) -> list[Chart]:
    x, at = solution.x, f" at {solution.voltage:g} V"
    currents = {"Total": solution.current, **solution.carried}
    return [
        _along("Current carried" + at, _CURRENT, x, currents, 1e3),
        _along("Losses" + at, "Loss (mV)", x, solution.losses, 1e3),
        _along("Flux into the cathode", "Flux (µmol/cm²/s)", x, solution.cathode_flux, 1e6),
    ]


def concentration_maps(solution: Solution) -> list[Chart]:
    x, y = (
        end * (np.arange(_MAP_CELLS) + 0.5) / _MAP_CELLS for end in (solution.x[-1], solution.y[-1])
    )
    charts = []
    for name, c in solution.concentration.items():
        across = np.array([np.interp(y, solution.y, station) for station in c])
        even = np.array([np.interp(x, solution.x, line) for line in across.T])
        grid = Map(even, 10 * solution.x[-1], solution.y[-1] / UM_TO_CM, "mol/L")
        charts.append(Chart(f"{name} at {solution.voltage:g} V", _ALONG, Axis(_ACROSS), map=grid))
    return charts


def crossover_sentence(solution: Solution) -> str:
    share = "less than 0.01%" if solution.crossover < 1e-4 else percent(solution.crossover)
    return (
        f"At {solution.voltage:g} V the Nernst–Planck mean current is "
        f"{1e3 * solution.mean_current:.4g} "
        f"mA/cm². Crossover: by the outlet, the bromine at the anode is {share} of the catholyte's."
    )
