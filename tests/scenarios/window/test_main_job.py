import threading
from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import QApplication, QLineEdit
from simulated_exports import IM, RE, F, ec_lab, rows
from support import CATHODE, EXAMPLES, write_csv
from untidy import TO_A_MEGAHERTZ, FlowCell, measured, with_cables, with_mains
from user import LEFT, pixel_of

from eisbreaker.app.gui.panels.parameter_panel import FIX
from eisbreaker.app.gui.startup.faults import show_fault
from eisbreaker.io.stored.cell_file import load_cell
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.model import Model, Setting
from eisbreaker.models.study.changes import refitting


def point(view, index):
    trace = next(t for t in view.chart.traces if t.ids is not None and index in t.ids)
    at = trace.ids.tolist().index(index)
    return pixel_of(view, trace.x[at], trace.y[at])


@pytest.fixture
def felt(user, tmp_path):
    """A simulated felt cell of 5 cm², with cables and mains."""
    f = TO_A_MEGAHERTZ
    z = with_mains(with_cables(FlowCell(alpha=1).impedance(f), f), f)
    user.drop(write_csv(tmp_path / "felt.csv", measured(z, f)))
    user.type(user.window.workspace.area.field, "5")
    return user.panel("Model")


def click_cell(user, table, title, part):
    line = [row[0] for row in table.table.rows].index(title)
    box = table.visualRect(table.model().index(line, part))
    user.qtbot.mouseClick(table.viewport(), LEFT, pos=QPoint(box.left() + 12, box.center().y()))
    user.wait()


def test_five_clicks_lead_through_porous_and_a_mask_to_the_layers_and_a_report(
    user, felt, tmp_path, monkeypatch
):
    threads, real = [], refitting.fitted
    monkeypatch.setattr(
        refitting, "fitted", lambda *a: threads.append(threading.current_thread()) or real(*a)
    )
    user.click("Porous")
    assert user.analysis.grade == "good" and "thickness, porosity" in felt.rails.wanted.text()
    # The simulated liquid rail is 300 mΩ·cm², and its solid has no resistance to speak of.
    values = ("1,5 mm", "1", "500", "0,1", "1")
    *entered, (last, text) = zip(felt.rails.form.fields.values(), values, strict=True)
    for field, value in entered:
        user.type(field, value)
    user.type(last, text, enter=False)
    user.qtbot.waitUntil(lambda: user.document.cell.electrode.electrons == 1)
    user.click("One")
    assert not felt.rails.bar.visibleRegion().isEmpty() and not felt.rails.wanted.isVisible()

    view = user.view("Spectrum")

    def follows_live():
        assert user.document.dragging and user.entry.fit.spectrum is user.entry.spectrum
        assert user.entry.fit.mask.fmin > 1

    start, end = pixel_of(view.phase, 0.02 / 1.3, 10), pixel_of(view.phase, 8, 10)
    user.drag(view.phase, start, end, follows_live)
    assert not user.entry.fit.provisional and threading.main_thread() not in threads
    bars, split = felt.rails.bar.chart.bars, user.analysis.split
    assert {"Solid", "Liquid", "Faradaic"} < {bar.label for bar in bars} and bars[-1].hatched
    assert sum(bar.length for bar in bars) == pytest.approx(split.total.value, rel=2e-3)
    # RT/F over the Faradaic resistivity, 0.03 Ω times 5 cm² times 0.15 cm.
    assert user.analysis.electrode["exchange_current_a_cm3"].value == pytest.approx(1.14, rel=0.1)

    tabs = user.window.workspace.views.tabBar()
    user.qtbot.mouseClick(tabs, LEFT, pos=tabs.tabRect(1).center())
    user.wait()
    layers = user.window.workspace.views.page("Breakdown").layers[0]
    assert layers.isVisible() and len({bar.place for bar in layers.bars.chart.bars}) == 2

    user.file_answer = tmp_path / "report.pdf"
    user.export("Full report")
    text = "".join(page.extract_text() for page in PdfReader(user.file_answer).pages)
    assert all(words in text for words in ("Electrode, Faradaic", "masked points", "χ²"))
    user.click("Undo")
    assert user.entry.mask.fmin is None


def test_a_tick_takes_over_from_auto_and_the_button_hands_back_all_but_the_users_mask(user, felt):
    assert not felt.parameters.isVisible()
    user.type(user.view("Spectrum").mask_bar.low, "0,1")
    user.click("Porous")
    chosen = user.entry.fit
    ticked = {name for name, box in felt.switches.items() if box.isVisible() and box.isChecked()}
    assert ticked == chosen.model.switches and chosen.mask.excluded and chosen.mask.fmax
    user.click("Constant phase")
    assert user.entry.model.switches == chosen.model.switches ^ {"cpe"}
    assert not user.entry.model.is_auto and (user.entry.fit.used == chosen.used).all()
    user.click("Porous")
    assert user.entry.model.is_auto and user.entry.mask == Mask(fmin=0.1)
    user.click("Own")
    assert (user.entry.fit.used == chosen.used).all() and user.entry.fit.rms < 1.1 * chosen.rms


def test_clicking_and_boxing_points_masks_them_and_hover_marks_every_plot(user):
    user.drop(CATHODE)
    view = user.view("Spectrum")
    user.hover(view.nyquist, point(view.nyquist, 35))
    assert [plot.canvas.ring.data.size for plot in view.plots[:3]] == [1, 1, 1]
    assert "31.62 Hz" in view.nyquist.describe(35)
    user.drag(view.nyquist, point(view.nyquist, 35))
    assert user.entry.mask.excluded == {35}
    corners = point(view.nyquist, 33) + QPointF(-3, -12), point(view.nyquist, 36) + QPointF(3, 12)
    user.drag(view.nyquist, *corners)
    assert user.entry.mask.excluded >= {33, 34, 35, 36}
    user.drag(view.nyquist, *corners)
    assert not user.entry.mask.excluded


def test_the_nyquist_axes_stay_equal_and_the_unit_follows_the_confirmed_area(user, tmp_path):
    (tmp_path / "cell.mpt").write_bytes(ec_lab("75.000 mm²"))
    user.drop(tmp_path / "cell.mpt")
    view = user.view("Spectrum")
    assert user.document.cell.area_cm2 is None and view.nyquist.chart.x.label == "Re Z (Ω)"
    user.click("Use the file's 0.75 cm²")
    assert view.nyquist.chart.x.label == "Re Z (Ω·cm²)"
    user.window.resize(1500, 700)
    user.wait()
    across, up = view.nyquist.box.viewPixelSize()
    assert across == pytest.approx(up, rel=0.01)


def test_bad_files_are_named_and_the_good_one_opens(user, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "letter.txt").write_text("Dear colleague")
    (tmp_path / "data" / "good.mpt").write_bytes(ec_lab())
    user.drop(tmp_path / "data")
    assert user.entry.name == "good" and user.message.startswith("letter.txt: The file holds no")


def test_a_circuit_by_typing_and_by_clicking(user):
    user.drop(CATHODE)
    user.click("Own")
    panel, first = user.panel("Model"), user.entry.model
    user.type(panel.editor.text, "R0-p(R1,X1)")
    assert "character 9" in panel.editor.problem.texts[0] and user.entry.model == first
    user.type(panel.editor.text, "R(Q(RW))")
    user.click("Boukamp: R0-p(CPE1,R1-W1)")
    for leaf, titles in (
        (3, ["Remove"]),
        (0, ["Add in series", "Arc (resistor ∥ capacitor)"]),
        (2, ["Replace with", "Constant-phase element"]),
    ):
        place = panel.schematic.area_of(user.entry.model.circuit.leaves[leaf]).center().toPoint()
        user.qtbot.mouseClick(panel.schematic, LEFT, pos=place)
        user.choose(*titles)
    assert user.entry.fit.model.text == panel.editor.text.text() == "R0-p(R2,CPE2)-p(CPE1,R1)"


def test_the_users_own_circuits_are_kept_in_the_library(user):
    user.drop(CATHODE)
    user.click("Own")
    editor = user.panel("Model").editor
    editor.library.menu().aboutToShow.emit()
    editor.library.menu().actions()[-1].trigger()
    user.type(user.dialog.fields["name"], "Mine")
    editor.library.menu().aboutToShow.emit()
    assert f"Mine\t{user.entry.model.text}" in [a.text() for a in editor.library.menu().actions()]


def test_a_value_is_fixed_with_a_tick_typed_in_place_and_bounded(user, felt):
    user.click("Randles")
    panel, before = felt.parameters, user.entry.fit
    table, title = panel.table, "Charge transfer"
    click_cell(user, table, title, 3)
    assert user.entry.model.setting("R1").fixed == before.parameters["R1"].value
    assert (user.entry.fit.used == before.used).all()
    for text in ("10 uF", "30,5 mOhm"):
        click_cell(user, table, title, 1)
        user.type(next(e for e in table.findChildren(QLineEdit) if e.isVisible()), text)
        assert ("not a number in Ω" in "".join(panel.problem.texts)) == (text == "10 uF")
    fit = user.entry.fit
    assert fit.parameters["R1"].value == 0.0305
    z, f = fit.spectrum.z[fit.used], fit.spectrum.frequency[fit.used]
    chi = sum(abs(fit.impedance(f) / z - 1) ** 2) / (2 * z.size - fit.free_count)
    assert panel.chi.text().endswith(f"{chi:.2e}")
    series = fit.parameters["R0"]
    error = next(row[2] for row in table.table.rows if row[0].startswith("Series"))
    assert error == pytest.approx(100 * series.stderr / series.value)
    layer = next(k for k, row in enumerate(table.table.rows) if row[0] == "Double layer Q")
    table.entered.emit([layer], 1, [table.table.text(layer, 1)])
    user.wait()
    assert not panel.problem.texts
    user.qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert "Charge transfer\t0.0305" in QApplication.clipboard().text().replace(",", ".")
    click_cell(user, table, title, 3)
    click_cell(user, table, title, 0)
    user.type(user.dialog.fields["upper"], "5 mOhm")
    assert user.entry.fit.parameters["R1"].value == pytest.approx(0.005)


def test_the_cell_form_refuses_the_impossible_and_saves_its_file(user, tmp_path):
    user.drop(CATHODE)
    fields = user.panel("Cell").form.fields
    user.type(fields["electrode.porosity"], "80")
    assert fields["electrode.porosity"].problem == "Porosity must be at most 1, not 80."
    for path, text in (
        ("electrode.porosity", "80%"),
        ("electrode.thickness_um", "0,93 mm"),
        ("electrode.electrons", "2"),
    ):
        user.type(fields[path], text)
    user.click("Add…")
    user.type(user.dialog.fields["asr_mohm_cm2"], "1.6")
    user.click("Dry ASR from several thicknesses…")
    user.dialog.text.setPlainText("500\t32,6\n1000\t64,1")
    user.click("OK")
    user.file_answer = tmp_path / "cell.toml"
    user.click("Save cell file…")
    cell = load_cell(user.file_answer)
    assert (cell.electrode.porosity, cell.electrode.electrons, cell.layer[0].asr_mohm_cm2) == (
        0.8,
        2,
        1.6,
    )
    assert cell.electrode.solid_asr() == pytest.approx(59.69)


def test_unclear_columns_are_asked_once_and_remembered(user, tmp_path):
    for name in ("first.txt", "second.txt"):
        (tmp_path / name).write_text("a\tb\tc\n" + rows(F, RE, -IM))
    user.drop(tmp_path / "first.txt")
    user.click("That column holds −Im or −phase")
    assert user.dialog.plot.chart.traces[1].y.max() < 0
    user.click("That column holds −Im or −phase")
    assert user.dialog.plot.chart.traces[1].y.min() > 0
    user.click("Open")
    user.drop(tmp_path / "second.txt")
    assert [entry.spectrum.z[3].imag for entry in user.document.project.entries] == pytest.approx(
        [IM[3]] * 2
    )
    user.command("again")
    user.click("That column holds −Im or −phase")
    user.click("Open")
    assert len(user.document.project.entries) == 2 and user.entry.spectrum.z[3].imag > 0


def test_a_pasted_table_opens_with_its_assumption_in_view(user):
    QApplication.clipboard().setText(rows(F, RE, IM))
    user.command("paste")
    assert "no headings" in user.view("Spectrum").notices.texts[0]


def test_suggested_mask_model_intervals_and_simulation(user):
    user.drop(CATHODE, EXAMPLES / "flow-cell.toml")
    user.panel("Model").choose(Model("porous"))
    user.wait()
    user.click("Suggest mask…")
    assert "mass-transport" in user.dialog.reasons.texts[0] and user.entry.mask.fmin is None
    user.click("Use this mask")
    user.click("Randles")
    user.click("Suggest a model…")
    user.click("Use this model")
    assert user.entry.fit.model.kind == "porous" and user.entry.fit.has_cell_rails
    user.click("95% intervals…")
    user.click("Close")
    assert set(user.entry.fit.intervals) >= {"R_ext", "R_faradaic", "C_dl"}
    user.click("Simulate…")
    user.click("OK")
    assert user.document.selected[1].spectrum.source.simulated


def test_diagnostics_make_a_circuit_and_a_breakdown(user):
    user.drop(CATHODE, EXAMPLES / "flow-cell.toml")
    view = user.view("Diagnostics")
    assert "sound" in view.verdict.texts[0]
    user.click("Use the peaks as the breakdown")
    assert user.analysis.breakdown.total.value == pytest.approx(241, rel=0.02)
    user.qtbot.keyClick(view.smoothing, Qt.Key.Key_Right)
    user.wait()
    assert user.entry.smoothing == view.drt.smoothing
    user.click("Make a circuit from these peaks")
    assert user.entry.fit.rms < 0.01


def test_an_unexpected_error_shows_a_dialog_and_a_log_and_keeps_the_work(user, tmp_path):
    user.drop(CATHODE)
    show_fault(user.window, ZeroDivisionError("oops"))
    assert "work is kept" in user.dialog.text() and user.entry is not None
    assert "oops" in (tmp_path / "home" / "errors.log").read_text(encoding="utf-8")


def test_tab_follows_the_layout_and_f6_goes_from_part_to_part(user):
    user.click("Try the paper's cell")
    window, workspace = user.window, user.window.workspace
    model, visited = user.panel("Model"), []
    assert window.focusWidget() is workspace.measurements
    while workspace.measurements not in visited:
        user.qtbot.keyClick(window.focusWidget(), Qt.Key.Key_Tab)
        visited.append(window.focusWidget())
        assert len(visited) < 60
    in_order = [
        user.view("Spectrum").mask_bar.low,
        model.kinds["porous"],
        model.switches["cpe"],
        model.parameters.table,
        workspace.area.field,
    ]
    assert [widget for widget in visited if widget in in_order] == in_order
    for expected in (workspace.views.tabBar(), workspace.panels.tabBar(), workspace.measurements):
        user.command("part")
        assert window.focusWidget() is expected


def test_a_model_key_works_while_another_panel_shows(user):
    user.drop(CATHODE)
    user.panel("Cell")
    user.window.activateWindow()
    user.qtbot.waitUntil(user.window.isActiveWindow)
    user.qtbot.keyClick(user.window, Qt.Key.Key_R, Qt.KeyboardModifier.AltModifier)
    user.wait()
    assert user.entry.fit.model.kind == "randles" and user.window.workspace.panels.title == "Model"


def test_what_auto_holds_is_not_shown_as_the_users_tick(user, felt):
    user.click("Porous")
    fit = user.analysis.fit
    held = fit.model.with_setting("R_ext", Setting(fixed=fit.parameters["R_ext"].value))
    panel = felt.parameters
    for automatic in (True, False):
        shown = replace(user.analysis, fit=replace(fit, model=held, automatic=automatic))
        panel.show_analysis(shown, held)
        line = [row[0] for row in panel.table.table.rows].index(held.label("R_ext"))
        assert panel.table.tick(line, FIX) is not automatic
        assert (panel.table.table.rows[line][2] == "Auto") is automatic


def test_an_electrode_that_was_described_before_leaves_its_room_to_the_parameters(user):
    user.click("Try the paper's cell")
    user.document.edit_cell(
        user.document.cell.changed_at("electrode.symmetric", False).changed_at(
            "electrode.electrons", 2
        )
    )
    user.click("Auto")
    user.click("Porous")
    rails = user.panel("Model").rails
    thickness = rails.form.fields["electrode.thickness_um"]
    assert not thickness.isVisible() and thickness.text() in rails.fold.text()
    user.click(rails.fold.text())
    assert thickness.isVisible()


def test_a_battery_with_no_area_has_named_peaks_and_no_column_per_area(user, felt):
    user.document.edit_cell(Cell(type="battery"))
    user.wait()
    assert "Per area" not in user.view("Breakdown").arcs.table.columns
    assert any(": " in row[0] for row in user.view("Diagnostics").peaks.table.rows)
