"""The plots' menu, the blank, the watch, and the feel of a drag."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QFileDialog
from support import S, arc, noisy, write_csv
from user import pixel_of

from eisbreaker.app.gui.actions.watching import Watcher
from eisbreaker.io.readers.read import read_spectra


def cell(folder, name="cell", ohmic=1.0):
    return write_csv(folder / f"{name}.csv", noisy(ohmic + arc(2, 1e-3) + arc(3, 1.0)))


def open_with_area(user, *files):
    user.drop(*files)
    user.document.edit_cell(user.document.cell.changed(area_cm2=0.1))
    return user.view("Spectrum")


def test_a_plot_gives_its_data_its_picture_and_a_figure(user, tmp_path):
    view = open_with_area(user, cell(tmp_path)).nyquist
    assert [shape.label for shape in view.chart.shapes] == [
        "Arc 1, activation",
        "Arc 2, mass transport",
    ]
    for item in ("Show the arcs", "Copy data"):
        view._menu().popup(view.pos())
        user.choose(item)
    headings, first, *_ = (
        line.split("\t") for line in QApplication.clipboard().text().splitlines()
    )
    assert first[headings.index("Measured: Frequency (Hz)")] == "100000" and not view.chart.shapes
    view.make_figure()
    dialog = user.dialog
    user.type(dialog.fields["width_mm"], "5")
    assert "width must lie" in dialog.problem.texts[0]
    user.type(dialog.fields["width_mm"], "50,8")
    user.click("Copy picture")
    assert QApplication.clipboard().image().width() == 600 and not dialog.page.pixmap().isNull()
    user.file_answer = tmp_path / "figure.svg"
    user.click("Save…")
    assert 'width="50.8mm"' in user.file_answer.read_text(encoding="utf-8")
    view.make_figure()
    assert user.dialog.settings().width_mm == 50.8
    user.dialog.reject()


def test_a_short_is_subtracted_restored_and_passed_on_to_a_watched_folder(
    user, tmp_path, monkeypatch
):
    page = open_with_area(user, cell(tmp_path))
    user.file_answer = write_csv(tmp_path / "short.csv", noisy(0.25 + 0 * S, 0))
    user.command("blank")
    user.click("From a file…")
    user.click("Subtract")
    assert user.analysis.split.parts["ohmic"].value == pytest.approx(75, rel=0.02)
    assert "“short”" in page.blank.sentence.text()
    user.click("Restore")
    assert user.entry.blank is None and page.blank.isHidden()
    user.click("Undo")

    (folder := tmp_path / "run").mkdir()
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    user.command("watch")
    watcher, path = user.window.findChild(Watcher), cell(folder, "later", ohmic=2)
    watcher.look()
    user.wait()
    with path.open("a") as stream:
        stream.write(path.read_text().partition("\n")[2])
    watcher.look()
    user.wait()
    user.click("Use 0.1 cm²")
    _, *arrived = user.document.project.entries
    ohmic = [user.document.analysis(entry).split.parts["ohmic"].value for entry in arrived]
    assert ohmic == pytest.approx([175, 175], rel=0.02) and "2 spectra" in watcher.state.text()
    user.click("Undo")
    user.click("Stop watching")
    checksums = [entry.spectrum.source.sha256 for entry in user.document.project.entries[1:]]
    assert checksums == [read_spectra(path)[0].source.sha256] * 2 and watcher.isHidden()


def test_under_the_hand_nothing_jumps_and_the_ranges_return_when_it_rests(user, tmp_path):
    page, seen = open_with_area(user, cell(tmp_path)), []

    def note():
        places = [view.area.mapTo(page, view.area.rect().bottomLeft()).y() for view in page.plots]
        seen.append((places, user.entry.fit.provisional, page.answer.bar.chart.bars[0].reach))

    def rest():
        user.qtbot.waitUntil(lambda: not user.entry.fit.provisional, timeout=60_000)
        user.wait()
        note()

    note()
    user.document.stepped.connect(note)
    user.drag(page.phase, pixel_of(page.phase, 0.01 / 1.3, 10), pixel_of(page.phase, 5, 10), rest)
    places, provisional, ranges = zip(*seen, strict=True)
    assert np.ptp(places, axis=0).max() == 0 and user.entry.mask.fmin == pytest.approx(5, rel=0.3)
    assert any(provisional) and None in ranges and ranges[-1] is not None


def test_diagnostics_overlay_the_selection(user, tmp_path):
    user.drop(cell(tmp_path, "a"), cell(tmp_path, "b", 2))
    user.command("select all")
    page = user.view("Diagnostics")
    assert [label for label, *_ in page.distribution.chart.legend()] == ["a", "b"]
