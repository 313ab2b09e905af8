"""The empty window, which says what to do."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from eisbreaker.app.gui.widgets import theme
from eisbreaker.app.gui.widgets.basics import button, column, holder, label, row

_FORMATS = (
    "Impedance spectra, polarization curves and GITT logs from Bio-Logic, Autolab, Gamry, "
    "ZPlot, Ivium, PalmSens, Zahner and others, or any table."
)
_STEPS = "Drop a file  →  Confirm the area  →  Export"


class Welcome(QWidget):
    def __init__(self, offers: Mapping[str, Callable[[], object]]) -> None:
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
        card = holder(column(*texts[:3], choices, texts[3], margin=44, gap=18), "drop")
        card.setMaximumWidth(760)
        self.setLayout(column(None, row(None, (card, 4), None), None, margin=20))
