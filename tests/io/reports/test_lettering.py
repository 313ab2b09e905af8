import matplotlib as mpl
import numpy as np
import pytest

from eisbreaker.io.display.chart import Axis, Chart, Trace
from eisbreaker.io.reports.content import Figure
from eisbreaker.io.reports.figures import rendered
from eisbreaker.io.reports.lettering import fallback_fonts


def figure(name):
    line = Trace(np.arange(3.0), np.arange(3.0), "line", "#0072B2", name)
    return Figure(((Chart(name, Axis("x"), Axis("y"), traces=(line,)),),), 50, 60)


def test_a_users_own_matplotlib_settings_change_no_figure_and_are_kept():
    plain = rendered(figure("a"))
    with mpl.rc_context({"axes.facecolor": "black", "savefig.bbox": "tight", "text.usetex": True}):
        assert rendered(figure("a")) == plain
        assert mpl.rcParams["axes.facecolor"] == "black"


@pytest.mark.skipif(not fallback_fonts(), reason="no Chinese or Japanese font is installed")
def test_chinese_and_japanese_letters_are_drawn():
    # Two missing letters of one script would be drawn as the same box.
    assert rendered(figure("電"), "png") != rendered(figure("池"), "png")
