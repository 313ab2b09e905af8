"""In the window too, a fault in one spectrum costs only that one."""

from pathlib import Path

from support import inject_fault


def test_the_others_are_fitted_shown_and_exported(user, examples, monkeypatch):
    inject_fault(monkeypatch, "models.study.changes.refitting._fit", "felt-05")
    inject_fault(monkeypatch, "io.display.spectrum.spectrum_views.Scale.factor", "felt-10")
    user.drop(*sorted(Path().absolute().glob("simulated-felt-*")))
    user.type(user.window.workspace.area.field, "5")
    user.command("fit")
    assert "Fitted 3" in user.message and "felt-05" in user.message
    keys, page = list(user.document.project.by_key), user.view("Spectrum")
    for key, shown in ((keys[1], False), (keys[2], True)):
        user.document.select([key])
        user.wait()
        assert (page.nyquist.isVisible(), "felt-10" in page.explanation.text()) == (
            shown,
            not shown,
        )
    series = user.view("Series")
    series.quantity.show_key("Nyquist plots")
    series.quantity.activated.emit(0)
    user.wait()
    assert len(series.series.analyses) == 3 and "felt-10" in series.mixed.texts[0]
    user.file_answer = Path("report.csv").absolute()
    user.export("CSV table")
    assert "felt-40" in user.file_answer.read_text("utf-8")
