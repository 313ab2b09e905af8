"""An unexpected error becomes a dialog and a log, and the work stays open."""

import logging
import platform
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMessageBox, QWidget

from eisbreaker.io.disk.paths import data_folder
from eisbreaker.models.base.errors import FAULT_LOG
from eisbreaker.version import __version__


def report_faults_to(window: QWidget) -> None:
    def hook(
        _kind: type[BaseException], error: BaseException, _trace: TracebackType | None
    ) -> None:
        show_fault(window, error)

    sys.excepthook = hook
    FAULT_LOG.addHandler(_ToTheLog())


class _ToTheLog(logging.Handler):
    """For faults that cost one spectrum, and so need no dialog."""

    def emit(self, record: logging.LogRecord) -> None:
        if record.exc_info and (error := record.exc_info[1]):
            with suppress(OSError):
                _logged(_details(error))


def _details(error: BaseException) -> str:
    return (
        f"{datetime.now():%Y-%m-%d %H:%M:%S}, eisbreaker {__version__}, {platform.platform()}, "
        f"Python {platform.python_version()}\n{''.join(traceback.format_exception(error))}\n"
    )


def _logged(details: str) -> None:
    _log().parent.mkdir(parents=True, exist_ok=True)
    with _log().open("a", encoding="utf-8", errors="replace") as stream:
        stream.write(details)


def _log() -> Path:
    return data_folder() / "errors.log"


def show_fault(window: QWidget, error: BaseException) -> None:
    details, log = _details(error), _log()
    try:
        _logged(details)
        advice = f"Please send this log to whoever maintains the program:\n{log}"
    except OSError:
        advice = "Please send the details below to whoever maintains the program."
    # A fault in painting would otherwise open one dialog after another.
    if any(box.isVisible() for box in window.findChildren(QMessageBox, "fault")):
        return
    box = QMessageBox(QMessageBox.Icon.Warning, "eisbreaker", "", parent=window)
    box.setObjectName("fault")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"That step met a fault in the program. Your work is kept.\n\n{advice}")
    box.setDetailedText(details)
    box.addButton(QMessageBox.StandardButton.Ok)
    folder = box.addButton("Show the log", QMessageBox.ButtonRole.ActionRole)
    folder.clicked.connect(lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(log.parent)))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
