"""What each setting in app/gui/startup/runtime.py buys. Needs a display."""

import common

# isort: split
import gc
import os
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication
from series import CIRCUIT
from window import watch

from eisbreaker.app.gui.shell.window import MainWindow
from eisbreaker.app.gui.startup import runtime
from eisbreaker.io.stored.project_file import save_project
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.presets import AUTO, model_named
from eisbreaker.models.study.changes.refitting import fitted
from eisbreaker.models.study.project.project import Entry, Project

ROUNDS = 9


def write_project(path: Path) -> None:
    spectrum, _ = common.simulated(CIRCUIT, np.random.default_rng(0))
    entry = fitted(Entry(spectrum, "", model=model_named(CIRCUIT)), Cell())
    copies = (Entry(spectrum, str(k), model=entry.model, fit=entry.fit) for k in range(1000))
    save_project(Project(tuple(copies)), path)


def redraw(window: MainWindow) -> None:
    """Through the event loop, where each call back into Python has to win the lock anew."""
    window.resize(window.width() ^ 1, window.height())
    for _ in range(3):
        loop = QEventLoop()
        QTimer.singleShot(0, loop.quit)
        loop.exec()


def switch_interval(window: MainWindow) -> None:
    spectrum, cell = window.document.current.spectrum, window.document.cell
    alone = common.seconds(partial(redraw, window), ROUNDS)
    print(f"redraw, nothing else running: {1e3 * alone:.0f} ms")
    redraws_beside("a fit", lambda: fitted(Entry(spectrum, "", model=AUTO), cell), window)
    # This stands for reading, saving and reporting, which unlike NumPy never let go of the lock.
    redraws_beside("plain Python", lambda: sum(len(str(k)) for k in range(500_000)), window)


def redraws_beside(title: str, work: Callable[[], object], window: MainWindow) -> None:
    """While a thread repeats the work. The intervals take turns."""
    stop, ours, times = threading.Event(), sys.getswitchinterval(), defaultdict(list)

    def keep_working() -> None:
        while not stop.is_set():
            work()

    (thread := threading.Thread(target=keep_working)).start()
    for _ in range(ROUNDS):
        for interval in (0.005, 0.001, 0.0003):
            sys.setswitchinterval(interval)
            times[interval].append((common.seconds(partial(redraw, window)), common.seconds(work)))
    stop.set()
    thread.join()
    sys.setswitchinterval(ours)
    for interval, pairs in times.items():
        drawn, twice = 1e3 * np.median(pairs, axis=0)
        print(
            f"beside {title}, switching at {1e3 * interval:g} ms: redraw {drawn:.0f} ms, "
            f"the same work on a second thread {twice:.0f} ms"
        )


def collections(window: MainWindow, project: Path) -> None:
    """Times are the thread's CPU time, which other load on the machine leaves alone."""
    spans = defaultdict(list)

    def note(phase: str, info: dict) -> None:
        times = spans[threading.current_thread() is threading.main_thread(), info["generation"]]
        times.append(time.thread_time() - (times.pop() if phase == "stop" else 0))

    def report(title: str) -> None:
        for (on_ui, generation), times in sorted(spans.items()):
            where = "the UI thread" if on_ui else "other threads"
            print(
                f"{title}: {len(times)} of generation {generation} on {where}, "
                f"longest {1e3 * max(times):.0f} ms"
            )
        spans.clear()

    def open_series() -> None:
        watch(window, "open 1,000 spectra", partial(window.open, [project]))

    gc.callbacks.append(note)
    open_series()
    report("from the timer")
    gc.enable()
    open_series()
    gc.disable()
    report("Python's own")
    for _ in range(ROUNDS):
        gc.collect()
    report("full, modules frozen")
    gc.unfreeze()
    for _ in range(ROUNDS):
        gc.collect()
    report("full, nothing frozen")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        os.environ["EISBREAKER_HOME"] = name
        write_project(Path(name, "series.eisb"))
        runtime.prepare(QApplication(sys.argv))
        main_window = MainWindow()
        main_window.show()
        watch(main_window, "start", partial(main_window.begin, [], True))
        switch_interval(main_window)
        collections(main_window, Path(name, "series.eisb"))
        main_window.close_for_good()
