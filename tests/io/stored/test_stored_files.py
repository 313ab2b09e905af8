import errno
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import paper_cell

from eisbreaker.io.reports.records import fit_record
from eisbreaker.io.stored import project_schema
from eisbreaker.io.stored.cell_file import load_cell, save_cell
from eisbreaker.io.stored.method_file import load_method, save_method
from eisbreaker.io.stored.project_file import load_project, save_project
from eisbreaker.io.stored.project_packing import Packer
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.cell.description import Cell, ZincBromine
from eisbreaker.models.fitting.definitions.model import Setting
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.methods.method import Method
from eisbreaker.models.study.project.project import Project

FIXTURES = Path(__file__).parents[2] / "fixtures"
VERSION_1 = FIXTURES / "simulated-format-1.eisb"
VERSION_2 = FIXTURES / "simulated-format-2.eisb"
VERSION_3 = FIXTURES / "simulated-format-3.eisb"


def records(project):
    return [fit_record(analyse(project, entry)) for entry in project.entries]


def rewritten(path, **changes):
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(path, "w") as new:
        new.writestr("project.json", json.dumps(json.loads(old.read("project.json")) | changes))
        new.writestr("arrays.f64", old.read("arrays.f64"))
    return path


def test_every_format_version_has_a_fixture():
    versions = range(1, project_schema.VERSION + 1)
    assert all((FIXTURES / f"simulated-format-{k}.eisb").exists() for k in versions)


def test_format_1_opens_whole():
    project = load_project(VERSION_1)
    cathode, full, third = project.entries
    breakdown = analyse(project, cathode).breakdown
    assert (breakdown.total.value, breakdown.unexplained.value) == pytest.approx(
        (240.23, 21.35), abs=0.01
    )
    assert (cathode.mask.fmin, cathode.mask.excluded, cathode.side) == (2.8, {3}, "positive")
    assert (cathode.conditions, breakdown.largest.name) == ({"SOC (%)": 50}, "Bromine kinetics")
    assert cathode.fit.intervals["R_ext"][0] < cathode.fit.parameters["R_ext"].value
    assert project.full_cell_key == full.key and project.logs[0].region_a == (0.0, 0.75)
    assert (third.cell.area_cm2, third.smoothing, third.rows_from_peaks) == (2, 0.5, True)
    assert third.model.settings == {"R0": Setting(lower=0.01), "R2": Setting(constraint="R1/2")}
    assert (project.details.operator, project.prediction.voltage, project.stack_current_ma) == (
        "Lab 2",
        0.8,
        -5,
    )
    assert project.cell.channel.height_um == 800 and project.logs[1].log.counter is not None


def test_format_2_opens_whole():
    project = load_project(VERSION_2)
    first, blanked, third, named = project.entries
    parts = [amount.value for amount in analyse(project, first).split.parts.values()]
    assert parts == pytest.approx([330.53, 171.48, 851.43], abs=0.01)
    assert first.fit.automatic and (first.mask.kept, first.assigned[0].part) == ({43}, "transport")
    assert first.spectrum.harmonics[-1] == 0.004 and project.cell.area_stderr_cm2 == 0.1
    assert (blanked.blank.name, blanked.blank.resistance) == ("Simulated short", 0.002)
    assert named.fit.findings[0].kind == "undetermined" and named.fit.plausible.readings
    groupings, log = project.groupings, project.logs[0]
    assert groupings.compared == ((first.key,), (third.key,))
    assert groupings.repeats == ((third.key, named.key),)
    assert groupings.reference.limits["ohmic"].amount == 10
    assert (groupings.compared_at_ma_cm2, groupings.against) == (500, "Flow (mL/min)")
    assert (log.ohmic_asr_mohm_cm2, log.reversible_v) == (120, 1.087)


def test_format_3_opens_whole():
    project = load_project(VERSION_3)
    felt, stack = (analyse(project, entry) for entry in project.entries)
    assert (felt.entry.model.name, felt.cell.electrode.symmetric) == ("porous+auto", False)
    assert felt.split.total.value == pytest.approx(938.8, abs=0.1) and felt.split.total.at_least
    assert (felt.cell.type, stack.cell.type, stack.cell.cells) == ("flow", "fuel-cell", 4)
    assert stack.split.parts["activation"].value == pytest.approx(120, abs=0.1)
    method = load_method(FIXTURES / "method-format-3.toml")
    assert (method.model, method.cell) == (felt.entry.model, felt.cell)


def test_format_3_keeps_tried_cases_unconfirmed_currents_and_a_logs_own_cell():
    project = load_project(FIXTURES / "simulated-format-3-stack.eisb")
    (felt, stack), (curve,) = project.entries, project.logs
    assert [(case.changes, case.ocv_v) for case in felt.cases] == [({"ohmic": "x0.5"}, 1.2)]
    assert project.groupings.unconfirmed == (stack.key,) and curve.cell_key == stack.cell_key
    assert curve.polarization(project.cell_of(curve)).ocv == pytest.approx(0.9)


@pytest.mark.parametrize("stored", [VERSION_1, VERSION_2, VERSION_3], ids=lambda path: path.stem)
def test_saving_and_opening_changes_nothing(stored, tmp_path):
    project = load_project(stored)
    save_project(project, tmp_path / "again.eisb")
    again = load_project(tmp_path / "again.eisb")
    assert records(again) == records(project)
    assert Packer(again).stored.model_dump() == Packer(project).stored.model_dump()
    assert Packer(again).numbers == Packer(project).numbers


def test_a_methods_reference_keeps_its_stored_key(tmp_path):
    reference, project = (
        load_method(FIXTURES / "method-format-2.toml").reference,
        load_project(VERSION_2),
    )
    groupings = replace(project.groupings, reference=reference)
    save_project(replace(project, groupings=groupings), tmp_path / "a.eisb")
    assert load_project(tmp_path / "a.eisb").groupings.reference == reference
    with zipfile.ZipFile(tmp_path / "a.eisb") as archive:
        assert json.loads(archive.read("project.json"))["groupings"]["reference"]["footprints"]


def test_a_kill_in_the_middle_of_a_save_leaves_the_previous_file(tmp_path):
    target = tmp_path / "work.eisb"
    target.write_bytes(VERSION_1.read_bytes())
    script = (
        "import os, sys, time, pathlib\n"
        "from eisbreaker.io.stored.project_file import save_project, Project\n"
        "os.fsync = lambda _: (print('writing', flush=True), time.sleep(60))\n"
        "save_project(Project(), pathlib.Path(sys.argv[1]))"
    )
    with subprocess.Popen([sys.executable, "-c", script, target], stdout=subprocess.PIPE) as saver:
        assert saver.stdout.readline().strip() == b"writing"
        saver.kill()
    assert target.read_bytes() == VERSION_1.read_bytes()


def test_a_full_disk_leaves_the_previous_file_and_no_draft(tmp_path, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    target = tmp_path / "work.eisb"
    target.write_bytes(b"before")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        save_project(Project(), target)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"before"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"version": 99}, "newer"),
        ({"format": "other"}, "not an eisbreaker"),
        ({"models": []}, "damaged"),
        ({"cells": [{"area_cm2": -1}]}, "damaged"),
        ({"full_cell_key": "x"}, "damaged"),
    ],
)
def test_a_newer_or_damaged_project_is_explained_and_untouched(tmp_path, changes, cause):
    path = rewritten(tmp_path / "odd.eisb", **changes)
    before = path.read_bytes()
    with pytest.raises(InputError, match=cause):
        load_project(path)
    assert path.read_bytes() == before


@given(st.floats(0, 1), st.binary(min_size=1, max_size=4), st.booleans())
def test_a_corrupt_project_is_refused_or_unharmed(tmp_path_factory, place, junk, cut):
    data, path = VERSION_1.read_bytes(), tmp_path_factory.mktemp("corrupt") / "file.eisb"
    at = int(place * len(data))
    path.write_bytes(data[:at] + (b"" if cut else junk + data[at + len(junk) :]))
    try:
        assert records(load_project(path)) == records(load_project(VERSION_1))
    except InputError as error:
        assert "damaged" in str(error)


def test_a_cell_file_reads_back(tmp_path):
    cell = paper_cell().changed(zinc_bromine=ZincBromine(complexation_k=0))
    save_cell(cell, tmp_path / "cell.toml")
    assert load_cell(tmp_path / "cell.toml") == cell


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("area_cm2 = 0", "area_cm2 must be above 0"),
        ("area_cm2 = nan", "area_cm2 must"),
        ("area_cm2 = true", "area_cm2 must"),
        ("aera_cm2 = 1", "aera_cm2 is not a known key"),
        ("[electrode]\nporosity = 80", "porosity must be at most 1"),
        ("[[layer]]\nname = 'Felt'", "layer 1 needs exactly one"),
        ("area_cm2 = 0,75", "not valid TOML.*line 1"),
    ],
)
def test_an_impossible_cell_value_is_named(tmp_path, text, cause):
    (tmp_path / "cell.toml").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_cell(tmp_path / "cell.toml")


def test_method_format_1_opens_whole_and_reads_back(tmp_path):
    settings = {"R0": Setting(fixed=0.0), "R1": Setting(lower=1.0, upper=9.0)}
    model = replace(model_named("randles+cpe"), settings=settings, weighting="unit", robust=True)
    method = Method(
        model, Cell(area_cm2=2), 0.5, 1e4, True, frozenset({"CPE1_1"}), {"series": "Membrane"}
    )
    assert load_method(FIXTURES / "method-format-1.toml") == method
    save_method(method, tmp_path / "method.toml")
    assert load_method(tmp_path / "method.toml") == method


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("parameters = { R0 = { fixed = true } }", "R0 fixed must be a valid number"),
        ("parameters = { R0 = { lowr = 0.1 } }", "lowr is not a known key"),
        ("fmin_hz = true", "fmin_hz must"),
        ("version = 0", "version must be at least 1"),
    ],
)
def test_nonsense_in_a_method_is_named(tmp_path, line, cause):
    (tmp_path / "method.toml").write_text(f"[method]\nmodel = 'randles'\n{line}")
    with pytest.raises(InputError, match=cause):
        load_method(tmp_path / "method.toml")
