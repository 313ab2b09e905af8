import io
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart, Map, Note, Trace
from eisbreaker.io.display.plain.labelling import placed_notes
from eisbreaker.io.drawing.pictures import PictureSettings, fonts, picture
from eisbreaker.io.drawing.restyling import CurveStyle, restyled
from eisbreaker.models.base.errors import InputError

RED, PLAIN = "#FF0000", {"title": False, "legend": False, "grid": False}


def dots(x, y, **fields):
    trace = Trace(np.array(x, float), np.array(y, float), "points", RED, "Points")
    return Chart("Title", fields.pop("along", Axis("x")), Axis("y"), (trace,), **fields)


def pixels(chart, **settings):
    return Image.open(io.BytesIO(picture([chart], PictureSettings(**settings), "png")))


def red_extent(image):
    rows, columns = np.nonzero((np.array(image) == (255, 0, 0)).all(axis=2))
    return np.ptp(columns), np.ptp(rows)


def test_a_figure_has_the_size_font_and_limits_asked_for_in_every_format():
    asked = {"width_mm": 85, "height_mm": 60, "font": "dejavu serif", "font_pt": 9, "dpi": 254}
    chart, settings = dots([1, 2], [1, 2]), PictureSettings(x_limits=(0, 40), **asked)
    image = pixels(chart, **asked)
    assert image.size == (850, 600) and image.info["dpi"] == pytest.approx((254, 254))
    page = PdfReader(io.BytesIO(picture([chart], settings, "pdf"))).pages[0]
    assert float(page.mediabox.width) == pytest.approx(85 / 25.4 * 72, abs=0.1)
    svg = ElementTree.fromstring(picture([chart], settings, "svg"))
    assert (svg.get("width"), svg.get("font-size")) == ("85mm", "9")
    assert svg.get("font-family").startswith("'DejaVu Serif'") and "40" in list(svg.itertext())


@pytest.mark.parametrize(
    "limits", [{}, {"x_limits": (0, 5)}, {"x_limits": (0, 9), "y_limits": (0, 3)}]
)
def test_equal_axes_stay_equal_whatever_the_limits(limits):
    wide, high = red_extent(pixels(dots([1, 2], [1, 2], equal=True), **PLAIN, **limits))
    assert wide > 50 and wide == pytest.approx(high, abs=2)


def test_points_outside_the_limits_are_cut_off():
    assert max(red_extent(pixels(dots([1, 9], [1, 2]), x_limits=(0, 5), **PLAIN))) < 25


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"width_mm": 10}, "width must lie between"),
        ({"font_pt": float("nan")}, "font size"),
        ({"font": "No Such Font"}, "not installed"),
        ({"y_limits": (5, None)}, "must run upward"),
        ({"x_limits": (0, 5)}, "logarithmic"),
        ({"width_mm": 900, "height_mm": 900}, "too many pixels"),
    ],
)
def test_impossible_settings_are_refused_with_the_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        pixels(dots([1, 2], [1, 2], along=Axis("x", log=True)), **settings)


def test_maps_hatching_and_gaps_are_drawn():
    bars = (Bar(0, 0, 2, RED, "a", hatched=True, error=0.5),)
    for chart in (
        Chart("", Axis(), Axis(), bars=bars),
        Chart("", Axis(), Axis(), map=Map(np.eye(4), 2, 1, "mM")),
        Chart(
            "", Axis(), Axis(), (Trace(np.arange(5.0), np.array([1, 2, np.nan, 3, 1]), colour=RED),)
        ),
    ):
        assert np.ptp(np.array(pixels(chart, dpi=60)), axis=2).max() > 100


def test_chinese_names_get_their_own_letters():
    if not any(
        word in name for name in fonts().families() for word in ("CJK", "YaHei", "Fallback")
    ):
        pytest.skip("no font with these letters is installed")
    first, second = (pixels(Chart(name, Axis(), Axis()), dpi=60) for name in ("电池", "正极"))
    assert first.tobytes() != second.tobytes()


def test_a_label_moves_off_a_curve_or_is_left_out():
    def placed(*walls):
        traces = tuple(Trace(np.full(100, x), np.arange(100.0)) for x in walls)
        chart = Chart("", Axis(), Axis(), traces, notes=(Note(50, 50, "1 Hz", 1, optional=True),))
        return list(placed_notes(chart, lambda x, y: x + 1j * y, 100 + 100j, lambda _: 30, 10))

    assert placed()[0][0].real > 65
    assert placed(50, 70)[0][0].real < 35
    assert placed(30, 50, 70) == []


def test_a_new_colour_takes_the_fit_and_the_masked_points_along():
    x = np.arange(3.0)
    traces = [
        Trace(x, x, style, colour, label * (style == "points"))
        for label, colour in (("a", "#0072B2"), ("b", "#D55E00"))
        for style in ("points", "hollow", "line")
    ]
    chart = restyled(
        Chart("", Axis(), Axis(), tuple(traces)), {"a": CurveStyle("A", "#123456", "diamond")}
    )
    assert [t.colour for t in chart.traces] == ["#123456"] * 3 + ["#D55E00"] * 3
    assert [t.shape for t in chart.traces if t.style != "line"] == ["diamond"] * 2 + ["circle"] * 2
    assert [label for label, *_ in chart.legend()] == ["A", "b"]
    assert b'z" fill="#123456"' in picture([chart], PictureSettings(), "svg")
