import subprocess
import sys

import numpy as np
import pytest
from simulated_exports import IM, RE, F, Z, rows
from support import CATHODE, EXAMPLES, arc, command, noisy, write_csv

from eisbreaker.app.gui.startup import display_check
from eisbreaker.io.stored.cell_file import load_cell
from eisbreaker.io.stored.project_file import load_project


@pytest.fixture
def series(tmp_path):
    return [
        write_csv(tmp_path / f"cell3_soc{10 * r}.csv", noisy(2 + arc(r, 1e-3, 0.85), seed=r))
        for r in (1, 2, 3)
    ]


def test_read_prints_csv_that_reads_back_with_sweeps_channels_and_area_marks(tmp_path, capsys):
    two = "freq/Hz\tRe(Z)/Ohm\tIm(Z)/Ohm\tRe(Zce)/Ohm\tIm(Zce)/Ohm\n" + 2 * rows(
        F, RE, IM, 2 * RE, IM
    )
    (tmp_path / "a, b.txt").write_text(two)
    (tmp_path / "c.txt").write_text("f/Hz\tZre/Ohm.cm2\tZim/Ohm.cm2\n" + rows(F, RE, IM))
    files = sorted(tmp_path.iterdir())
    (tmp_path / "all.csv").write_text(command(capsys, "read", *files)[1], encoding="utf-8")
    keys = ("channel", "frequency_hz", "z_real_ohm", "z_imag_ohm", "area_normalised")
    first, again = (
        command(capsys, "read", *names, "--json")[1] for names in (files, [tmp_path / "all.csv"])
    )
    assert [[r[k] for k in keys] for r in first] == [[r[k] for k in keys] for r in again]
    assert [record["sweep"] for record in again] == [1, 1, 2, 2, 3]


def test_one_bad_file_does_not_stop_the_rest_and_the_project_shows_the_same(
    series, tmp_path, capsys
):
    (tmp_path / "one.csv").write_text("frequency_hz,z_real_ohm,z_imag_ohm\n1,2,-3\n")
    files, project = (
        [series[0], tmp_path / "gone.txt", tmp_path / "one.csv", *series[1:]],
        tmp_path / "p.eisb",
    )
    flags = [
        "--model",
        "randles+cpe",
        "--share",
        "CPE1_1",
        "--condition",
        "Order=1,2,3,4",
        "--area",
        "2",
    ]
    status, records, messages = command(capsys, "fit", *files, *flags, "--save", project, "--json")
    assert status == 1 and "gone.txt: There is no such file." in messages
    assert ["error" in record for record in records] == [False, True, True, False, False]
    assert records[4]["conditions"] == {"Order": 4}
    for file in series:
        file.unlink()
    assert command(capsys, "show", project, "--json")[1] == records


def test_a_saved_method_repeats_the_fit(series, tmp_path, capsys):
    flags = [
        "--model",
        "R1+Q2/R2",
        "--fmin",
        "0,5",
        "--fix",
        "R1=2 Ohm",
        "--area",
        "3",
        "--weighting",
        "unit",
    ]
    first = command(capsys, "fit", *series, *flags, "--save-method", tmp_path / "m.toml", "--json")
    assert command(capsys, "fit", *series, "--method", tmp_path / "m.toml", "--json") == first
    assert first[1][0]["breakdown"]["rows"][0]["asr_mohm_cm2"] == 6000


def test_conditions_from_file_names_and_intervals(series, capsys):
    flags = ["--model", "randles+cpe", "--condition", "SOC=name:2", "--intervals", "--json"]
    records = command(capsys, "fit", *series, *flags)[1]
    assert [record["conditions"]["SOC"] for record in records] == [10, 20, 30]
    low, high = records[0]["parameters"]["R0"]["interval_95"]
    assert low < 2 < high


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--model", "R0-p(R1,C1"], "at the end"),
        (["--model", "R(Q(RW))"], "choose one"),
        (["--model", "porous+fast"], "no option"),
        (["--fix", "R0=1"], "Auto chooses its own circuit"),
        (["--robust"], "Auto chooses its own weights"),
        (["--model", "randles", "--fix", "R9=1"], "no parameter R9"),
        (["--model", "randles", "--share", "R9"], "no parameter R9"),
        (["--model", "randles", "--area", "0"], "above 0"),
        (["--model", "randles", "--fmin", "10", "--fmax", "1"], "above its highest"),
        (["--model", "randles", "--report", "a.doc"], "must end in"),
        (["--model", "randles", "--fix", "R0=10,000"], "could be 10000 or 10.000"),
        (["--model", "randles", "--condition", "T=name:0"], "NAME=name:N"),
        (["--model", "randles", "--condition", "T=1,2", "gone.mpt"], "gone.mpt was not read"),
        (["--model", "randles", "--share", "C1", "--intervals"], "single fits"),
        (["--model", "randles", "--save-method", "work.eisb"], "must end in .toml"),
        (["--model", "randles", "--cell", "nowhere.toml"], "no such file"),
    ],
)
def test_a_wrong_call_gives_one_sentence_and_status_2(flags, cause, capsys):
    status, out, messages = command(capsys, "fit", CATHODE, *flags)
    assert (status, out, messages.count("\n")) == (2, "", 1) and cause in messages


def test_an_unwritable_report_does_not_cost_the_results(tmp_path, capsys):
    flags = ["--model", "randles", "--report", tmp_path / "no" / "r.csv", "--json"]
    status, records, messages = command(capsys, "fit", CATHODE, *flags)
    assert status == 1 and records[0]["points_used"] == 71 and "cannot be written" in messages


def test_flags_answer_what_the_headings_leave_open(tmp_path, capsys):
    (tmp_path / "odd.txt").write_text("x\ty\tz\n" + rows(-IM, F / 1e3, RE))
    assert "--columns" in command(capsys, "read", tmp_path / "odd.txt")[2]
    flags = ["--columns", "2,3,1", "--negated", "--frequency-unit", "kHz", "--json"]
    (record,) = command(capsys, "read", tmp_path / "odd.txt", *flags)[1]
    np.testing.assert_allclose(
        [record["frequency_hz"], record["z_imag_ohm"]], [F, Z.imag], rtol=1e-6
    )


def test_the_loss_stack_can_be_built_by_commands_alone(tmp_path, capsys):
    project = tmp_path / "battery.eisb"
    cell = ["--cell", EXAMPLES / "battery.toml"]
    gitt = command(
        capsys,
        "gitt",
        EXAMPLES / "simulated-gitt.mpt",
        *cell,
        "--fit-ocv",
        "varying",
        "--save",
        project,
        "--json",
    )[1]
    assert gitt["ocv_model"]["complexation_k"]["value"] == pytest.approx(35, rel=0.02)
    for side in ("positive", "negative"):
        flags = ["--model", "randles", "--electrode", side, "--project", project, "--save", project]
        assert command(capsys, "fit", EXAMPLES / f"simulated-{side}.mpt", *flags)[0] == 0
    stack = command(capsys, "losses", project, "--json")[1]
    assert (stack["largest"], len(stack["losses"]), stack["warnings"]) == ("Complexation", 8, [])


def test_a_dc_command_on_the_wrong_file_gives_an_error_record(capsys):
    status, record, _ = command(capsys, "gitt", CATHODE, "--json")
    assert status == 1 and set(record) == {"file", "error"}


def test_commands_and_the_api_load_no_qt_and_a_plain_job_nothing_heavy(tmp_path):
    script = (
        "import sys, eisbreaker; from eisbreaker.app.main import main\n"
        "try: main(['fit', '--help'])\n"
        "except SystemExit: assert 'numpy' not in sys.modules\n"
        "main(['fit', sys.argv[1], '--area', '5'])\n"
        "assert not {'lmfit', 'scipy', 'pandas', 'matplotlib'} & set(sys.modules)\n"
        "main(['fit', sys.argv[1], '--model', 'randles', '--report', sys.argv[2]])\n"
        "eisbreaker.check(sys.argv[1])\n"
        "users_own = sys.modules.get('matplotlib')\n"
        "assert not users_own or users_own.get_backend(auto_select=False) is None\n"
        "sys.exit(any(name.startswith(('PySide6', 'pyqtgraph')) for name in sys.modules))"
    )
    assert (
        subprocess.call(
            [sys.executable, "-c", script, CATHODE, tmp_path / "r.pdf"], stdout=subprocess.DEVNULL
        )
        == 0
    )


def test_missing_display_libraries_give_the_packages_to_install(monkeypatch, capsys):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(display_check, "_loads", lambda name: "cursor" not in name)
    status, _, messages = command(capsys, "--example")
    assert status == 1 and "sudo apt install libxcb-cursor0\n" in messages


def test_wildcards_work_where_the_shell_leaves_them(series, tmp_path, capsys):
    records = command(capsys, "check", tmp_path / "*.csv", "--json")[1]
    assert [record["file"] for record in records] == [str(file) for file in series]


def test_a_report_does_not_overwrite_an_input_that_could_not_be_read(series, tmp_path, capsys):
    odd = tmp_path / "odd.csv"
    odd.write_text("a,b,c\n1,2,3\n")
    messages = command(capsys, "fit", series[0], odd, "--model", "randles", "--report", odd)[2]
    assert odd.read_text() == "a,b,c\n1,2,3\n" and "is a source" in messages


def test_adding_to_a_project_with_another_area_leaves_its_results_alone(series, tmp_path, capsys):
    project, flags = tmp_path / "p.eisb", ["--model", "randles+cpe", "--json"]
    first = command(capsys, "fit", series[0], *flags, "--area", 1, "--save", project)[1]
    second = command(
        capsys, "fit", series[1], *flags, "--area", 5, "--project", project, "--save", project
    )[1]
    assert command(capsys, "show", project, "--json")[1] == first + second
    assert second[0]["breakdown"]["total_mohm_cm2"] == pytest.approx(2e4, rel=0.01)


def test_a_file_that_is_added_to_a_project_takes_its_last_cell_and_says_so(
    series, tmp_path, capsys
):
    project, flags = tmp_path / "p.eisb", ["--model", "randles+cpe", "--json"]
    command(capsys, "fit", series[0], *flags, "--area", 5, "--save", project)
    _, (record,), message = command(capsys, "fit", series[1], *flags, "--project", project)
    assert record["area_cm2"] == 5 and "5 cm²" in message


def test_another_cell_on_the_command_line_changes_nothing_that_a_project_holds(tmp_path, capsys):
    project, bare = tmp_path / "p.eisb", tmp_path / "bare.toml"
    bare.write_text("area_cm2 = 0.75\n[method]\nmodel = 'randles'")
    cell, into = EXAMPLES / "flow-cell.toml", ["--project", project, "--save", project]
    flags = ["--model", "porous", "--fmin", 3, "--cell", cell, "--save", project, "--json"]
    first = command(capsys, "fit", CATHODE, *flags)[1]
    second = command(capsys, "fit", CATHODE, "--method", bare, *into, "--json")[1]
    assert [row["key"] for row in second[0]["breakdown"]["rows"]] == ["series", "charge_transfer"]
    assert command(capsys, "predict", EXAMPLES / "channel.toml", *into)[0] == 0
    assert command(capsys, "show", project, "--json")[1] == first + second
    kept = load_project(project).cell
    assert kept.channel and kept.layer == load_cell(cell).layer


def test_another_model_keeps_what_suits_it_of_a_method(series, tmp_path, capsys):
    method = tmp_path / "m.toml"
    flags = ["--fix", "R0=2", "--start", "C1=1mF", "--weighting", "unit", "--save-method", method]
    command(capsys, "fit", series[0], "--model", "randles", *flags)
    flags = ["--method", method, "--model", "randles+cpe", "--json"]
    _, (record,), messages = command(capsys, "fit", series[0], *flags)
    assert (record["weighting"], record["parameters"]["R0"]["status"]) == ("unit", "fixed")
    assert "settings for C1 do not suit" in messages


def test_a_method_is_not_saved_over_the_cell_file(tmp_path, capsys):
    cell = tmp_path / "cell.toml"
    cell.write_text("area_cm2 = 1  # measured")
    flags = ["--model", "randles", "--cell", cell, "--save-method", cell]
    assert command(capsys, "fit", CATHODE, *flags)[0] == 2 and "measured" in cell.read_text()


def test_reports_in_a_folder_are_not_taken_for_measurements(series, tmp_path, capsys):
    reports = ["--report", tmp_path / "out.csv", "--report", tmp_path / "out.xlsx"]
    for _ in range(2):
        status, records, _ = command(
            capsys, "fit", tmp_path, "--model", "randles", *reports, "--json"
        )
        assert (status, len(records)) == (0, len(series))


def test_a_fit_with_its_own_cell_leaves_the_channel_of_a_prediction(tmp_path, capsys):
    project, channel = tmp_path / "p.eisb", EXAMPLES / "channel.toml"
    command(capsys, "predict", channel, "--save", project)
    flags = ["--model", "randles", "--cell", EXAMPLES / "flow-cell.toml", "--json"]
    added = command(capsys, "fit", CATHODE, *flags, "--project", project, "--save", project)
    assert load_project(project).cell == load_cell(channel)
    assert added == command(capsys, "fit", CATHODE, *flags)


def test_a_prediction_starts_from_the_mean_of_repeats(tmp_path, capsys):
    sweeps = [noisy(r + arc(1, 1e-3), seed=k) for k, r in enumerate((2.0, 2.04, 2.08))]
    texts = [write_csv(tmp_path / "a.csv", sweep).read_text() for sweep in sweeps]
    (file := tmp_path / "a.csv").write_text("".join(texts))
    call = ("what-if", file, "--area", 1, "--change", "ohmic=x0.5", "--json")
    _, mean, _ = command(capsys, *call, "--together", "--report", tmp_path / "r.csv")
    _, first, _ = command(capsys, *call, "--apart")
    assert mean["change"]["asr_mohm_cm2"] == pytest.approx(-1020, abs=4)
    assert first["change"]["asr_mohm_cm2"] == pytest.approx(-1000, abs=4)
    kept = (tmp_path / "r.csv").read_text("utf-8").partition("Kept cases")[2]
    assert "(3 sweeps)" in kept and str(-mean["change"]["asr_mohm_cm2"])[:6] in kept
