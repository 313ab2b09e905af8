"""Which report to write, and the lab's name and logo that it carries."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QLabel, QRadioButton, QWidget

from eisbreaker.app.gui.dialogs.form_dialog import Dialog
from eisbreaker.app.gui.widgets.basics import button, holder, label, row
from eisbreaker.app.gui.widgets.fields import Form, Spec
from eisbreaker.app.gui.widgets.file_dialogs import ask_file
from eisbreaker.io.display.plain.palette import BLUE, GREY
from eisbreaker.io.reports.letterhead import (
    Letterhead,
    logo_from,
    store_letterhead,
    stored_letterhead,
)

SHORT, FIGURE = "short", "figure"
_KINDS = {
    SHORT: ("Short report", "The answer and what to distrust, in one to four pages."),
    ".pdf": ("Full report", "Also each spectrum's fit, parameters and source."),
    ".xlsx": ("Excel workbook", "A summary with a chart, and all the numbers."),
    ".csv": ("CSV table", "All the numbers, as text."),
    FIGURE: ("Figure", "The cells' breakdowns side by side, for a paper."),
}
# Qt's own ring cannot be seen on the dark theme.
_RADIO_LOOK = f"""
QRadioButton::indicator {{ width: 12px; height: 12px;
    border: 1px solid {GREY}; border-radius: 7px; }}
QRadioButton::indicator:checked {{ background: {BLUE}; }}"""
_PICTURES = "Pictures (*.png *.jpg *.jpeg *.gif *.bmp)"


class ExportDialog(Dialog):
    def __init__(
        self, parent: QWidget, title: str, has_figure: bool, export: Callable[[str], object]
    ) -> None:
        """`export` gets the kind, once the dialog has closed."""
        super().__init__(parent, title, "Export…")
        self._stored, form = stored_letterhead(), Form()
        self.kinds: dict[str, QRadioButton] = {}
        for kind, (name, meaning) in _KINDS.items():
            if has_figure or kind != FIGURE:
                self.kinds[kind], line = QRadioButton(name), form.rowCount()
                form.addWidget(self.kinds[kind], line, 0)
                form.addWidget(label(meaning, "muted"), line, 1, 1, 2)
        self.kinds[SHORT].setChecked(True)
        self.setStyleSheet(_RADIO_LOOK)
        form.add_heading("On every report from this computer")
        self.lab = form.add_field(Spec("Lab's name", placeholder="optional", is_text=True))
        self.lab.show_value(self._stored.lab)
        self._picture, self.remove = QLabel(), button("Remove", lambda: self._show_logo(b""))
        self.choose = button("Choose…", self._choose_logo)
        form.add_row("Logo", holder(row(self.choose, self.remove, self._picture, None)))
        form.setVerticalSpacing(8)
        self.fill(form, None)
        self._show_logo(self._stored.logo)
        self.kinds[SHORT].setFocus()
        self.accepted.connect(
            lambda: export(next(k for k, b in self.kinds.items() if b.isChecked()))
        )

    def commit(self) -> None:
        if (letterhead := Letterhead(self.lab.value() or "", self._logo)) != self._stored:
            store_letterhead(letterhead)

    def _choose_logo(self) -> None:
        if path := ask_file(self, "Choose the logo", _PICTURES):
            with self.problem.refusals():
                self._show_logo(logo_from(path))

    def _show_logo(self, png: bytes) -> None:
        self._logo, ratio = png, self.devicePixelRatioF()
        self.problem.show_all()
        self.remove.setVisible(bool(png))
        self._picture.clear()
        if png:
            picture = QPixmap.fromImage(QImage.fromData(png)).scaled(
                round(130 * ratio),
                round(26 * ratio),
                Qt.AspectRatioMode.KeepAspectRatio,
                Qt.TransformationMode.SmoothTransformation,
            )
            picture.setDevicePixelRatio(ratio)
            self._picture.setPixmap(picture)
