"""The light and the dark look."""

from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from string import Template

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from eisbreaker.app.gui.state.storage import recall
from eisbreaker.io.display.plain.palette import INK, brightness

RESOURCES = Path(__file__).parents[3] / "resources"
CHOICES = ("System", "Light", "Dark")
_LEAST_BRIGHTNESS = 118


@dataclass(frozen=True)
class Theme:
    window: str
    surface: str
    text: str
    muted: str
    border: str
    hover: str
    accent: str
    on_accent: str
    tint: str
    warning: str
    warning_tint: str
    error: str
    error_tint: str
    good: str


LIGHT = Theme(
    window="#F3F5F7",
    surface="#FFFFFF",
    text="#1B2128",
    muted="#56606B",
    border="#D5DAE0",
    hover="#E6EAEE",
    accent="#0072B2",
    on_accent="#FFFFFF",
    tint="#E3F0F9",
    warning="#9A4A00",
    warning_tint="#FDF3DC",
    error="#B3261E",
    error_tint="#FCEAE8",
    good="#00795A",
)
DARK = Theme(
    window="#1A1E23",
    surface="#23282F",
    text="#E6EAEE",
    muted="#A3ACB7",
    border="#3A424C",
    hover="#313841",
    accent="#56B4E9",
    on_accent="#10161C",
    tint="#24394A",
    warning="#F2B950",
    warning_tint="#3D3320",
    error="#FF8F85",
    error_tint="#432826",
    good="#4CCBA4",
)
# Outlines on a grid of 20 by 20.
_ICONS = {
    "open": "M2.5 15.5v-11h5l2 2h6v2.5M2.5 15.5l2.5-6.5h13l-2.5 6.5z",
    "save": "M3.5 3.5h10.5l2.5 2.5v10.5h-13zM6.5 3.5v4h6v-4M6.5 16.5v-5.5h7v5.5",
    "undo": "M7 4L3.5 7.5 7 11M3.5 7.5h8.5a4.2 4.2 0 0 1 0 8.4H8",
    "redo": "M13 4l3.5 3.5L13 11M16.5 7.5H8a4.2 4.2 0 0 0 0 8.4h4",
    "fit": "M2.5 15.5a7.5 9 0 0 1 15 0M1.5 15.5h17",
    "export": "M5 2.5h7l3.5 3.5v11.5H5zM8 10h4.5M8 13.5h4.5M11.5 2.5v4h4",
    "good": "M4.5 10.5l3.7 3.7 7.3-8.2",
    "warning": "M10 3l8 14H2zM10 8.5v3.7M10 14.5v.1",
    "error": "M5.5 5.5l9 9M14.5 5.5l-9 9",
    "stale": "M10 3.5a6.5 6.5 0 1 0 .01 0zM10 6.5V10l2.5 1.5",
    "unknown": "M6 10h8",
}


def saved_choice() -> str:
    return str(recall("theme", "System"))


@cache
def current() -> Theme:
    dark = QApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128
    return DARK if dark else LIGHT


def on_screen(colour: str) -> str:
    """A chart's colour in this theme: a dark one is lifted off a dark ground."""
    if colour == INK:
        return current().text
    lift = _LEAST_BRIGHTNESS / brightness(colour) if current() is DARK else 1
    return QColor(colour).lighter(round(100 * lift)).name() if lift > 1 else colour


def apply(choice: str) -> None:
    system_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if choice == "Dark" or (choice != "Light" and system_dark) else LIGHT
    role, palette = QPalette.ColorRole, QPalette(QColor(theme.surface), QColor(theme.window))
    for colour, roles in (
        (theme.surface, (role.Base, role.Button, role.ToolTipBase)),
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor("#8A929B"))
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    application.setPalette(palette)
    current.cache_clear()
    sheet = Template((RESOURCES / "window.qss").read_text(encoding="utf-8"))
    application.setStyleSheet(sheet.substitute(asdict(theme), resources=RESOURCES.as_posix()))


def logo() -> QIcon:
    return QIcon(str(RESOURCES / "icon.svg"))


@cache
def icon(name: str, colour: str) -> QIcon:
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20"><path fill="none" '
        f'stroke="{colour}" stroke-width="1.6" stroke-linecap="round" '
        f'stroke-linejoin="round" d="{_ICONS[name]}"/></svg>'
    )
    pixmap = QPixmap(60, 60)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(svg.encode())).render(painter)
    drawn = QIcon(pixmap)
    drawn.addPixmap(pixmap, QIcon.Mode.Selected)
    return drawn
