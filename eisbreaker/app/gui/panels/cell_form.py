"""A form whose fields are bound to the cell description."""

from functools import partial

from eisbreaker.app.gui.document import Document
from eisbreaker.app.gui.widgets.fields import Field, Form, Spec
from eisbreaker.models.cell.description import Cell


class CellForm(Form):
    def __init__(self, document: Document, whole_project: bool = False) -> None:
        """With `whole_project` it ignores any cell that the selected spectra have of their own."""
        super().__init__()
        self._whole_project = whole_project
        self.document, self.fields = document, dict[str, Field]()

    def bind(self, specs: dict[str, Spec]) -> None:
        """Keys are dotted paths into the cell."""
        for path, spec in specs.items():
            self.fields[path] = self.add_field(spec, partial(self.commit, path))

    def show_cell(self, cell: Cell) -> None:
        for path, field in self.fields.items():
            field.show_value(cell.at(path))

    def commit(self, path: str, value: object, gesture: str = "") -> None:
        document = self.document
        if self._whole_project:
            document.edit_project_cell(document.project.cell.changed_at(path, value), gesture)
        else:
            document.edit_cell(document.cell.changed_at(path, value), gesture)
