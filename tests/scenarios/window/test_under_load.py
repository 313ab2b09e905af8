from dataclasses import replace

import numpy as np
import pytest
from simulated_runs import ELECTROLYSER, FUEL_CELL

SHORT = replace(ELECTROLYSER, steps=(0.02, 0.05, 0.12, 0.3, 2.4))


def test_a_run_needs_only_a_drop_and_the_area(user, tmp_path):
    user.drop(SHORT.write(tmp_path / "simulated.txt"))
    assert user.window.workspace.views.title == "Cell voltage"
    page = user.view("Polarization")
    user.type(page.area.field, "5")
    assert page.answer.text().startswith("At 2.4 A/cm² the cell needs 1.91")
    assert page.load.stack.isVisible() and not page.power.isVisible()
    assert page.load.run.losses.tafel.slope.value == pytest.approx(0.05, rel=0.04)


def test_a_curve_alone_takes_one_ohmic_value_and_undo_takes_it_back(user, tmp_path):
    user.drop(FUEL_CELL.write(tmp_path / "simulated.txt", spectra=False))
    page = user.view("Polarization")
    user.type(page.area.field, "5")
    assert not page.load.stack.isVisible()
    user.type(page.load.ohmic, "900")
    assert "cannot be" in page.notices.texts[0] and not page.load.stack.isVisible()
    user.type(page.load.ohmic, "60")
    assert "96 mV to ohmic" in page.answer.text() and page.load.stack.isVisible()
    user.command("undo"), user.command("undo")
    assert page.load.ohmic.text() == "" and not page.answer.isVisible()


def test_currents_from_the_names_are_shown_to_confirm(user, tmp_path):
    cell, sweep = (
        replace(FUEL_CELL, steps=(0.01, 0.05, 0.1, 0.2, 0.5, 1.3)),
        np.geomspace(3e4, 0.03, 40),
    )
    cell.write(tmp_path / "curve.txt", spectra=False)
    for j in (0.2, 0.5, 1.3):
        z, file = cell.impedance(j, sweep), tmp_path / f"eis_{5 * j:g}A_1.csv"
        heading = "frequency_hz,z_real_ohm,z_imag_ohm"
        np.savetxt(file, np.c_[sweep, z.real, z.imag], delimiter=",", header=heading, comments="")
    user.drop(tmp_path)
    page = user.view("Polarization")
    user.type(page.area.field, "5")
    assert page.load.currents.question.text().endswith("1 A, 2.5 A and 6.5 A.")
    assert len(page.load.run.losses.spectra) == 3 and page.grade.isVisible()
    user.click("They are right")
    assert not page.load.currents.isVisible() and len(page.load.run.losses.spectra) == 3
    user.command("undo")
    user.click("Do not use them")
    assert page.load.run.losses is None and not page.grade.isVisible()


def test_two_curves_are_compared_from_their_page(user, tmp_path):
    cells = {"new": FUEL_CELL, "aged": replace(FUEL_CELL, exchange=1e-8)}
    for name, cell in cells.items():
        user.drop(cell.write(tmp_path / f"{name}.txt", spectra=False))
        page = user.view("Polarization")
        user.type(page.area.field, "5" if name == "new" else "")
        user.type(page.load.ohmic, "60")
    user.click("Compare…")
    panel = user.dialog.load
    assert user.dialog.comparison.names == ("new", "aged")
    assert user.dialog.comparison.changed == ["activation"]
    user.type(panel.current, "500")
    assert user.dialog.sentence.text().startswith("At 500 mA/cm²")
    user.click("Keep in the report")
    assert user.document.project.groupings.compared_at_ma_cm2 == 500
