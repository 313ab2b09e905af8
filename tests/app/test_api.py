import shutil

import numpy as np
import pandas as pd
import pytest
from simulated_exports import EXPORTS
from support import CATHODE, EXAMPLES

import eisbreaker

POINTS = ["frequency_hz", "z_real_ohm", "z_imag_ohm"]


def test_the_api_gives_the_promised_tables(tmp_path):
    (tmp_path / "export.mpt").write_bytes(EXPORTS["ec-lab"])
    points = eisbreaker.read(tmp_path / "export.mpt")
    results = eisbreaker.fit(
        points[points.frequency_hz > 0.2], "randles+cpe", cell={"area_cm2": 2}, fix={"R0": 3}
    )
    which = ["file", "sweep", "channel"]
    assert list(points) == [*which, "frequency_hz", "z_real_ohm", "z_imag_ohm", "area_normalised"]
    assert list(results.summary) == [
        *which,
        "points_used",
        "rms_misfit",
        "warnings",
        "notes",
        "error",
        "grade",
        "reason",
        "fitted_model",
    ]
    assert list(results.split.part) == ["ohmic", "activation", "transport", "total"]
    assert list(results.parameters) == [
        *which,
        "name",
        "label",
        "value",
        "stderr",
        "unit",
        "status",
    ]
    assert list(results.curves) == [*points, "used", "fit_real_ohm", "fit_imag_ohm"]
    assert list(eisbreaker.check(points)) == [*which, "valid", "verdict", "reason"]
    assert eisbreaker.breakdown(results).asr_mohm_cm2.tolist() == pytest.approx([6e3, 4e4])
    with pytest.raises(eisbreaker.InputError, match="needs the area"):
        eisbreaker.breakdown(eisbreaker.fit(points, "randles"))
    with pytest.raises(eisbreaker.InputError, match="lacks the column"):
        eisbreaker.fit(points.drop(columns="z_imag_ohm"), "randles")


def test_bare_rows_are_split_into_sweeps_and_are_not_taken_as_per_area():
    own = eisbreaker.read(EXAMPLES / "simulated-negative.mpt")
    joined = pd.concat([own, own[POINTS]])
    losses = eisbreaker.breakdown(eisbreaker.fit(joined, "randles", area_cm2=5))
    first, second = (part.asr_mohm_cm2.tolist() for _, part in losses.groupby("file"))
    assert first == second and losses.sweep.max() == own.sweep.max() > 1


def test_a_table_of_one_channel_serves_unless_another_is_asked_for():
    counter = eisbreaker.read(CATHODE).assign(channel="Zce")
    assert eisbreaker.check(counter).channel.tolist() == ["Zce"]
    with pytest.raises(eisbreaker.InputError, match="no channel Z, only Zce"):
        eisbreaker.check(counter, channel="Z")


def test_a_folder_gives_its_spectra_and_names_what_it_leaves_out(tmp_path):
    for name in ("simulated-cathode.mpt", "simulated-gitt.mpt"):
        shutil.copy(EXAMPLES / name, tmp_path)
    with pytest.warns(UserWarning, match="Left out .*simulated-gitt.mpt"):
        assert len(eisbreaker.check(tmp_path)) == 1
    assert len(eisbreaker.check(tmp_path / "*cathode*", channel="z", sweep=1)) == 1
    with pytest.raises(eisbreaker.InputError, match="no impedance spectrum"):
        eisbreaker.check(list(tmp_path.iterdir()))


def test_the_readers_notes_and_each_error_reach_the_summary(tmp_path):
    eisbreaker.read(CATHODE)[POINTS].to_csv(tmp_path / "bare.csv", header=False, index=False)
    points = eisbreaker.read(tmp_path / "bare.csv")
    both = pd.concat([points, points[:1].assign(sweep=2)])
    both.attrs = points.attrs
    results = eisbreaker.fit(both, "randles", bounds={"R0": (-np.inf, np.inf)})
    assert "no headings" in results.summary.notes[0][0] and "1 failed" in repr(results)
    assert [bool(error) for error in results.summary.error] == [False, True]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"bounds": {"R0": 0.1}}, "must be a pair"),
        ({"start": [1, 2, 3]}, "start must be a dict"),
        ({"fix": {"R0": True}}, "must be a number"),
        ({"fmin_hz": "3"}, "fmin_hz must be a number"),
        ({"area_cm2": "abc"}, "area_cm2 must be a number"),
        ({"cell": 0.75}, "must be a path"),
        ({"data": [pd.DataFrame()]}, "must be a path"),
        ({"model": None}, "model must be text"),
        ({"sweep": 4}, "no sweep 4"),
        (
            {"data": pd.DataFrame(dict.fromkeys(POINTS, (1,)) | {"area_normalised": "no"})},
            "True or",
        ),
    ],
)
def test_a_wrong_argument_is_named(arguments, cause):
    with pytest.raises(eisbreaker.InputError, match=cause):
        eisbreaker.fit(**{"data": CATHODE, "model": "randles"} | arguments)


def test_a_named_fit_is_analysed_only_when_read_and_then_as_if_at_once(monkeypatch):
    at_once = eisbreaker.fit(CATHODE, "randles+cpe", cell={"area_cm2": 5})
    with monkeypatch.context() as patch:
        patch.delattr("eisbreaker.models.split.choosing.choice.explored")
        later = eisbreaker.fit(CATHODE, "randles+cpe", area_cm2=5)
        assert later.parameters.equals(at_once.parameters)
    assert len(later.split) == 4 and later.split.equals(at_once.split)
