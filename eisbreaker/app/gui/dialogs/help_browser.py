"""The manual, from the pages that come with the program."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QListWidget, QTextBrowser, QWidget

from eisbreaker.app.gui.dialogs.form_dialog import Dialog
from eisbreaker.app.gui.widgets.basics import row
from eisbreaker.app.gui.widgets.theme import RESOURCES

_PAGES = (
    "tutorial",
    "result",
    "cell-types",
    "breakdown",
    "series",
    "cell-voltage",
    "bench",
    "reports",
    "models",
    "diagnostics",
    "findings",
    "glossary",
    "formats",
    "files",
    "command-line",
    "python",
    "windows",
    "limits",
)


def manual_folder() -> Path:
    """An installed program has the manual inside it; a checkout has it beside the package."""
    inside = RESOURCES.parent / "manual"
    return inside if inside.is_dir() else RESOURCES.parent.parent / "docs"


class _Text(QTextBrowser):
    picture_width = 0

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource:
            return super().loadResource(kind, name)
        picture = QImage(str(manual_folder() / "images" / QUrl(name).fileName()))
        ratio = self.devicePixelRatioF()
        picture = picture.scaledToWidth(
            round(self.picture_width * ratio), Qt.TransformationMode.SmoothTransformation
        )
        picture.setDevicePixelRatio(ratio)
        return picture


class HelpBrowser(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "eisbreaker manual", "")
        paths = [manual_folder() / f"{name}.md" for name in _PAGES]
        self.pages, self.text = QListWidget(), _Text(openExternalLinks=True)
        self.pages.addItems(
            [path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") for path in paths]
        )
        self.pages.setSpacing(2)
        self.pages.setFixedWidth(210)
        self.text.document().setDocumentMargin(14)
        self.pages.currentRowChanged.connect(
            lambda k: self.text.setSource(QUrl.fromLocalFile(paths[k]))
        )
        self.fill((row(self.pages, (self.text, 1)), 1))
        self.resize_within_screen(1070, 660)
        self.text.picture_width = self.width() - 310
        self.pages.setCurrentRow(0)
