import os
import subprocess
import sys
import time
from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit
from simulated_exports import IM, RE, F, rows
from support import CATHODE, EXAMPLES, arc, noisy, write_csv
from user import LEFT, pixel_of

from eisbreaker.app.gui.actions.autosave import abandoned_copies
from eisbreaker.app.gui.pages.series_page import SeriesPage
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.storage import recall
from eisbreaker.io.stored.project_file import load_project
from eisbreaker.models.study.project.project import Details

CRASHING = """
import sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from eisbreaker.app.gui.startup import runtime
from eisbreaker.app.gui.shell.window import MainWindow
application = QApplication([])
runtime.prepare(application)
window = MainWindow()
window.files.autosave.timer.setInterval(50)
window.open([Path(sys.argv[1])])
application.exec()
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "run").mkdir()
    for r in range(1, 16):
        z = 2 + arc(r, 1e-3, 0.85) + (arc(4, 1) if r == 7 else 0)
        write_csv(tmp_path / "run" / f"cell3_soc{5 * r}.csv", noisy(z, seed=r))
    return tmp_path / "run"


def click_cell(user, table, row, column):
    index = table.model().index(row, column)
    table.scrollTo(index)
    user.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(index).center())
    user.wait()


def test_from_a_folder_to_a_trend_and_a_workbook(user, folder, tmp_path):
    user.drop(folder)
    assert all(entry.fit.automatic for entry in user.document.project.entries)
    user.command("select all")
    user.click("Randles")
    for _ in ("off", "on"):
        user.click("Constant phase")
    user.click("Fit all")
    assert {entry.fit.model.name for entry in user.document.project.entries} == {"randles+cpe"}
    view: SeriesPage = user.view("Series")
    user.click("Add a condition…")
    user.dialog.source.show_key(1)
    user.type(user.dialog.name, "SOC")
    view.quantity.show_key("RΩ and Rct")
    view.quantity.activated.emit(0)
    user.wait()
    assert view.plot.chart.x.label == "SOC"
    transfer = next(t for t in view.plot.chart.traces if "Rct" in t.label)
    assert transfer.y == pytest.approx(transfer.x / 5, rel=0.01)
    user.file_answer = tmp_path / "series.xlsx"
    user.export()
    assert openpyxl.load_workbook(user.file_answer)["Series"].max_row == 16
    view.table.sortByColumn(2, Qt.SortOrder.DescendingOrder)
    click_cell(user, view.table, 0, 0)
    assert user.entry.name == "cell3_soc35" and user.window.workspace.views.title == "Spectrum"


def test_pasting_conditions_and_sharing_a_parameter_can_be_undone(user, folder):
    (folder / "cell3_soc35.csv").unlink()
    user.drop(folder)
    user.click("Own")
    view = user.view("Series")
    user.click("Apply to all")
    click_cell(user, view.table, 0, 1)
    QApplication.clipboard().setText("positive\nneg\n")
    user.qtbot.keyClick(view.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert [entry.side for entry in user.document.project.entries[:3]] == [
        "positive",
        "negative",
        "",
    ]
    user.click("Share parameters…")
    user.click("CPE1 α")
    user.click("Fit together")
    assert len({entry.fit.values[3] for entry in user.document.project.entries}) == 1
    user.click("Undo")
    assert len({entry.fit.values[3] for entry in user.document.project.entries}) == 14


def test_a_method_dropped_with_tomorrows_files_fits_them(user, folder, tmp_path):
    user.drop(CATHODE)
    user.click("Randles")
    user.type(user.view("Spectrum").mask_bar.low, "10")
    user.type(user.window.workspace.area.field, "2")
    user.file_answer = tmp_path / "method.toml"
    user.command("save method")
    user.command("new")
    user.click("Don't save")
    user.drop(folder, tmp_path / "method.toml")
    assert [entry.fit.points_used for entry in user.document.project.entries] == [41] * 15
    assert user.document.cell.area_cm2 == 2


def test_cancel_stops_long_work_and_keeps_the_project(user):
    user.drop(CATHODE)
    finished = []

    def endless(progress):
        while True:
            progress(0.5)
            time.sleep(0.01)

    user.document.tasks.run("Working", endless, finished.append)
    user.qtbot.waitUntil(user.window.status.cancel.isVisible, timeout=60_000)
    user.click("Cancel")
    assert not finished and user.entry is not None


def test_closing_asks_and_saving_keeps_everything(user, tmp_path):
    user.drop(CATHODE)
    user.click("Randles")
    user.window.close()
    user.click("Cancel")
    assert user.window.isVisible()
    user.file_answer = tmp_path / "work"
    user.window.close()
    user.click("Save")
    assert not user.window.isVisible()
    assert load_project(tmp_path / "work.eisb").entries[0].model.name == "randles+auto"
    assert recall("recent", [])[0].endswith("work.eisb") and not abandoned_copies()


def test_a_failed_save_keeps_the_window_and_a_damaged_project_keeps_the_work(user, tmp_path):
    user.drop(CATHODE)
    user.file_answer = tmp_path / "nowhere" / "work.eisb"
    user.window.close()
    user.click("Save")
    assert user.window.isVisible() and "cannot be written" in user.message
    (tmp_path / "bad.eisb").write_text("nonsense")
    user.drop(tmp_path / "bad.eisb")
    assert "damaged" in user.message and user.entry is not None


def test_work_is_recovered_after_a_kill(user, tmp_path):
    with subprocess.Popen([sys.executable, "-c", CRASHING, CATHODE], env=os.environ) as crashing:
        try:
            user.qtbot.waitUntil(
                lambda: any((tmp_path / "home").glob("autosave/*.eisb")), timeout=60_000
            )
            assert not abandoned_copies()
        finally:
            crashing.kill()
    user.window.files.offer_recovery()
    user.click("Recover")
    assert user.entry.name == CATHODE.stem and user.document.unsaved


def test_removing_and_undoing_restores_the_links(user):
    user.click("Try the paper's cell")
    user.document.select([user.document.project.full_cell_key])
    user.command("remove")
    assert user.document.project.full_cell_key is None
    user.command("undo")
    assert user.document.project.full_cell_key is not None and not user.document.unsaved


def test_a_dc_log_opens_its_own_view_and_its_slope_feeds_the_breakdown(user):
    user.drop(EXAMPLES / "simulated-polarization.mpt")
    page = user.window.workspace.voltage_pages.page("Polarization")
    assert page.isVisible() and "area" in page.answer.text()
    user.type(user.window.workspace.area.field, "0.75")
    start = pixel_of(page.voltage, 1e3 * page.curve.region[1], 0.3)
    user.drag(page.voltage, start, pixel_of(page.voltage, 2050, 0.3))
    assert page.curve.region[1] == pytest.approx(2.0)
    user.drop(CATHODE)
    user.click("Use 0.75 cm²")
    user.click("Randles")
    assert user.analysis.breakdown.polarization.value == page.curve.asr.value > 280


def test_the_battery_example_shows_the_whole_stack(user):
    user.click("Try the battery example")
    page = user.view("Loss stack")
    assert len(page.stack.parts) == 8 and "Complexation" in page.findings.texts[0]
    user.type(page.current, "60")
    assert (
        "Charge transfer, negative" in page.findings.texts[0] and "scaled" in page.findings.texts[1]
    )
    assert len(user.view("GITT").pulses.table.rows) == 15
    circuit = user.view("Open circuit")
    user.click("Fit K and b")
    assert "Complexation K = 3" in circuit.notices.texts[0]


def test_a_prediction_follows_its_slider_and_takes_the_breakdowns_asr(user):
    user.click("Try the paper's cell")
    page = user.view("Prediction")
    user.click("Describe the channel")
    before = page.plot.chart.traces[0].x.max()
    user.qtbot.keyClick(page.inputs.sliders["velocity_cm_s"], Qt.Key.Key_PageUp)
    user.click("Take it from the breakdown…")
    user.click("Contact: 1.6 mΩ·cm²")
    user.click("Add these")
    assert page.plot.chart.traces[0].x.max() > before and page.inputs.added.text() == "1.6"
    page.detail.show_key("maps")
    user.click("Solve Nernst–Planck")
    assert len(page.plot.chart.traces) == 3 and all(view.chart.map for view in page.details)


@pytest.mark.parametrize("look", ["Light", "Dark"])
@pytest.mark.parametrize("example", [None, "Try the paper's cell", "Try the battery example"])
def test_every_view_draws_and_fits_a_small_screen(user, example, look):
    if example:
        user.click(example)
    user.window.set_theme(look)
    for title in (
        *user.window.workspace.views.titles[:-1],
        *user.window.workspace.voltage_pages.titles,
    ):
        page = user.view(title)
        charts = [view for view in page.findChildren(ChartView) if view.isVisible()]
        assert charts or any(text.isVisible() and text.text() for text in page.findChildren(QLabel))
        for view in charts:
            picture = view.canvas.grab().toImage()
            lines = (picture.height() // 4, picture.height() // 2)
            assert len({picture.pixel(x, y) for x in range(picture.width()) for y in lines}) > 2
        needed = user.window.minimumSizeHint()
        assert needed.width() <= 1366 and needed.height() <= 700


def test_the_list_selects_across_files_and_renames_only_spectra(user):
    user.drop(CATHODE, CATHODE.with_name("simulated-positive.mpt"))
    tree, entries = user.window.workspace.measurements, user.document.project.entries
    model = tree.model()
    user.document.select([entry.key for entry in (entries[0], *entries[2:4])])
    user.wait()
    rows = {(index.parent().row(), index.row()) for index in tree.selectedIndexes()}
    assert rows == {(-1, 0), (1, 1), (1, 2)}
    for index, editable in ((model.index(1, 0), False), (model.index_of(entries[2].key), True)):
        tree.setCurrentIndex(index)
        user.qtbot.keyClick(tree, Qt.Key.Key_F2)
        assert (tree.findChild(QLineEdit) is not None) == editable
    user.type(tree.findChild(QLineEdit), "after cleaning")
    assert user.document.project.entries[2].name == "after cleaning"


def test_a_kept_analysis_follows_the_cell_and_the_full_cell(user):
    user.click("Try the paper's cell")
    document, first = user.document, user.analysis
    document.edit("renaming", replace(document.project, details=Details(sample="A")))
    assert user.analysis is first
    document.edit_cell(document.cell.changed(area_cm2=1.5))
    user.wait()
    doubled = user.analysis.breakdown.total.value
    assert doubled > 1.5 * first.breakdown.total.value
    document.edit("removal", document.project.removing({document.project.full_cell_key}))
    assert user.analysis.breakdown.total.value != doubled


def test_a_region_set_by_hand_keeps_its_points_when_the_area_changes(user):
    user.click("Try the paper's cell")
    page = user.view("Polarization")
    user.type(page.limits[1], "800")
    before = page.curve
    user.type(user.window.workspace.area.field, "1.5")
    assert page.curve.in_line.tolist() == before.in_line.tolist()
    assert page.curve.asr.value == pytest.approx(2 * before.asr.value)


def test_a_sorted_table_holds_still_while_values_are_entered(user):
    user.drop(CATHODE.with_name("simulated-positive.mpt"))
    table = user.view("Series").table
    table.sortByColumn(3, Qt.SortOrder.AscendingOrder)
    name = table.table.columns[3]
    for line in range(3):
        table.model().setData(table.model().index(line, 3), f"9e{line + 6}")
        user.wait()
    typed = [entry.conditions.get(name) for entry in user.document.project.entries]
    assert typed[:4] == [9e6, 9e7, 9e8, None]


def test_remove_takes_every_channel_of_a_file_and_moves_to_the_neighbour(user, tmp_path):
    both = "freq/Hz\tRe(Z)/Ohm\tIm(Z)/Ohm\tRe(Zce)/Ohm\tIm(Zce)/Ohm\n" + rows(F, RE, IM, RE, IM)
    (tmp_path / "both.txt").write_text(both)
    user.drop(CATHODE, tmp_path / "both.txt", CATHODE.with_name("simulated-full-cell.mpt"))
    tree = user.window.workspace.measurements
    tree.setCurrentIndex(tree.model().index(1, 0))
    user.wait()
    assert "2 waiting for the area" in tree.model().index(1, 1).data(Qt.ItemDataRole.ToolTipRole)
    user.command("remove")
    assert len(user.document.project.entries) == 2 and user.entry.name == "simulated-full-cell"
