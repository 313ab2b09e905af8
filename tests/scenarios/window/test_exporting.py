from xml.etree import ElementTree

from pypdf import PdfReader
from PySide6.QtGui import QColor, QDesktopServices
from PySide6.QtWidgets import QColorDialog, QPushButton


def test_the_short_report_comes_first_with_the_labs_name_and_opens_from_its_notice(
    user, tmp_path, monkeypatch
):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: not opened.append(url))
    user.click("Try the example")
    user.file_answer = tmp_path / "a.pdf"
    user.click("Export report")
    user.dialog.lab.setText("Lab 7")
    user.click("Export…")
    (page,) = PdfReader(user.file_answer).pages
    assert "Lab 7" in page.extract_text()
    (button,) = (b for b in user.window.banner.findChildren(QPushButton) if b.text() == "Open")
    assert button.isVisible()
    button.click()
    assert [tmp_path.joinpath(url.toLocalFile()) for url in opened] == [user.file_answer]


def test_cells_side_by_side_take_the_users_names_and_colours(user, tmp_path, monkeypatch):
    monkeypatch.setattr(QColorDialog, "getColor", lambda *_: QColor("#123456"))
    user.click("Try the example")
    user.view("Series")
    user.export("Figure")
    styles = user.dialog.styles
    user.dialog.tabs.setCurrentWidget(styles)
    user.type(next(iter(styles.names.values())), "Slow <flow>")
    styles.colours["Ohmic"].click()
    user.file_answer = tmp_path / "cells.svg"
    user.click("Save…")
    drawing = ElementTree.parse(user.file_answer).getroot()
    assert "Slow <flow>" in drawing.itertext()
    # Four bars and the legend.
    assert sum(mark.get("fill") == "#123456" for mark in drawing.iter()) == 5
