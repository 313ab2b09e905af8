"""Rewrites the manual's pictures from the real window. Run: python scripts/make_pictures.py"""

import os
import tempfile
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from eisbreaker.app.gui.shell.window import MainWindow
from eisbreaker.app.gui.startup import runtime
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.app.gui.widgets import theme
from eisbreaker.io.sources.examples import FOLDER as EXAMPLES
from eisbreaker.io.sources.examples import battery_example, flow_cell_example, flow_series_example
from eisbreaker.io.stored.cell_file import load_cell
from eisbreaker.models.channel.settings import PredictionSettings
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.study.project.project import Project

FOLDER = Path(__file__).parent.parent / "docs" / "images"


def picture(window: MainWindow, name: str, project: Project, view: str) -> None:
    window.document.reset(up_to_date(project, project.by_key))
    window.turn_to(view)
    calm = 0
    while calm < 30:
        QTest.qWait(20)
        calm = 0 if any(lane.busy for lane in window.findChildren(Lane)) else calm + 1
    window.grab().save(str(FOLDER / f"{name}.png"))


def main() -> None:
    runtime.prepare(QApplication([]))
    theme.apply("Light")
    window = MainWindow()
    window.resize(1366, 736)
    window.show()
    series, flow, battery = flow_series_example(), flow_cell_example(), battery_example()
    solved = PredictionSettings(shown=True, solved=True)
    picture(window, "answer", series, "Spectrum")
    picture(window, "series", series, "Series")
    picture(window, "breakdown", flow, "Breakdown")
    picture(window, "diagnostics", flow, "Diagnostics")
    picture(window, "stack", battery, "Loss stack")
    channel = Project(cell=load_cell(EXAMPLES / "channel.toml"), prediction=solved)
    picture(window, "prediction", channel, "Prediction")
    window.close_for_good()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["EISBREAKER_HOME"] = home
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        main()
