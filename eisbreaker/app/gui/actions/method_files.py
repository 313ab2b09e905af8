"""Saving the current way of working as a method, and applying one."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.file_dialogs import ask_file, ask_target
from eisbreaker.io.stored.cell_file import load_cell
from eisbreaker.io.stored.method_file import is_method_file, load_method, save_method
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import counted
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.presets import AUTO
from eisbreaker.models.study.changes.cells import file_names, given, sharing, with_companions
from eisbreaker.models.study.methods.method import Method, applied, method_of
from eisbreaker.models.study.project.project import Project


class MethodFiles:
    def __init__(self, window: QWidget, document: Document) -> None:
        self.window, self.document = window, document

    def save(self) -> None:
        document, project = self.document, self.document.project
        title = "Save model, mask rule, cell and reference as a method"
        if path := ask_target(self.window, title, "method", {".toml": "Method"}):
            with document.complaints():
                save_method(method_of(project, document.selected[0]), path, project.source_files)
                sentence = f"Saved {path}. Drop it on the window together with new files."
                document.announced.emit(sentence, "finding")

    def ask(self) -> None:
        if path := ask_file(self.window, "Apply a method", "Methods (*.toml);;All files (*)"):
            self.apply(path)

    def apply(self, path: Path, new: Collection[str] = ()) -> None:
        """A method or a cell file, to the `new` files that came with it or to the cell on show."""
        with self.document.complaints():
            if is_method_file(path):
                self._apply(load_method(path), new, path)
            else:
                self._describe(load_cell(path), new, path)

    def _apply(self, method: Method, new: Collection[str], path: Path) -> None:
        """To the selection; failing that, to the spectra still on Auto, or to all."""
        document, project, lead = self.document, self.document.project, self.document.current
        if lead is None:
            raise InputError("Open the spectra first, or drop them together with the method.")
        reach = new or {each.key for each in sharing(project, document.subject)}
        own = [entry for entry in project.entries if entry.key in reach] or [lead]
        alike = [e for e in own if e.spectrum.channel == lead.spectrum.channel] or own
        entries = (
            document.selected
            if document.selected[1:]
            else [e for e in alike if e.model in (None, AUTO)] or alike
        )
        keys = [entry.key for entry in entries]
        # The cell also goes to the files' other channels, and to the logs that came with them.
        files = with_companions(project, {*keys, *new})

        def described(project: Project) -> Project:
            return project if method.cell == Cell() else given(project, files, method.cell)

        def done(result: Project) -> None:
            # Whatever else was edited in the meantime stays.
            now = described(document.project)
            merged = now.changing(
                now.by_key.keys() & keys,
                lambda e: replace(result.by_key[e.key], cell=e.cell, cell_key=e.cell_key),
            )
            reference = method.reference or merged.groupings.reference
            groupings = replace(merged.groupings, reference=reference)
            document.edit("applying of a method", replace(merged, groupings=groupings))
            document.announced.emit(
                f"Applied {path.name} to {counted(len(keys), 'spectrum', 'spectra')}.", "finding"
            )
            document.area_wanted.emit()

        document.tasks.run(
            "Applying the method",
            lambda progress: applied(method, described(project), keys, progress),
            done,
        )

    def _describe(self, cell: Cell, new: Collection[str], path: Path) -> None:
        document = self.document
        if new:
            files = with_companions(document.project, new)
            document.edit("change of the cell", given(document.project, files, cell))
        else:
            document.edit_cell(cell)
        names = file_names(sharing(document.project, document.subject))
        reach = f", for {counted(len(names), 'file')}" if names else ""
        document.announced.emit(f"Loaded the cell from {path.name}{reach}.", "finding")
        document.fit_described()
