"""Saving the current way of working as a method, and applying one."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.file_dialogs import ask_file, ask_target
from eisbreaker.io.stored.cell_file import load_cell
from eisbreaker.io.stored.method_file import is_method_file, load_method, save_method
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import counted
from eisbreaker.models.fitting.definitions.presets import AUTO
from eisbreaker.models.study.routine.method import applied, method_of
from eisbreaker.models.study.work.project import Project


class MethodFiles:
    def __init__(self, window: QWidget, document: Document) -> None:
        self.window, self.document = window, document

    def save(self) -> None:
        window, document = self.window, self.document
        if path := ask_target(
            window,
            "Save model, mask rule, cell and reference as a method",
            "method",
            {".toml": "Method"},
        ):
            try:
                save_method(
                    method_of(document.project, document.selected[0]),
                    path,
                    document.project.source_files,
                )
            except InputError as error:
                document.complain(str(error))
            else:
                document.announced.emit(
                    f"Saved {path}. Drop it on the window together with new files.", "finding"
                )

    def ask(self) -> None:
        if path := ask_file(self.window, "Apply a method", "Methods (*.toml);;All files (*)"):
            self.apply(path)

    def apply(self, path: Path) -> None:
        """A method goes to the selection; failing that, to the spectra still on Auto, or to all."""
        document = self.document
        try:
            if not is_method_file(path):
                document.edit_cell(load_cell(path))
                document.announced.emit(f"Loaded the cell from {path.name}.", "finding")
                return
            method = load_method(path)
        except InputError as error:
            document.complain(str(error))
            return
        project, lead = document.project, document.current
        if lead is None:
            document.complain("Open the spectra first, or drop them together with the method.")
            return
        alike = [
            entry for entry in project.entries if entry.spectrum.channel == lead.spectrum.channel
        ]
        entries = (
            document.selected
            if document.selected[1:]
            else [e for e in alike if e.model in (None, AUTO)] or alike
        )
        keys = [entry.key for entry in entries]

        def done(result: Project) -> None:
            # Whatever else was edited in the meantime stays.
            merged = document.project.replacing({key: result.by_key[key] for key in keys})
            cell = result.cell if result.cell != project.cell else merged.cell
            reference = method.reference or merged.groupings.reference
            groupings = replace(merged.groupings, reference=reference)
            document.edit("applying of a method", replace(merged, cell=cell, groupings=groupings))
            document.announced.emit(
                f"Applied {path.name} to {counted(len(keys), 'spectrum', 'spectra')}.", "finding"
            )

        document.tasks.run(
            "Applying the method", lambda progress: applied(method, project, keys, progress), done
        )
