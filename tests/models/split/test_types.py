"""Simulated cells of every type, whose true parts are known."""

from dataclasses import replace

import numpy as np
import pytest
from untidy import FlowCell, analysed, holds, kinds, measured, values

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import CURRENT, Source
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.types import cell_types
from eisbreaker.models.split.answer.wording import advice, headline
from eisbreaker.models.study.changes.cells import proposed_type
from eisbreaker.models.study.project.project import Entry

F = np.geomspace(1e5, 0.01, 64)
S = 2j * np.pi * F


def arc(r, hertz, alpha=0.9):
    return r / (1 + (1j * F / hertz) ** alpha)


def layer(r, tau):
    root = np.sqrt(S * tau)
    return r * (1 - np.exp(-2 * root)) / (1 + np.exp(-2 * root)) / root


def pore(liquid, wall):
    """A ladder of slices, unlike the program's formula."""
    slices = 200
    z = slices / wall
    for _ in range(slices - 1):
        z = 1 / (wall / slices + 1 / (z + liquid / slices))
    return z + liquid / slices / 2


# Each gives the spectrum in Ω·cm², its three parts, and the current density.
def flow(draw):
    cell = replace(FlowCell(), reaction=draw(0.02, 0.06), transport_s=draw(1, 5))
    return 5 * cell.impedance(F), cell.truth / 1e3, None


def fuel_cell(draw):
    j, ohmic, liquid, gas = draw(0.3, 1.2), draw(0.04, 0.1), draw(0.03, 0.1), draw(0.04, 0.15)
    z = ohmic + pore(liquid, j / 0.04 + 0.02 * S) + layer(gas, draw(0.05, 0.2))
    return z, (ohmic, pore(liquid, j / 0.04), gas), j


def electrolyser(draw):
    j, ohmic, liquid = draw(0.02, 0.5), draw(0.1, 0.2), draw(0.03, 0.1)
    z = ohmic + pore(liquid, j / 0.025 + draw(0.05, 0.4) * S**0.92)
    return z, (ohmic, pore(liquid, j / 0.025), 0), j


def solid_oxide(draw):
    ohmic, anode, cathode, gas = draw(0.1, 0.2), draw(0.03, 0.1), draw(0.03, 0.1), draw(0.08, 0.2)
    z = ohmic + arc(anode, draw(4e3, 9e3)) + arc(cathode, draw(150, 400)) + arc(gas, draw(1, 8), 1)
    return z, (ohmic, anode + cathode, gas), draw(0.2, 0.5)


def battery(draw):
    ohmic, film, transfer = draw(10, 20), draw(3, 6), draw(5, 30)
    z = ohmic + arc(film, draw(500, 1500)) + arc(transfer, draw(5, 20)) + draw(1, 3) / np.sqrt(S)
    return z, (ohmic, film + transfer, 0), None


def blocking(draw):
    ohmic, liquid = draw(0.04, 0.1), draw(0.1, 0.4)
    return ohmic + pore(liquid, draw(0.02, 0.1) * S**0.98), (ohmic, liquid / 3, 0), None


def electrode(draw):
    ohmic, transfer, diffusion = draw(2, 8), draw(3, 15), draw(8, 25)
    z = ohmic + 1 / (1 / (transfer + layer(diffusion, draw(0.3, 2))) + 3e-5 * S)
    return z, (ohmic, transfer, diffusion), None


MAKERS = (flow, fuel_cell, electrolyser, solid_oxide, battery, blocking, electrode)
SIMULATED = {make.__name__.replace("_", "-"): make for make in MAKERS}


def simulated(key, seed=0):
    rng = np.random.default_rng(seed)
    z, truth, j = SIMULATED[key](lambda low, high: np.exp(rng.uniform(*np.log([low, high]))))
    conditions = {CURRENT: 1e3 * j * 4} if j else {}
    return measured(z / 4, F, 0.002, seed=seed, conditions=conditions), 1e3 * np.array(truth)


@pytest.mark.parametrize("key", cell_types())
def test_the_ranges_of_every_type_hold_the_truth_and_say_something(key):
    held, widths, wrong = [], [], 0
    for seed in range(6):
        spectrum, truth = simulated(key, seed)
        split = analysed(spectrum, cell=Cell(type=key, area_cm2=4)).split
        held += holds(split, truth)
        widths.append(split.width)
        untold = analysed(spectrum, cell=Cell(area_cm2=4)).split
        slack = 0.05 * truth.sum()
        pairs = zip(untold.parts.values(), truth, strict=True)
        wrong += any(not a.low - slack <= x <= (a.high or np.inf) + slack for a, x in pairs)
    assert np.mean(held) >= 0.9 and np.median(widths) < 0.1 and not wrong


def one_arc(asr, **fields):
    spectrum = measured((0.06 + asr / (1 + S * asr * 0.02)) / 25, F, **fields)
    return analysed(spectrum, cell=Cell(type="fuel-cell", area_cm2=25))


def test_tafels_law_divides_an_arc_that_is_too_large_for_the_reaction():
    analysis = one_arc(0.5, conditions={CURRENT: 25e3})
    activation = analysis.split.parts["activation"]
    assert analysis.split.largest == "transport" and "air" in advice(analysis.split)
    # RT/F and 0.12 V, over 1 A/cm².
    assert (activation.low, activation.value) == pytest.approx((25.7, 120), rel=0.05)
    assert one_arc(0.5, conditions={CURRENT: 2.5e3}).split.largest == "activation"


def test_the_current_is_asked_for_only_where_it_would_change_the_answer():
    assert kinds(one_arc(0.5)) == ["no current"] and not kinds(one_arc(0.08))
    assert not kinds(one_arc(0.5, conditions={CURRENT: 0.0}))


@pytest.mark.parametrize(
    ("name", "value", "largest"),
    [
        ("Current (A)", 25, "transport"),
        ("j / A/cm2", 1, "transport"),
        ("current [mA]", 25, "activation"),
        ("Limiting current (A)", 25, None),
    ],
)
def test_a_typed_current_counts_in_its_own_unit(name, value, largest):
    assert one_arc(0.5, conditions={name: value}).split.largest == largest


def test_a_stack_gives_the_values_of_one_cell():
    spectrum, _ = simulated("fuel-cell")
    one = analysed(spectrum, cell=Cell(type="fuel-cell", area_cm2=4))
    stack = analysed(replace(spectrum, z=10 * spectrum.z), cell=one.cell.changed(cells=10))
    assert values(stack.split) == pytest.approx(values(one.split), rel=1e-3)
    assert stack.breakdown.total.value == pytest.approx(one.split.total.value, rel=1e-3)


def test_a_fuel_cells_pores_are_a_row_inside_activation():
    z = (0.05 + pore(0.15, 1 / 0.15 + 0.02 * S)) / 4
    spectrum = measured(z, F, conditions={CURRENT: 1e3})
    analysis = analysed(spectrum, cell=Cell(type="fuel-cell", area_cm2=4))
    rows = {row.key: row.asr.value for row in analysis.breakdown.rows}
    assert analysis.quantities["pore_asr"].amount.value == pytest.approx(150, rel=0.05)
    assert rows["pores"] == pytest.approx(1e3 * pore(0.15, 1 / 0.15) - 150, rel=0.05)
    assert rows["pores"] + rows["activation"] == pytest.approx(values(analysis.split)[1])


def test_a_battery_needs_no_area_and_none_changes_its_names():
    spectrum, truth = simulated("battery")
    for area in (None, 0.01, 1e4):
        analysis = analysed(spectrum, cell=Cell(type="battery", area_cm2=area))
        answer = analysis.answer
        assert values(answer) / answer.scale == pytest.approx(truth / 4e3, rel=0.03)
        assert answer.largest is None and analysis.grade == "good" and "flow" not in advice(answer)
        assert ("cm²" in headline(answer)) == bool(area)


def test_a_batterys_slow_arc_is_no_part_of_its_tail_whatever_its_shape():
    z = 0.11 + arc(0.011, 140, 0.7) + layer(0.018, 0.3) + arc(0.04, 0.003)
    answer = analysed(measured(z, F), cell=Cell(type="battery")).answer
    assert answer.parts["activation"].value == pytest.approx(29, rel=0.1)


def test_porous_keeps_the_pores_third_where_nothing_reacts():
    spectrum = measured(0.1 + pore(0.3, 0.9 * S**0.98), F)
    analysis = analysed(spectrum, "porous+auto", cell=Cell(type="blocking"))
    assert values(analysis.answer) == pytest.approx([100, 100, 0], rel=0.03)
    assert not analysis.waits_for_area


def test_plain_arcs_with_a_slow_end_of_three_processes_are_not_taken_for_a_deep_pore():
    fast = arc(0.062, 7e3, 0.68) + arc(0.015, 2.5e3, 0.95)
    z = 0.0825 + 2e-8 * S + fast + layer(0.007, 0.17) + arc(0.063, 0.11, 1) + arc(0.008, 0.017, 1)
    spectrum, cell = measured(z, F), Cell(type="flow", area_cm2=1)
    ohmic = analysed(spectrum, cell=cell).split.parts["ohmic"]
    assert ohmic.low < 82.5 < ohmic.high
    porous = analysed(spectrum, "porous+auto", cell=cell)
    reaction, arcs = porous.quantities["reaction_asr"].amount, porous.split.parts["activation"]
    assert "R_faradaic" in porous.listed_parameters
    assert reaction.half_width / reaction.value >= arcs.half_width / arcs.value


@pytest.mark.parametrize("switch", ["free-rails+arc-3", "second-arc"])
def test_a_switch_that_only_a_pore_has_is_not_asked_of_the_plain_arcs(switch):
    slow = arc(0.1, 30, 1) + arc(0.1, 2, 1) + layer(0.1, 20.0)
    spectrum = measured(0.1 + pore(0.3, 10 + 2e-3 * S) + slow, F)
    model = f"porous+cpe+diffusion+arc-2+{switch}+auto"
    split = analysed(spectrum, model, cell=Cell(type="flow", area_cm2=1)).split
    assert split.total.value == pytest.approx(400 + 1e3 * pore(0.3, 10), 0.02)


def test_a_blocking_electrode_gives_its_tortuosity_and_a_pellet_its_conductivity():
    # τ·l/(p·σ) for τ = 3, 100 µm, p = 0.4 and 10 mS/cm.
    pores = measured((1 + pore(7.5, 2e-3 * S)) / 4, F)
    described = {"conductivity_ms_cm": 10.0, "electrode": {"thickness_um": 100.0, "porosity": 0.4}}
    cell = Cell.checked({"type": "blocking", "area_cm2": 4.0} | described)
    assert analysed(pores, cell=cell).quantities["tortuosity"].amount.value == pytest.approx(
        3, 0.03
    )
    pellet = measured(1 / (1 / 500 + 1e-8 * S) + 1 / (2e-5 * S**0.9), F)
    cell = Cell.checked({"type": "blocking", "area_cm2": 1.0, "electrode": {"thickness_um": 1e3}})
    assert analysed(pellet, cell=cell).quantities["conductivity"].amount.value == pytest.approx(
        0.1 / 500, rel=0.02
    )


def test_an_electrode_gives_its_double_layer_and_exchange_current():
    spectrum = measured((5 + 1 / (1 / (20 + layer(30, 1)) + 3e-5 * S)) / 0.2, F)
    found = analysed(spectrum, cell=Cell(type="electrode", area_cm2=0.2)).quantities
    assert found["double_layer"].amount.low < 3e-5 < found["double_layer"].amount.high < 4e-5
    assert found["exchange_current"].amount.value == pytest.approx(0.025693 / 20, rel=0.03)


@pytest.mark.parametrize("end", [slice(0, 9), slice(-3, None)])
def test_an_end_that_scatters_is_left_out_and_costs_no_grade(end):
    spectrum, truth = simulated("fuel-cell")
    z, rng = spectrum.z.copy(), np.random.default_rng(3)
    z[end] *= 1 + 0.6 * (rng.normal(size=(z[end].size, 2)) @ (1, 1j))
    analysis = analysed(replace(spectrum, z=z), cell=Cell(type="fuel-cell", area_cm2=4))
    assert analysis.grade == "good" and not analysis.used[end].any()
    assert all(holds(analysis.split, truth))


@pytest.mark.parametrize(
    ("key", "name"),
    [("battery", "a"), ("blocking", "a"), ("flow", "a"), ("solid-oxide", "cell3_750C")],
)
def test_the_type_is_proposed_from_the_spectrum_and_the_file(key, name):
    spectrum = replace(simulated(key)[0], source=Source(f"{name}.csv"))
    assert proposed_type(Entry(spectrum, name)).key == key


def test_an_unknown_type_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r"type must be battery, .* not “redox”"):
        Cell.checked({"type": "redox"})


def test_a_large_arc_behind_the_double_layer_has_the_top_that_the_plot_shows():
    z = 0.03 + 1 / (1 / (0.001 + layer(0.7, 0.06)) + 0.3 * S)
    arcs = analysed(measured(z, F, 0.0005), "randles+diffusion").split.arcs
    widest = max(arcs, key=lambda each: each.arc.resistance).arc
    assert widest.apex_hz == pytest.approx(F[z.imag.argmin()], rel=0.2)
