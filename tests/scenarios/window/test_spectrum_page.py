"""Repeats, masking by hand and the forms of the plots, in the real window. All is simulated."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint, QPointF
from simulated_series import AREA, USUAL, spectrum_of
from user import LEFT, pixel_of

from eisbreaker.app.gui.panels.findings_list import FindingRow
from eisbreaker.app.gui.state.answer import selected_mean
from eisbreaker.models.study.methods.arrivals import merged
from eisbreaker.models.study.project.project import entries_for


@pytest.fixture
def page(user, tmp_path):
    """Three sweeps in one file, each 1% larger than the last."""
    rows = [
        f"{f},{size * z.real},{size * z.imag}"
        for seed, size in enumerate((1, 1.01, 1.02))
        for spectrum in [spectrum_of(USUAL, seed)]
        for f, z in zip(spectrum.frequency, spectrum.z, strict=True)
    ]
    path = tmp_path / "simulated.csv"
    path.write_text("\n".join(["freq/Hz,Re(Z)/Ohm,Im(Z)/Ohm", *rows]))
    user.drop(path)
    page = user.view("Spectrum")
    user.type(page.answer.area.field, str(AREA))
    return page


def total_of(card):
    return max(bar.start + bar.length for bar in card.bar.chart.bars)


def place_of(view, hertz):
    trace = next(t for t in view.chart.traces if t.label == "Measured")
    k = np.abs(np.log(trace.frequency / hertz)).argmin()
    return pixel_of(view, trace.x[k], trace.y[k])


def test_the_breakdown_of_repeats_is_their_mean_too(user, page):
    sweeps = [user.document.analysis(entry) for entry in user.document.project.entries]
    rows = selected_mean(user.document).breakdown.rows
    by_sweep = [[row.asr.value for row in sweep.breakdown.rows] for sweep in sweeps]
    assert [row.asr.value for row in rows] == pytest.approx(np.mean(by_sweep, axis=0))
    assert user.view("Breakdown").answer.headline.text() == page.answer.headline.text()


def test_repeats_open_on_their_mean_and_a_sweep_is_one_click_away(user, page, tmp_path):
    card, names = page.answer, user.window.workspace.measurements
    totals = [user.document.analysis(e).split.total.value for e in user.document.project.entries]
    assert card.whose.text() == "Mean of 3 sweeps"
    assert total_of(card) == pytest.approx(np.mean(totals), rel=3e-3)
    user.file_answer = tmp_path / "report.pdf"
    user.export("Full report")
    first = PdfReader(user.file_answer).pages[0].extract_text()
    assert "The mean of simulated" in first and card.headline.text() in first
    file = names.model().index(0, 0)
    for row, total in ((names.model().index(0, 0, file), totals[0]), (file, total_of(card))):
        user.qtbot.mouseClick(names.viewport(), LEFT, pos=names.visualRect(row).center())
        user.wait()
        assert total_of(card) == pytest.approx(total)
    user.document.reset(user.document.project)
    user.wait()
    assert card.whose.text() == "Mean of 3 sweeps"


def test_the_mean_follows_a_file_that_grows(user, page):
    last = user.document.project.entries[-1]
    spectrum = replace(last.spectrum, sweep=4)
    user.document.take_in(partial(merged, arrivals=entries_for([spectrum])))
    user.wait()
    assert page.answer.whose.text() == "Mean of 4 sweeps"


def test_masking_by_hand_moves_no_plot_and_the_headline_follows_the_bar(user, page):
    seen, totals = [], []

    def note():
        views = page.plots
        boxes = [(v.canvas.mapTo(user.window, QPoint()), v.box.geometry()) for v in views]
        seen.append((boxes, [v.box.viewRange() for v in views]))
        if page.answer.headline.text().endswith("…") and page.answer.bar.isVisible():
            said = re.search(r"[\d,]+(?= mΩ)", page.answer.headline.text())[0]
            totals.append((float(said.replace(",", "")), total_of(page.answer)))

    note()
    for signal in (user.document.stepped, user.document.changed, page.residuals.drawn):
        signal.connect(note)
    user.drag(page.nyquist, place_of(page.nyquist, 0.1))
    assert all(len(entry.mask.excluded) == 1 for entry in user.document.project.entries)
    corner = place_of(page.nyquist, 0.03)
    user.drag(page.nyquist, corner - QPointF(15, 15), corner + QPointF(15, 15))
    assert len(user.entry.mask.excluded) > 1
    lowest = user.entry.spectrum.frequency.min()
    user.drag(page.phase, pixel_of(page.phase, lowest / 1.3, 5), pixel_of(page.phase, 3, 5))
    assert user.entry.mask.fmin == pytest.approx(3, rel=0.3)
    # With the edge at the far end there is no answer left, and a warning takes its place.
    edge = pixel_of(page.phase, user.entry.mask.fmin, 5)
    user.drag(
        page.phase,
        edge,
        pixel_of(page.phase, user.entry.spectrum.frequency[user.analysis.used].max() / 2, 5),
    )
    user.document.complain("A message\nof several\nlines.")
    user.wait()
    note()
    assert not page.answer.bar.isVisible() and all(each == seen[0] for each in seen)
    said, drawn = zip(*totals, strict=True)
    assert said == pytest.approx(drawn, rel=0.01)
    rows = [row.finding for row in user.window.findChildren(FindingRow) if row.isVisible()]
    assert rows.count(page.answer.verdict.finding) == 1


def test_admittance_and_capacitance_are_drawn_and_masked_like_the_impedance(user, page):
    user.click("Admittance")
    user.drag(page.nyquist, place_of(page.nyquist, 300))
    (point,) = user.entry.mask.excluded
    assert "Re Y" in page.nyquist.describe(point) and page.phase.canvas.ring.data.size == 1
    user.click("Capacitance")
    assert any(t.style == "hollow" and point in t.ids for t in page.nyquist.chart.traces)
    assert "Fit" in [label for label, *_ in page.nyquist.chart.legend()]
