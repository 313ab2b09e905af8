"""The empty window, which says what to do."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QWidget

from eisbreaker.app.gui.state.storage import recall
from eisbreaker.app.gui.widgets import theme
from eisbreaker.app.gui.widgets.basics import button, column, holder, label, row, tip
from eisbreaker.io.stored.project_file import SUFFIX

_FORMATS = (
    "Impedance spectra, polarization curves and GITT logs from Bio-Logic, Autolab, Gamry, "
    "ZPlot, Ivium, PalmSens, Zahner and others, or any table."
)
_STEPS = "Drop a file  →  Confirm the cell  →  Export"
_MOST_RECENT = 4


class Welcome(QWidget):
    def __init__(
        self, offers: Mapping[str, Callable[[], object]], open_paths: Callable[[list[Path]], None]
    ) -> None:
        super().__init__()
        logo = QLabel()
        logo.setPixmap(theme.logo().pixmap(72, 72))
        texts = [
            logo,
            label("Drop your potentiostat's files here", "title"),
            label(_FORMATS, "muted", wrap=True),
            label(_STEPS, "muted"),
        ]
        for text in texts:
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.buttons = [
            button(title, action, role="" if number else "primary")
            for number, (title, action) in enumerate(offers.items())
        ]
        choices = row(None, *self.buttons, None, gap=8)
        self._open_paths, self._paths, self._steps = open_paths, list[Path](), texts[3]
        self.recent = [button("", partial(self._open, k), role="link") for k in range(_MOST_RECENT)]
        links = column(label("Recent", "muted"), *self.recent, gap=3)
        self._listing = holder(row(None, links, None))
        card = holder(
            column(*texts[:3], choices, self._steps, self._listing, margin=28, gap=14), "drop"
        )
        card.setMaximumWidth(760)
        self.setLayout(column(None, row(None, (card, 4), None), None, margin=12))

    def showEvent(self, _event: QShowEvent) -> None:
        """Whoever has been here before knows the steps, and gets their latest work instead."""
        paths = (Path(str(name)) for name in recall("recent", []))
        self._paths = sorted(paths, key=lambda path: path.suffix.lower() != SUFFIX)[:_MOST_RECENT]
        self._listing.setVisible(bool(self._paths))
        self._steps.setVisible(not self._paths)
        for number, link in enumerate(self.recent):
            link.setVisible(number < len(self._paths))
        for link, path in zip(self.recent, self._paths, strict=False):
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 420)
            link.setText(name.replace("&", "&&"))
            link.setToolTip(tip(str(path)))

    def _open(self, number: int) -> None:
        self._open_paths([self._paths[number]])
