"""The three actions, and the findings, in the real window."""

from dataclasses import replace

import pytest
from pypdf import PdfReader
from support import EXAMPLES
from user import pixel_of

from eisbreaker.models.fitting.definitions.model import Model

FELT = EXAMPLES / "simulated-felt-05mLmin.mpt"


@pytest.fixture
def page(user):
    user.drop(FELT)
    user.click("Use the file's 5 cm²")
    return user.view("Spectrum")


def test_drop_confirm_the_area_and_export(user, tmp_path):
    user.drop(FELT)
    page = user.view("Spectrum")
    assert "Confirm the type of cell and its area" in page.answer.headline.text()
    assert page.answer.area.isVisible() and not page.answer.grade.isVisible()
    assert page.answer.bar.chart.x.label.startswith("Resistance (")
    user.type(page.answer.area.field, "5")
    sentence = page.answer.headline.text()
    assert sentence.startswith("Most is lost in mass transport: 6")
    assert page.answer.grade.text() == "Good" and "faster flow" in page.answer.advice.text()
    bars, strips = page.answer.bar.chart.bars, page.nyquist.chart.strips
    assert [(bar.colour, bar.length) for bar in bars] == [(s.colour, s.length) for s in strips]
    # The cables reach far below the axis and left of the arcs, and must not set the scale.
    assert page.nyquist.chart.extent(vertical=True)[0] > -150
    user.file_answer = tmp_path / "report.pdf"
    user.export()
    assert sentence in PdfReader(user.file_answer).pages[0].extract_text()


def test_pointing_at_a_finding_lights_up_its_points(user, page):
    rows = user.panel("Model").findings.rows
    cables = next(row for row in rows if row.finding.kind == "cables")
    cables.enterEvent(None)
    assert page.phase.canvas.ring.data.size == len(cables.finding.frequencies) > 5
    cables.leaveEvent(None)
    assert page.phase.canvas.ring.data.size == 0


def test_a_remedy_is_a_button_and_undo_takes_it_back(user, page):
    user.document.edit_selected("model", lambda entry: replace(entry, model=Model("porous")))
    user.wait()
    assert page.answer.grade.text() == "Unusable" and not page.answer.bar.isVisible()
    user.click("Mask these points")
    assert user.entry.mask.fmax < 2e5 and user.analysis.findings[0].kind != "cables"
    user.click("Undo")
    assert user.entry.mask.fmax is None and user.analysis.findings[0].kind == "cables"


def test_a_drag_under_auto_keeps_the_tail_hatched_and_the_page_still(user, page):
    heights = []
    start, end = pixel_of(page.phase, 0.01 / 1.3, 10), pixel_of(page.phase, 3, 10)
    before = page.nyquist.height()
    user.drag(page.phase, start, end, lambda: heights.append(page.nyquist.height()))
    assert heights == [before] and user.entry.model.is_auto and not user.entry.fit.provisional
    assert any(bar.hatched for bar in page.answer.bar.chart.bars)
    user.click("Use these points")
    assert user.entry.mask.fmin is None


def test_the_user_names_an_arc(user, page):
    breakdown = user.view("Breakdown")
    breakdown.arcs.chosen.emit(len(user.analysis.split.arcs) - 1)
    user.choose("Activation")
    assert user.analysis.split.largest == "activation"


def test_the_example_leads_its_series_with_the_three_parts(user):
    user.click("Try the example")
    chart = user.view("Series").plot.chart
    *_, transport = (trace.y for trace in chart.traces if trace.style == "points")
    assert chart.x.label == "Flow (mL/min)"
    # As simulated: 850 mΩ·cm² at 5 mL/min, falling with the root of the flow.
    assert transport == pytest.approx([850, 601, 425, 301], rel=0.05)
