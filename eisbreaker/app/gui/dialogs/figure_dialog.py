"""A plot made ready for a paper: its size, limits, font, names and colours, with a preview."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QApplication, QLabel, QTabWidget, QWidget

from eisbreaker.app.gui.dialogs.figure_styles import FigureStyles
from eisbreaker.app.gui.dialogs.form_dialog import Dialog
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.lanes import Latest
from eisbreaker.app.gui.state.storage import recall, remember
from eisbreaker.app.gui.widgets.basics import Choice, button, check_box, column, holder, row
from eisbreaker.app.gui.widgets.fields import Form, Spec, finish_typing
from eisbreaker.app.gui.widgets.file_dialogs import ask_target
from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.drawing.pictures import FORMATS, PictureSettings, fonts, picture, save_picture
from eisbreaker.io.drawing.restyling import restyled, styles_of
from eisbreaker.models.base.errors import InputError

_NUMBERS = {
    "width_mm": Spec("Width", "mm", "One column of a journal is about 85 mm, and two are 175."),
    "height_mm": Spec("Height", "mm"),
    "font_pt": Spec("Font size", "pt"),
    "dpi": Spec("Resolution", "dpi", "For PNG and for the clipboard."),
}
_LIMITS = {"x from": "X from", "x to": "X to", "y from": "Y from", "y to": "Y to"}
_SWITCHES = ("title", "legend", "grid")
_PREVIEW = (600, 440)


def remembered_settings() -> PictureSettings:
    """A paper's figures share their size and font. Limits belong to one plot."""
    with suppress(InputError, TypeError):
        settings = PictureSettings(**recall("figure", {}))
        if settings.font in fonts().families():
            return settings
    return PictureSettings()


class FigureDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        document: Document,
        chart: Chart,
        zoom: list[float],
        views: Mapping[str, Chart] | None = None,
    ) -> None:
        """`zoom` has the four limits on screen, or none. `views` are charts to choose among."""
        super().__init__(parent, "Figure for a paper", "Save…")
        self.document, self._chart, self._lane = document, chart, Latest(self)
        self._views, self.styles = views or {}, FigureStyles(self._preview)
        self.styles.show_chart(chart)
        start, form = remembered_settings(), Form()
        self.fields = {key: form.add_field(spec) for key, spec in _NUMBERS.items()}
        for key, field in self.fields.items():
            field.show_value(getattr(start, key))
        self.typeface = Choice({name: name for name in sorted(fonts().families())}, self._preview)
        self.typeface.show_key(start.font)
        form.add_row("Font", self.typeface)
        form.add_heading("Limits, in the axes' units")
        for key, title in _LIMITS.items():
            self.fields[key] = form.add_field(Spec(title, placeholder="automatic"))
        for key, end in zip(_LIMITS, zoom, strict=False):
            self.fields[key].show_value(end)
        self.switches = {
            name: check_box(name.capitalize(), self._preview, on=getattr(start, name))
            for name in _SWITCHES
        }
        for field in self.fields.values():
            field.editingFinished.connect(self._preview)
        self.page = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.page.setFixedSize(*_PREVIEW)
        copy = button("Copy picture", self._copy, "At this size and resolution.")
        self.buttons.addButton(copy, self.buttons.ButtonRole.ActionRole)
        # Enter ends a value and shows it; it must not also save.
        self.ok.setAutoDefault(False)
        self.tabs = QTabWidget()
        sizes = column(form, row(*self.switches.values()), None, margin=6, gap=10)
        self.tabs.addTab(holder(sizes), "Size and axes")
        self.tabs.addTab(self.styles, "Names and colours")
        self.tabs.setMinimumWidth(340)
        choices: list[QWidget] = []
        if self._views:
            self.view = Choice(
                {name: name for name in self._views}, self._show_view, "What to draw."
            )
            choices.append(self.view)
        self.fill(row(column(*choices, self.tabs), self.page, gap=14))
        self.finished.connect(self._lane.close)
        self._preview()

    @property
    def chart(self) -> Chart:
        own = styles_of(self._chart)
        return restyled(self._chart, {k: v for k, v in self.styles.changes.items() if k in own})

    def _show_view(self, name: str) -> None:
        self._chart = self._views[name]
        self.styles.show_chart(self._chart)
        self._preview()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def settings(self) -> PictureSettings:
        values = {key: field.value() for key, field in self.fields.items()}
        if empty := [spec.title for key, spec in _NUMBERS.items() if values[key] is None]:
            raise InputError(f"“{empty[0]}” needs a number.")
        x_from, x_to, y_from, y_to = (values.pop(key) for key in _LIMITS)
        values |= {name: control.isChecked() for name, control in self.switches.items()}
        return PictureSettings(
            font=self.typeface.key, x_limits=(x_from, x_to), y_limits=(y_from, y_to), **values
        )

    def commit(self) -> None:
        settings = self._kept_settings()
        picture([self.chart], settings, "svg")
        path = ask_target(self, "Save the figure", self.chart.title, FORMATS)
        if path is None:
            raise InputError("")
        save_picture([self.chart], path, settings, self.document.project.source_files)
        self.document.saved.emit(path, [])

    def _kept_settings(self) -> PictureSettings:
        finish_typing(self)
        settings = self.settings()
        remember("figure", {k: v for k, v in asdict(settings).items() if "limits" not in k})
        return settings

    def _copy(self) -> None:
        with self.problem.refusals():
            png = picture([self.chart], self._kept_settings(), "png")
            QApplication.clipboard().setImage(QImage.fromData(png))
            self.problem.show_all(finding=["The picture is on the clipboard."])

    def _preview(self, *_: object) -> None:
        with self.problem.refusals():
            settings = self.settings()
            inches = max(settings.width_mm / _PREVIEW[0], settings.height_mm / _PREVIEW[1]) / 25.4
            small = replace(settings, dpi=min(max(2 / inches, 30), 2400))
            work = partial(picture, [self.chart], small, "png")
            self._lane.request(object(), lambda _: work(), self._show, self._refuse)

    def _show(self, png: bytes) -> None:
        ratio = self.devicePixelRatioF()
        page = QPixmap.fromImage(QImage.fromData(png)).scaled(
            self.page.size() * ratio,
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
        page.setDevicePixelRatio(ratio)
        self.page.setPixmap(page)

    def _refuse(self, sentence: str) -> None:
        self.problem.show_all(error=[sentence])
