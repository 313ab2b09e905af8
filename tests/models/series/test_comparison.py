from dataclasses import replace

import numpy as np
import pytest
from simulated_series import CELL, DRIER, SLOWER, USUAL, analyses, pure_noise, spectrum_of, sweep
from untidy import SWEEP, FlowCell, analysed, kinds, measured

from eisbreaker.io.reports.series_records import changes_record
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import CURRENT, Spectrum
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.fitting.definitions.presets import AUTO
from eisbreaker.models.series.comparison import compared
from eisbreaker.models.series.limits import judge_of
from eisbreaker.models.series.repeats import taken_together
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.study.project.groupings import Groupings
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.project.reference import Reference, limits_from


def between(before, after, cell=CELL):
    return compared(analyses(*before, cell=cell), analyses(*after, cell=cell))


def test_the_ranges_hold_the_true_change_and_a_small_one_is_found():
    rng, held, found = np.random.default_rng(4), [], []
    for seed in range(6):
        cell = FlowCell.drawn(rng)
        others = {
            "ohmic": replace(cell, series=1.03 * cell.series),
            "transport": replace(cell, transport=0.7 * cell.transport),
            "activation": replace(cell, reaction=1.5 * cell.reaction, layer=0.7 * cell.layer),
        }
        for number, (part, other) in enumerate(others.items(), 1):
            result = between([sweep(cell, seed)], [sweep(other, seed + 10 * number)])
            changes = zip(result.changes.values(), other.truth - cell.truth, strict=False)
            held += [abs(change.value - true) <= change.reach for change, true in changes]
            found.append(result.changed == [part])
    assert np.mean(held) >= 0.94 and np.mean(found) >= 0.85


def test_the_areas_error_is_the_same_share_in_a_stack_as_in_one_cell():
    cell = CELL.changed(area_stderr_cm2=0.02 * CELL.area_cm2, cells=10)
    total = between([sweep()], [sweep(SLOWER, seed=1)], cell).changes["total"]
    exact = between([sweep()], [sweep(SLOWER, seed=1)], CELL.changed(cells=10)).changes["total"]
    assert total.reach == pytest.approx(np.hypot(exact.reach, 1.96 * 0.02 * exact.value), rel=0.02)


def test_the_uncertainty_between_models_cancels():
    result = between([sweep()], [sweep(seed=1)])
    assert result.changed == [] and result.sentence == "Nothing changed beyond the uncertainty."
    (own,) = analyses(sweep())
    ohmic = own.split.parts["ohmic"]
    # The other sweep has fallen on the far side of the same uncertainty.
    other = analyses(sweep(seed=1))[0]
    parts = other.split.parts
    moved = {
        part: replace(parts[part], value=parts[part].value + shift, high=parts[part].high + 40)
        for part, shift in (("ohmic", 30), ("activation", -30))
    }
    other = replace(other, answer=replace(other.split, parts=parts | moved))
    change = compared([own], [other]).changes["ohmic"]
    assert abs(change.value) < change.reach < 0.015 * ohmic.value


def test_the_sentence_names_what_changed_and_the_bars_differ_by_it():
    result = between([sweep(SLOWER)], [sweep(seed=1)])
    change, (before, after) = result.changes["transport"], result.splits
    assert change.low < -150 < change.high
    assert result.sentence.startswith("Transport fell by 1")
    assert result.sentence.endswith("mΩ·cm²; nothing else changed.")
    for part in PARTS:
        bars = after.parts[part].value - before.parts[part].value
        assert bars == pytest.approx(result.changes[part].value)


def test_a_shared_area_scales_the_change_and_two_areas_add_their_errors():
    sides, unsure = ([sweep(SLOWER)], [sweep(seed=1)]), CELL.changed(area_stderr_cm2=0.25)
    exact, shared = between(*sides), between(*sides, unsure)
    assert shared.changed == ["transport"]
    assert shared.changes["ohmic"].reach == pytest.approx(exact.changes["ohmic"].reach, rel=0.01)
    change = exact.changes["transport"]
    expected = np.hypot(change.reach, 1.96 * 0.05 * change.value)
    assert shared.changes["transport"].reach == pytest.approx(expected, rel=0.02)
    apart = between(sides[0], [replace(sides[1][0], cell=unsure.changed(area_cm2=5.1))], unsure)
    assert "unlike areas" in kinds(apart) and "unlike areas" not in kinds(shared)
    assert apart.changes["ohmic"].reach > 0.13 * USUAL.truth[0]


def test_unlike_things_say_so_and_an_open_arc_is_not_compared():
    assert kinds(between([sweep(side="positive")], [sweep(side="negative")])) == [
        "unlike electrodes"
    ]
    short = analysed(spectrum_of(USUAL, frequency=SWEEP[SWEEP > 1]))
    result = compared(analyses(sweep()), [short])
    assert "unlike frequencies" in kinds(result) and result.changed == []
    assert result.changes["transport"].high is None
    assert "Transport cannot be compared" in result.sentence
    # Beside a whole repeat, the sweep that was stopped early is left out instead.
    result = compared(analyses(sweep(SLOWER)), [*analyses(sweep()), short])
    assert (kinds(result), result.changed) == (["left out"], ["transport"])


def test_an_unusable_spectrum_is_left_out_by_name():
    noise = pure_noise("loose lead.csv")
    result = between([sweep(), noise], [sweep(DRIER)])
    assert result.changed == ["ohmic"] and "“loose lead”" in result.findings[0].sentence
    with pytest.raises(InputError, match="“loose lead” has no usable result"):
        between([noise], [sweep()])


def test_two_runs_are_compared_at_like_currents():
    def run(*steps):
        return [sweep(cell, conditions={CURRENT: current}) for cell, current in steps]

    aged = replace(SLOWER, series=DRIER.series)
    result = between(run((USUAL, 10), (SLOWER, 20), (USUAL, 40)), run((aged, 20.1), (DRIER, 9.95)))
    assert [step.setting for step in result.steps] == [10, 20] and result.changed == ["ohmic"]
    assert result.changes["ohmic"].value == pytest.approx(80, abs=3)
    assert "no partner" in kinds(result) and result.sentence.startswith("Over 2 steps from 10 mA")


def tafel_run(worse, area=5.0, densities=(10, 50, 100, 200, 500), flooded=0.0, seed=0):
    """Activation is 26 mV over the current. Only the last step can be flooded."""
    rng, entries, s = np.random.default_rng(seed), [], 2j * np.pi * SWEEP
    for j in densities:
        arc, slow = worse * 26 / j, 0.1 + flooded * (j == densities[-1])
        z = (0.15 + arc / (1 + (s * arc * 1e-3) ** 0.9) + slow / (1 + 0.4 * s)) / area
        z *= 1 + rng.normal(0, 0.002, (z.size, 2)) @ (1, 1j)
        entries.append(Entry(Spectrum(SWEEP, z, conditions={CURRENT: j * area}), "run", model=AUTO))
    project = up_to_date(
        Project(tuple(entries), CELL.changed(area_cm2=area)), [e.key for e in entries]
    )
    return [analyse(project, entry) for entry in project.entries]


def test_steps_are_not_repeats():
    before = tafel_run(1)
    assert compared(before, tafel_run(1, seed=1)).changed == []
    worse = compared(before, tafel_run(1.3, seed=2))
    truth = np.mean([0.3 * 26e3 / j for j in (10, 50, 100, 200, 500)])
    assert worse.changed == ["activation"]
    assert worse.changes["activation"].low < truth < worse.changes["activation"].high
    flooded = compared(before, tafel_run(1, flooded=0.03, seed=3))
    assert flooded.changed == ["transport"] and "transport at 2.5 A rose by" in flooded.sentence
    assert flooded.changes["transport"].value == pytest.approx(30, rel=0.15)


def test_repeats_give_their_mean_and_a_drift_is_a_finding():
    steady = taken_together(analyses(*(sweep(seed=seed) for seed in range(3))))
    assert kinds(steady) == [] and steady.split.grade == "good"
    for amount, true in zip(steady.split.parts.values(), USUAL.truth, strict=True):
        assert amount.low < true < amount.high
    cells = (USUAL, replace(USUAL, series=0.088), DRIER)
    drifting = taken_together(analyses(*map(sweep, cells)))
    assert kinds(drifting) == ["drift between sweeps"] and drifting.split.grade == "rough"
    assert "ohmic resistance rose by" in drifting.split.reason
    ohmic = drifting.split.parts["ohmic"]
    assert ohmic.low < USUAL.truth[0] and DRIER.truth[0] < ohmic.high
    flows = (sweep(file=f"felt-{flow}mLmin.csv") for flow in (5, 10))
    assert kinds(taken_together(analyses(*flows))) == ["not one state"]


@pytest.mark.parametrize(
    ("limits", "either_way", "words"),
    [
        ({"ohmic": "10%"}, False, ["pass", "fail", "pass"]),
        ({"ohmic": "100", "transport": "20 %"}, False, ["pass", "pass", "fail"]),
        ({"ohmic": "78"}, False, ["pass", "fail, narrowly", "pass"]),
        ({"total": "50%"}, True, ["pass", "pass", "pass"]),
    ],
)
def test_others_pass_or_fail_against_the_reference(limits, either_way, words):
    entries = sweep(), sweep(seed=1), sweep(DRIER), sweep(SLOWER), pure_noise()
    reference = Reference(limits_from(limits), (entries[0].key,), either_way=either_way)
    project = Project(entries, CELL, groupings=Groupings(reference=reference))
    judged = [judge_of(project)(analyse(project, entry)).word for entry in entries]
    assert judged == ["reference", *words, "not judged"]
    assert project.removing({entries[0].key}).groupings.reference is None


def test_a_fall_fails_only_where_that_is_asked_for():
    entries = sweep(DRIER), sweep()
    for either_way, outcome in ((False, "pass"), (True, "fail")):
        reference = Reference(limits_from({"ohmic": "5%"}), (entries[0].key,), (), either_way)
        project = Project(entries, CELL, groupings=Groupings(reference=reference))
        assert judge_of(project)(analyse(project, entries[1])).outcome == outcome


def test_a_run_as_the_reference_judges_each_step_by_its_own():
    cells = ((USUAL, 10), (SLOWER, 20), (SLOWER, 20), (SLOWER, 10), (USUAL, 40))
    entries = tuple(sweep(cell, conditions={CURRENT: current}) for cell, current in cells)
    reference = Reference(limits_from({"transport": "10%"}), (entries[0].key, entries[1].key))
    project = Project(entries, CELL, groupings=Groupings(reference=reference))
    judged = [judge_of(project)(analyse(project, entry)).outcome for entry in entries[2:]]
    assert judged == ["pass", "fail", "not judged"]


def test_batteries_with_no_area_are_compared_in_ohms_and_never_with_an_asr():
    def battery(transfer, **cell):
        s = 2j * np.pi * SWEEP
        z = 0.02 + transfer / (1 + 0.01 * s) + 0.003 / np.sqrt(s)
        entry = Entry(measured(z), "Simulated battery", model=AUTO)
        project = up_to_date(Project((entry,), Cell(type="battery", **cell)), [entry.key])
        return [analyse(project, project.entries[0])]

    result = compared(battery(0.01), aged := battery(0.02))
    assert result.changed == ["activation"] and "mΩ" in result.sentence
    assert "cm²" not in result.sentence
    assert changes_record(result.changes)["activation"]["ohm"] == pytest.approx(0.01, rel=0.05)
    with pytest.raises(InputError, match="Only one side has an area"):
        compared(battery(0.01, area_cm2=800.0), aged)
