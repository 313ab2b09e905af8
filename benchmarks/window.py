"""Start-up, a drag of the mask, and the longest that the window goes without answering.

usage: window.py [FOLDER] [--only start|drag|tour|many] [--counts N...]

It needs a display. With no FOLDER of spectra, it takes simulated ones.
"""

import common

# isort: split
import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from reading import write_long_log
from series import CIRCUIT, some_spectra, spectra_in, write_files

from eisbreaker.app.gui.shell.window import MainWindow
from eisbreaker.app.gui.startup import runtime
from eisbreaker.app.gui.state.drawing_queue import DrawingQueue
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.diagnostics.points import chosen_mask
from eisbreaker.models.fitting.definitions.presets import AUTO, model_named
from eisbreaker.models.study.changes.refitting import fitted
from eisbreaker.models.study.project.project import Entry, Project

_UNTIL_PAINTED = """
import os
from PySide6 import QtCore, QtWidgets
class Watcher(QtCore.QObject):
    def eventFilter(self, _, event):
        if event.type() == QtCore.QEvent.Type.Paint:
            os._exit(0)
        return False
real_exec = QtWidgets.QApplication.exec
def watched(*_):
    QtWidgets.QApplication.instance().installEventFilter(watcher := Watcher())
    real_exec()
QtWidgets.QApplication.exec = watched
"""
_BARE = "import pyqtgraph as pg; a = pg.mkQApp(); w = pg.PlotWidget(); w.show(); a.exec()"
_OURS = "from eisbreaker.app.main import main; main(__import__('sys').argv[1:])"


def start_up() -> None:
    # In turns, so that a busy moment of the machine hits both.
    runs = [partial(common.in_new_process, _UNTIL_PAINTED + code) for code in (_BARE, _OURS)]
    bare, ours = np.median([[common.seconds(run, 1) for run in runs] for _ in range(11)], axis=0)
    print(
        f"first paint: {ours:.2f} s, a bare pyqtgraph window {bare:.2f} s, ratio {ours / bare:.2f}"
    )
    print(f"--help: {common.seconds(partial(common.in_new_process, _OURS, '--help'), 7):.2f} s")


def watch(window: MainWindow, title: str, *steps: Callable[[], object]) -> None:
    """Takes the steps one by one, then waits for all work to end."""
    loop, clock, waiting = QEventLoop(), QTimer(interval=2), list(steps)
    ticks, last_busy = [time.perf_counter()], [time.perf_counter()]
    # This thread's CPU time and the process's, which other load on the machine leaves alone.
    own, spent = [time.thread_time()], [time.process_time()] * 2

    def tick() -> None:
        ticks.append(time.perf_counter())
        own.append(time.thread_time())
        if waiting or any(lane.busy for lane in lanes):
            last_busy[0], spent[1] = ticks[-1], time.process_time()
        if waiting:
            # The next step waits until the last one is on screen.
            if not any(lane.busy for lane in lanes) and ticks[-1] - ticks[-2] < 0.004:
                waiting.pop(0)()
                stepped.append(ticks[-1])
        elif ticks[-1] - max(last_busy[0], ticks[-1] - ticks[-2] + last_busy[0]) > 0.3:
            lanes[:] = [*window.findChildren(Lane), *window.findChildren(DrawingQueue)]
            if not any(lane.busy for lane in lanes):
                loop.quit()

    lanes, stepped = [*window.findChildren(Lane), *window.findChildren(DrawingQueue)], []
    clock.timeout.connect(tick)
    clock.start()
    loop.exec()
    clock.stop()
    gaps = 1e3 * np.diff(ticks)
    each = f", {1e3 * np.median(np.diff(stepped)):.0f} ms a step" if len(steps) > 5 else ""
    print(
        f"{title:28}{last_busy[0] - ticks[0]:6.2f} s ({spent[1] - spent[0]:5.2f} of CPU), longest "
        f"pause {gaps.max():4.0f} ms ({1e3 * np.diff(own).max():3.0f} of CPU){each}",
        flush=True,
    )


def drag_steps(window: MainWindow) -> list[tuple[float, float]]:
    """Wall and CPU seconds from each move of the slow edge, by one point, to its painted fit."""
    document, page = window.document, window.turn_to("Spectrum")
    workers = [*window.findChildren(Lane), *window.findChildren(DrawingQueue)]
    measured = np.unique(document.current.spectrum.frequency)
    gaps = np.sqrt(measured[:-1] * measured[1:])[: measured.size // 4].tolist()
    steps, frames = [], []
    link = document.stepped.connect(lambda: frames.append(None))
    for edge in gaps + gaps[-2::-1]:
        start, count = (time.perf_counter(), time.process_time()), len(frames)
        page.edges[0].dragged.emit(0, edge)
        while (len(frames) == count and document.mask_moves) or any(w.busy for w in workers):
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        # The scenes ask for their paint in one turn, and get it in the next.
        for _ in range(2):
            QApplication.processEvents()
        steps.append((time.perf_counter() - start[0], time.process_time() - start[1]))
    document.stepped.disconnect(link)
    return steps


def drags(window: MainWindow, spectra: list[Spectrum]) -> None:
    for title, model in (("the two-arc circuit", model_named(CIRCUIT)), ("Auto", AUTO)):
        steps, cell = [], Cell(area_cm2=1)
        for spectrum in spectra:
            mask = Mask() if model.is_auto else Mask(fmax=chosen_mask(spectrum, Mask()).fmax)
            entry = fitted(Entry(spectrum, "Spectrum", mask=mask, model=model), cell)
            window.document.reset(Project((entry,), cell))
            QTest.qWait(1500)
            steps += drag_steps(window)
        (wall, cpu), slow = 1e3 * np.median(steps, axis=0), 1e3 * np.quantile(steps, 0.9, axis=0)[0]
        print(
            f"drag with {title}: median {wall:.1f} ms a step ({cpu:.1f} ms of CPU), nine in ten "
            f"within {slow:.0f} ms; {len(steps)} steps on {len(spectra)} spectra"
        )
    window.document.reset(Project())


def tour(window: MainWindow, folder: Path) -> None:
    document, workspace = window.document, lambda: window.workspace
    watch(window, "start", partial(window.begin, [], False))
    QTest.qWait(1500)  # A person needs a moment to find a file.
    watch(window, "open the example", window.open_example)
    for title in (*workspace().views.titles[1:-1], *workspace().voltage_pages.titles):
        watch(window, f"turn to {title}", partial(window.turn_to, title))
    page = window.turn_to("Prediction")
    watch(window, "start a prediction", page.start.click)
    slider = page.inputs.sliders["velocity_cm_s"]
    watch(
        window,
        "move a slider",
        *[partial(slider.triggerAction, slider.SliderAction.SliderSingleStepAdd)] * 20,
    )
    watch(window, "solve Nernst–Planck", page.solve.click)
    document.reset(
        replace(document.project, entries=(), logs=(), full_cell_key=None, slope_key=None)
    )
    watch(window, "open a million-row log", partial(window.open, [folder / "log.txt"]))
    raw = workspace().voltage_pages.page("GITT").raw[0]
    raw.parentWidget().parentWidget().parentWidget().ensureWidgetVisible(raw)
    raw.zoomed = True
    watch(window, "pan it", *[partial(raw.box.translateBy, x=0.1)] * 30)


def megabytes() -> int:
    """In use now, on Linux."""
    return int(Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0]) // 1024


def browse(window: MainWindow) -> None:
    """What a user does with many fitted spectra."""
    document, spectra = window.document, window.workspace.measurements
    watch(window, "turn to Series", partial(window.turn_to, "Series"))
    bar, last = spectra.verticalScrollBar(), document.project.entries[-1].key
    page_down = partial(bar.triggerAction, bar.SliderAction.SliderPageStepAdd)
    watch(window, "page down the list", *[page_down] * 3)
    watch(window, "select the last", partial(document.select, [last]))
    renamed = partial(document.edit_selected, "renaming", lambda entry: replace(entry, name="Last"))
    watch(window, "rename it", renamed)
    watch(window, "select all", window.menus.actions["select all"].trigger)
    for title in ("Breakdown", "Diagnostics", "Spectrum"):
        watch(window, f"turn to {title}", partial(window.turn_to, title))
    watch(window, "take all together", window.menus.actions["together"].trigger)
    watch(window, "undo", document.undo)
    watch(window, "turn to Cell", partial(window.workspace.panels.turn_to, "Cell"))
    watch(window, "select one", partial(document.select, [last]))
    watch(window, "remove it", window.workspace.remove_selected)
    watch(window, "undo", document.undo)
    window.workspace.panels.turn_to("Model")


def many(window: MainWindow, source: Path) -> None:
    document = window.document
    watch(window, "start", partial(window.begin, [], False))
    QTest.qWait(4000)  # A person needs a moment to find a folder.
    empty = megabytes()
    watch(window, "open and fit", partial(window.open, [source]))
    watch(window, "give the area", partial(document.edit_cell, Cell(area_cm2=5)))
    browse(window)
    print(f"{len(document.project.entries)} spectra take {megabytes() - empty} MB")
    document.path = source.with_suffix(".eisb")
    watch(window, "save", window.files.save)
    # Nothing is worked out ahead here.
    to_series = partial(window.turn_to, "Series")
    plot, drawn = window.workspace.views.page("Series").plot, []
    plot.drawn.connect(lambda: drawn.append(time.perf_counter()))
    start = time.perf_counter()
    watch(window, "reopen, on to Series", partial(window.files.open, document.path, to_series))
    print(f"its first table and plot show after {drawn[0] - start:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", choices=("start", "drag", "tour", "many"))
    parser.add_argument("--counts", nargs="+", type=int, default=[100, 1000])
    options = parser.parse_args()
    if options.only in (None, "many") and (options.only is None or options.counts[1:]):
        # Each in a process of its own, which has nothing in memory from the others.
        for count in options.counts:
            words = [*filter(None, [options.folder]), "--only", "many", "--counts", count]
            subprocess.run([sys.executable, __file__, *map(str, words)], check=True)
        if options.only:
            sys.exit()
    with tempfile.TemporaryDirectory() as name:
        os.environ["EISBREAKER_HOME"] = name
        if options.only in (None, "start"):
            start_up()
        runtime.prepare(QApplication(sys.argv[:1]))
        main_window = MainWindow()
        main_window.resize(1366, 736)
        main_window.show()
        # With no window manager it would count as left alone, and so collect garbage.
        main_window.activateWindow()
        if options.only == "many":
            write_files(Path(name, "series"), some_spectra(options.folder, options.counts[0]))
            many(main_window, Path(name, "series"))
        if options.only in (None, "tour"):
            write_long_log(Path(name, "log.txt"))
            tour(main_window, Path(name))
        if options.only in (None, "drag"):
            found = spectra_in(options.folder) if options.folder else some_spectra(None, 6)
            drags(main_window, found[:: -(-len(found) // 6)])
        main_window.close_for_good()
