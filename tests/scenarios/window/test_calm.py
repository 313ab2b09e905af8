"""Each thing once, and nothing that the open files do not support."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea

from eisbreaker.app.gui.panels.measurement_model import CHECK, GRADE, listed_name
from eisbreaker.io.display.plain.palette import BY_PROCESS, colours_by_key
from eisbreaker.io.display.spectrum.spectrum_views import residual_chart
from eisbreaker.io.sources.examples import FOLDER, flow_series_example
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.spectrum import CURRENT
from eisbreaker.models.base.units import ASR_UNIT, format_estimate, parse_value, rounded_to

CATHODE = FOLDER / "simulated-cathode.mpt"


def tabs_of(tabs):
    return [tabs.tabText(k) for k in range(tabs.count()) if tabs.isTabVisible(k)]


def test_what_is_printed_is_read_back_and_an_ambiguous_comma_is_asked_about():
    for value in (0.25, -3.5, 1100, 25_000):
        assert parse_value(rounded_to(value, 0)) == value
    assert parse_value("0,125") == 0.125 and parse_value("1,1") == 1.1
    with pytest.raises(InputError, match=r"1100 or 1\.100"):
        parse_value("1,100")
    assert format_estimate(Estimate(2.43834, 0.00023, ASR_UNIT), False) == "2.44 ± 0.01"


def test_a_layer_keeps_its_colour_whatever_else_the_cell_has():
    own = dict.fromkeys(["Membrane", "Gasket"], "ohmic")
    others = dict.fromkeys(["Contact", "Electrolyte", "high_frequency", "liquid"], "ohmic")
    alone, together = colours_by_key(own), colours_by_key(others | own)
    assert alone.items() <= together.items() and len(set(together.values())) == 6
    assert not set(together.values()) & set(BY_PROCESS["transport"])


def test_an_untested_point_has_no_residual_in_either_part():
    spectrum = flow_series_example().entries[0].spectrum
    residuals = np.full(spectrum.size, 0.01 + 0.01j)
    residuals[0] = np.nan
    chart = residual_chart("", spectrum, residuals, np.ones(spectrum.size, bool))
    assert [np.isnan(t.y).sum() for t in chart.traces if t.label] == [1, 1]


def test_the_sweeps_of_a_run_are_listed_by_their_current():
    entry = flow_series_example().entries[0]
    entry = replace(entry, name=f"{entry.source.name.rsplit('.', 1)[0]}, sweep 1")
    low, high = (replace(entry, conditions={CURRENT: ma}) for ma in (500.0, 2500.0))
    assert listed_name(high, [low, high]) == "2.5 A"
    assert listed_name(high, [high, high]) == "sweep 1"


def test_tabs_follow_the_files_and_an_error_ends_with_its_page(user):
    user.drop(CATHODE)
    workspace = user.window.workspace
    assert tabs_of(workspace.views) == ["Spectrum", "Breakdown", "Diagnostics"]
    user.type(user.view("Spectrum").mask_bar.low, "1,100")
    assert user.window.banner.isVisible() and "1100 or 1.100" in user.message
    user.view("Diagnostics")
    assert not user.window.banner.isVisible() and not workspace.panels.isVisible()
    user.drop(FOLDER / "simulated-polarization.mpt")
    assert tabs_of(workspace.views)[-1] == "Polarization"
    assert user.view("Prediction").isVisible()
    assert tabs_of(workspace.voltage_pages) == ["Polarization", "Prediction"]


def test_enter_on_the_start_page_opens_a_recent_file(user):
    user.drop(CATHODE)
    user.command("undo")
    link = user.window.welcome.recent[0]
    assert link.isVisible() and link.text() == CATHODE.name
    user.qtbot.keyClick(link, Qt.Key.Key_Return)
    user.wait()
    assert user.entry.name == CATHODE.stem


def test_any_spectrum_can_be_the_reference_and_the_list_says_which_fail(user):
    user.click("Try the example")
    user.command("reference")
    user.dialog.which.setCurrentIndex(3)
    user.click("Check the others")
    model = user.window.workspace.measurements.model()
    assert [model.index(k, CHECK).data() for k in (0, 3)] == ["Fail", "Ref."]
    assert model.index(3, GRADE).data(Qt.ItemDataRole.DecorationRole) is None


def test_no_page_scrolls_sideways_in_a_narrow_window(user):
    user.click("Try the paper's cell")
    user.window.resize(960, 490)
    for title in ("Spectrum", "Breakdown", "Diagnostics", "Series", "Polarization"):
        areas = user.view(title).findChildren(QScrollArea)
        assert not any(area.isVisible() and area.horizontalScrollBar().maximum() for area in areas)
