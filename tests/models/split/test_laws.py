"""What holds for any answer, on simulated spectra of any shape, cut and masked at random."""

import re

import numpy as np
import pytest
from untidy import AREA, SWEEP, FlowCell, analysed, measured, values

from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.fitting.fits.readings import Arc, Reading
from eisbreaker.models.split.answer.laws import Limits, lawful
from eisbreaker.models.split.answer.wording import headline

S, SCALE = 2j * np.pi * SWEEP, 1e3 * AREA
MODELS = ("auto", "porous+auto", "randles+auto", "two-arcs", "porous+cpe+diffusion+loop")


def any_spectrum(rng):
    def draw(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high)))

    z = draw(0.01, 0.1) + S * draw(1e-9, 1e-7)
    sizes = [draw(0.005, 0.2) for _ in range(rng.integers(1, 4))]
    for size in sizes:
        z = z + size / (1 + (S * draw(1e-6, 5)) ** rng.uniform(0.6, 1))
    if rng.random() < 0.4:
        z = z - rng.uniform(0.1, 0.9) * sum(sizes) / (1 + S * draw(5, 100))
    if rng.random() < 0.3:
        z = z + draw(0.001, 0.02) / S ** rng.uniform(0.5, 1)
    cut = slice(rng.integers(15), SWEEP.size - rng.integers(20))
    return measured(z[cut], SWEEP[cut], draw(0.001, 0.01), seed=rng.integers(999))


@pytest.mark.parametrize("seed", range(40))
def test_no_answer_breaks_a_law(seed):
    rng = np.random.default_rng(seed)
    spectrum = any_spectrum(rng)
    mask = Mask(float(rng.choice(spectrum.frequency[-15:])) if seed % 3 == 0 else None)
    analysis = analysed(spectrum, MODELS[seed % 5], mask)
    split, z = analysis.split, SCALE * spectrum.z
    amounts = [*split.parts.values(), split.total]
    assert all(0 <= a.low <= a.value <= (np.inf if a.high is None else a.high) for a in amounts)
    assert values(split).sum() == pytest.approx(split.total.value)
    assert all(min(parts) >= 0 for _, parts in split.by_model)
    first = z[analysis.used & (z.imag < 0)][0]
    assert split.parts["ohmic"].high <= first.real + 0.04 * abs(first)
    if split.grade == "unusable":
        return
    if split.total.high is not None:
        # No part's range reaches past what the others leave of the total's.
        for part, amount in split.parts.items():
            others = sum(a.low for name, a in split.parts.items() if name != part)
            assert amount.high <= 1.001 * split.total.high - others
    if split.has_dc_limit:
        assert split.total.value > 0.9 * np.sort(z.real[-3:])[0]
        number, prefix = re.search(r"([\d,.]+) ([mk]?)Ω", headline(split)).groups()
        said = float(number.replace(",", "")) * {"m": 1, "": 1e3, "k": 1e6}[prefix]
        assert said == pytest.approx(split.total.value, rel=0.05)


def test_a_loop_of_which_only_the_onset_shows_counts_as_far_as_it_was_measured():
    z = 0.01 + 0.03 / (1 + S * 3e-3) + 0.01 / (1 + S * 0.1) - 0.1 / (1 + S * 100)
    split = analysed(measured(z, noise=0.003)).split
    assert split.total.value == pytest.approx(SCALE * z[-1].real, rel=0.02)


@pytest.mark.parametrize("depth", [0.02, 0.07])
def test_a_loop_after_the_transport_arc_takes_nothing_from_activation(depth):
    sweep = np.geomspace(5e4, 1e-4, 88)
    cell, s = FlowCell(transport_s=0.5), 2j * np.pi * sweep
    split = analysed(measured(cell.impedance(sweep) - depth / (1 + s * 100), sweep)).split
    assert values(split)[1] == pytest.approx(cell.truth[1], rel=0.06)
    assert values(split)[2] == pytest.approx(max(cell.truth[2] - SCALE * depth, 0), abs=12)


def test_a_loop_followed_by_a_tail_has_an_open_end():
    z = 7.3 + 0.25 / (1 + S * 2e-4) - 0.2 / (1 + S * 5e-3) + 1 / S**0.7
    assert analysed(measured(z[SWEEP > 1], SWEEP[SWEEP > 1], 0.0005)).split.total.high is None


@pytest.mark.parametrize("model", ["auto", "two-arcs"])
def test_a_sweep_that_stopped_early_is_open_and_still_has_a_dc_limit(model):
    early = SWEEP > 0.25
    split = analysed(measured(FlowCell().impedance()[early], SWEEP[early]), model).split
    assert split.has_dc_limit and split.total.high is None and split.total.low < 940


@pytest.mark.parametrize(("size", "least"), [(0.3, 0.6), (0.45, 0.6), (0.65, 0.7)])
def test_an_open_end_is_counted_from_the_last_point_and_not_from_the_models_end(size, least):
    reading = Reading("", 0.05, (Arc("fast", size, 1e-3, 1e-3 / size),), ((0, 0), (0, 0)))
    limits = Limits(0.1, 1.0, 0.4, 0.2, 0.001, 0.3, climbs=True, is_steep=False, closes=True)
    found = lawful(reading, limits)
    assert found.total == pytest.approx(least) and found.arcs[-1].end == "beyond"
