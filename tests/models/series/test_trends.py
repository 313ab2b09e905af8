from dataclasses import replace

import numpy as np
import pytest
from simulated_series import DRIER, USUAL, analyses, pure_noise, sweep
from untidy import AREA, kinds

from eisbreaker.io.display.series.series_views import Series
from eisbreaker.models.base.spectrum import CURRENT
from eisbreaker.models.series.quantities import IN_NAME
from eisbreaker.models.split.answer.naming import Assignment

FLOWS = (5, 10, 20, 40)


def trends(*entries):
    series = Series(analyses(*entries))
    return series.trends(series.likely_condition)


def results(found):
    (trend,) = found.by_group
    return {(each.key, each.part): each for each in trend.law.quantities}


def recovers(quantity, truth, within):
    return abs(quantity.amount.value - truth) < quantity.amount.half_width < within * abs(truth)


def at_flow(flow, file="felt-{}mLmin.csv", **fields):
    left = (flow / 5) ** -0.6
    cell = replace(USUAL, transport=USUAL.transport * left, transport_s=2.0 * left)
    return sweep(cell, file=file.format(flow), **fields)


def test_the_flow_gives_the_power_of_transport_and_what_doubling_wins():
    found = trends(*map(at_flow, FLOWS), pure_noise("felt-80mLmin.csv"))
    values = results(found)
    assert recovers(values["flow_exponent", "transport"], -0.6, 0.1)
    gain = USUAL.truth[2] * (8**-0.6 - 16**-0.6)
    assert recovers(values["doubling_gain", "transport"], gain, 0.15)
    assert "Going on to 80 mL/min would win" in found.by_group[0].sentence
    assert kinds(found) == ["left out"] and "“felt-80mLmin”" in found.findings[0].sentence


def test_the_temperature_gives_each_parts_activation_energy():
    def at(celsius):
        ohmic, activation, transport = np.exp(
            np.array([12e3, 35e3, 20e3]) / 8.314 * (1 / (273.15 + celsius) - 1 / 298.15)
        )
        electrode = {"liquid": USUAL.liquid * activation, "reaction": USUAL.reaction * activation}
        slow = {"transport": USUAL.transport * transport, "transport_s": 2.0 * transport}
        cell = replace(USUAL, series=USUAL.series * ohmic, **electrode, **slow)
        return sweep(cell, file=f"cell_{celsius}C.csv")

    values = results(trends(at(25), at(40), at(55)))
    for part, energy in (("ohmic", 12), ("activation", 35), ("transport", 20)):
        assert recovers(values["activation_energy", part], energy, 0.2)


def test_the_thickness_gives_the_membranes_conductivity():
    def with_membrane(microns):
        return replace(USUAL, series=0.06 + microns * 1e-4 / 0.05 / AREA)

    values = results(
        trends(*(sweep(with_membrane(d), file=f"m-{d}um.csv") for d in (50, 125, 180)))
    )
    assert recovers(values["conductivity", "ohmic"], 50, 0.07)
    assert recovers(values["ohmic_rest", "ohmic"], 300, 0.15)


def test_the_current_gives_the_power_of_activation():
    def at(milliamperes):
        cell = replace(USUAL, liquid=0.002, reaction=30 / milliamperes, alpha=1.0)
        return sweep(cell, conditions={CURRENT: milliamperes})

    found = trends(at(150), at(300), at(600))
    assert recovers(results(found)["current_exponent", "activation"], -1, 0.12)


def test_the_age_gives_a_rate():
    cells = (USUAL, replace(USUAL, series=0.088), DRIER)
    found = trends(*(sweep(cell, file=f"run-day{2 * k}.csv") for k, cell in enumerate(cells)))
    assert recovers(results(found)["rate", "ohmic"], 20, 0.15)
    assert found.by_group[0].sentence.startswith("Ohmic resistance rises by 20")
    assert "activation" not in found.by_group[0].sentence


def test_a_trend_that_contradicts_a_name_is_a_finding():
    entries = [*map(at_flow, FLOWS)]
    assert not any(analysis.findings for analysis in analyses(*entries))
    slow = max(analyses(entries[0])[0].split.arcs, key=lambda arc: arc.arc.tau)
    entries[0] = replace(entries[0], assigned=(Assignment(slow.arc.tau, "activation"),))
    (finding,) = analyses(*entries)[0].findings
    assert (finding.kind, finding.action) == ("trend against name", "assign")
    assert "counted as activation, but it falls with the flow rate" in finding.sentence
    assert "trend against name" in kinds(trends(*entries))


def test_a_second_condition_makes_groups_or_is_said_to_confound():
    both = [at_flow(flow, f"felt-{{}}mLmin-day{day}.csv") for day in (0, 3) for flow in FLOWS]
    found = trends(*both)
    assert [trend.group.label for trend in found.by_group] == ["day 0", "day 3"]
    assert found.between == "From day 0 to day 3, nothing changed beyond the uncertainty."
    at_once = trends(*(at_flow(flow, f"felt-{{}}mLmin-{20 + flow}C.csv") for flow in FLOWS))
    assert kinds(at_once) == ["unlike conditions"]


def test_a_number_without_a_unit_is_offered_and_gets_no_law():
    found = trends(*(at_flow(flow, "cell2-felt-{:03}.csv") for flow in FLOWS))
    (trend,) = found.by_group
    assert (found.condition, trend.law, trend.x.tolist()) == (IN_NAME, None, [*FLOWS])
    assert trend.sentence.startswith("Between these spectra, transport differs by")
    assert trend.sentence.endswith("(most in “cell2-felt-005”).")


def test_a_date_in_the_names_gives_the_rate_across_the_turn_of_a_month():
    cells = {"07-28": USUAL, "08-01": replace(USUAL, series=0.088), "08-05": DRIER}
    found = trends(*(sweep(cell, file=f"aged_22-{day}_1250.csv") for day, cell in cells.items()))
    assert found.by_group[0].sentence.startswith("Ohmic resistance rises by")
    for measure in ("ohmic", "total"):
        assert recovers(results(found)["rate", measure], 80 / (8 * 24), 0.4)


def test_a_change_that_has_no_steady_rate_is_still_reported():
    cells = (USUAL, DRIER, replace(USUAL, series=0.085))
    found = trends(*(sweep(cell, file=f"run-day{k}.csv") for k, cell in enumerate(cells)))
    assert "ohmic resistance rose by 25" in found.by_group[0].sentence


@pytest.mark.parametrize("condition", ["Temperature", "Thickness (layers)"])
def test_a_law_that_needs_a_unit_asks_for_it(condition):
    found = trends(sweep(conditions={condition: 20}), sweep(DRIER, conditions={condition: 40}))
    assert found.by_group[0].law is None and "put the unit" in found.findings[0].sentence
