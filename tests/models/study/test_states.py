from dataclasses import replace

from simulated_series import USUAL, spectrum_of

from eisbreaker.models.base.spectrum import CURRENT
from eisbreaker.models.study.methods.arrivals import merged
from eisbreaker.models.study.project.project import Project, entries_for
from eisbreaker.models.study.states.pairing import with_measurements


def file_of(*sizes, currents=None):
    """Simulated sweeps of one file, each scaled by its size."""
    spectra = [spectrum_of(USUAL, seed=k) for k in range(len(sizes))]
    return entries_for(
        [
            replace(
                s, z=size * s.z, sweep=k + 1, conditions={CURRENT: currents[k]} if currents else {}
            )
            for k, (s, size) in enumerate(zip(spectra, sizes, strict=True))
        ]
    )


def sizes_of_groups(project):
    return [len(keys) for keys in project.groupings.repeats]


def test_repeats_come_in_together_and_runs_do_not():
    def opened(entries):
        return sizes_of_groups(with_measurements(Project(), entries, []))

    assert opened(file_of(1, 1.01, 0.99)) == [3]
    assert opened(file_of(1, 1, 1, 1, 1, currents=[100, 100, 200, 200, 300])) == [2, 2]
    assert opened(file_of(1, 1.03, 1.06, 1.09)) == []
    assert opened(file_of(*[1] * 13)) == []


def test_a_growing_file_is_judged_anew_unless_the_user_has_parted_it():
    first, second, third, aged = file_of(1, 1, 1, 1.2)
    two = merged(merged(Project(), [first]), [second])
    three = merged(two, [third])
    assert (sizes_of_groups(two), sizes_of_groups(three)) == ([2], [3])
    assert sizes_of_groups(merged(three, [aged])) == []
    parted = replace(two, groupings=two.groupings.parting(two.by_key))
    assert sizes_of_groups(merged(parted, [third])) == []
