"""What the menus offer, and when."""

from functools import partial
from typing import TYPE_CHECKING, Any, Protocol

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QMessageBox, QWidget

from eisbreaker.app.gui.actions.grouping import open_comparison, open_reference, toggle_repeats
from eisbreaker.app.gui.actions.project_files import ProjectFiles
from eisbreaker.app.gui.shell.menus import Command, Items
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.fitter import Fitter
from eisbreaker.app.gui.widgets import theme
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.study.states.pairing import has_two_curves
from eisbreaker.version import __version__

if TYPE_CHECKING:
    from eisbreaker.app.gui.actions.method_files import MethodFiles
    from eisbreaker.app.gui.actions.opening import Opener
    from eisbreaker.app.gui.shell.workspace import Workspace

TOOLBAR = [
    ("open", "Open"),
    ("save", "Save"),
    ("undo", "Undo"),
    ("redo", "Redo"),
    None,
    ("fit", "Fit all"),
    None,
    ("export", "Export report"),
]
_VIEWS = (
    "Spectrum",
    "Breakdown",
    "Diagnostics",
    "Series",
    "Polarization",
    "GITT",
    "Open circuit",
    "Loss stack",
    "Prediction",
)
_ABOUT = (
    f"eisbreaker {__version__}\n\nFind where an electrochemical cell loses its voltage.\n"
    "Free software under the MIT licence."
)


class Host(Protocol):
    """What the commands need of the window."""

    document: Document
    fitter: Fitter
    files: ProjectFiles

    @property
    def opener(self) -> "Opener": ...
    @property
    def methods(self) -> "MethodFiles": ...
    @property
    def workspace(self) -> "Workspace": ...
    def window(self) -> QWidget: ...
    def close(self) -> bool: ...
    def ask_open(self) -> None: ...
    def ask_open_folder(self) -> None: ...
    def open_example(self) -> None: ...
    def open_paper_example(self) -> None: ...
    def open_battery_example(self) -> None: ...
    def turn_to(self, title: str) -> Any: ...
    def export(self, everything: bool = False) -> None: ...
    def show_manual(self) -> None: ...
    def set_theme(self, choice: str) -> None: ...


def menus_of(window: Host) -> dict[str, Items]:
    return {
        "&File": _file_menu(window),
        "&Edit": _edit_menu(window),
        "&View": [
            *(
                Command(title, title, partial(window.turn_to, title), f"Ctrl+{number}")
                for number, title in enumerate(_VIEWS, 1)
            ),
            None,
            Command(
                "part", "&Next part of the window", lambda: window.workspace.focus_next_part(), "F6"
            ),
            _theme_menu(window),
        ],
        "&Help": [
            Command("help", "&Manual", window.show_manual, "F1"),
            Command("example", "Open the &example", window.open_example),
            Command("flow", "Open the &paper's cell", window.open_paper_example),
            Command("battery", "Open the &battery example", window.open_battery_example),
            None,
            Command(
                "about",
                "&About",
                lambda: QMessageBox.about(window.window(), "About eisbreaker", _ABOUT),
            ),
        ],
    }


def _file_menu(window: Host) -> Items:
    document, files = window.document, window.files

    def has_work() -> bool:
        return not document.project.is_empty

    return [
        Command("new", "&New", lambda: files.replace_with(Project), "Ctrl+N"),
        Command(
            "open",
            "&Open…",
            window.ask_open,
            "Ctrl+O",
            "Open measurements or a project. Or drop them on the window.",
        ),
        Command("folder", "Open a &folder…", window.ask_open_folder, "Ctrl+Shift+O"),
        Command(
            "watch",
            "&Watch a folder…",
            partial(_watch_folder, window),
            hint="Reads and fits new and growing exports while the experiment runs.",
        ),
        files.recent,
        None,
        Command(
            "save", "&Save", files.save, "Ctrl+S", "Save everything as one project file.", has_work
        ),
        Command(
            "save as",
            "Save &as…",
            partial(files.save, choose_name=True),
            "Ctrl+Shift+S",
            enabled=has_work,
        ),
        None,
        Command(
            "apply method",
            "Apply a &method…",
            lambda: window.methods.ask(),
            enabled=lambda: document.current,
        ),
        Command(
            "save method",
            "Save as a me&thod…",
            lambda: window.methods.save(),
            hint="Keep this model, mask rule and cell for other files.",
            enabled=lambda: document.current and document.current.model,
        ),
        None,
        Command(
            "export",
            "&Export report…",
            window.export,
            "Ctrl+E",
            "PDF, workbook or CSV. Covers the selected spectra, or all of them under Series "
            "and Cell voltage.",
            has_work,
        ),
        Command(
            "export all",
            "Export a report on e&verything…",
            partial(window.export, everything=True),
            "Ctrl+Shift+E",
            enabled=has_work,
        ),
        None,
        Command("quit", "&Quit", window.close, "Ctrl+Q"),
    ]


def _edit_menu(window: Host) -> Items:
    document, fitter = window.document, window.fitter
    return [
        Command("undo", "&Undo", document.undo, "Ctrl+Z", enabled=lambda: document.undo_label),
        Command(
            "redo",
            "&Redo",
            document.redo,
            "Ctrl+Y Ctrl+Shift+Z",
            enabled=lambda: document.redo_label,
        ),
        None,
        Command(
            "paste",
            "&Paste a table",
            lambda: window.opener.paste(),
            "Ctrl+V",
            "Open cells copied from a spreadsheet.",
        ),
        Command(
            "again",
            "Read the file again with other &columns…",
            lambda: window.opener.read_again(window.workspace.current_source),
            enabled=lambda: document.current or document.project.logs,
        ),
        Command(
            "blank",
            "Subtract a short or &blank…",
            partial(_subtract_blank, window),
            hint="From the selected spectra. It can be taken back at any time.",
            enabled=lambda: document.current,
        ),
        Command(
            "remove",
            "Re&move from the project",
            lambda: window.workspace.remove_selected(),
            enabled=lambda: not document.project.is_empty,
        ),
        None,
        Command(
            "select all",
            "&Select all spectra",
            lambda: document.select(
                list(dict.fromkeys([document.selected[0].key, *document.project.by_key]))
            ),
            "Ctrl+Shift+A",
            enabled=lambda: document.current,
        ),
        Command(
            "apply",
            "&Apply model and mask to the selection",
            lambda: fitter.apply_to(document.selected),
            hint="From the spectrum that was selected first.",
            enabled=lambda: document.selected[1:] and document.selected[0].model,
        ),
        Command(
            "fit",
            "&Fit all",
            fitter.fit_all,
            "F5",
            "Fit every spectrum. Those with no model take the current one's.",
            lambda: document.current,
        ),
        None,
        Command(
            "compare",
            "C&ompare…",
            lambda: open_comparison(window.window(), document),
            "Ctrl+D",
            "What changed between two spectra, two groups, or two runs under load.",
            lambda: document.project.entries[1:] or has_two_curves(document.project),
        ),
        Command(
            "together",
            "Take repeated sweeps &together, or apart",
            lambda: toggle_repeats(document, fitter),
            hint="Their mean, with the scatter between them in its ranges.",
            enabled=lambda: document.project.entries[1:],
        ),
        Command(
            "reference",
            "Pass or fai&l against a reference…",
            lambda: open_reference(window.window(), document),
            hint="Mark the selection as the reference, with limits for the others.",
            enabled=lambda: document.current,
        ),
    ]


def _watch_folder(window: Host) -> None:
    from eisbreaker.app.gui.actions.watching import ask_to_watch  # Loads the readers.

    ask_to_watch(window.window(), window.document)


def _subtract_blank(window: Host) -> None:
    from eisbreaker.app.gui.dialogs.blank_dialog import BlankDialog  # Loads pyqtgraph.

    BlankDialog(window.window(), window.document, window.fitter).open()


def _theme_menu(window: Host) -> QMenu:
    menu, group = QMenu("&Theme", window.window()), QActionGroup(window.window())
    for choice in theme.CHOICES:
        action = group.addAction(menu.addAction(choice, partial(window.set_theme, choice)))
        action.setCheckable(True)
        action.setChecked(choice == theme.saved_choice())
    return menu
