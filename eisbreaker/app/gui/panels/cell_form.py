"""A form whose fields are bound to the cell description."""

from collections.abc import Callable

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.fields import Field, Form, Spec
from eisbreaker.models.cell.description import Cell

DRY_ASR = "electrode.solid_asr_mohm_cm2"
# By a value's path, that of its standard error.
_ERRORS = {
    "area_cm2": "area_stderr_cm2",
    "conductivity_ms_cm": "conductivity_stderr_ms_cm",
    "electrode.thickness_um": "electrode.thickness_stderr_um",
    "electrode.porosity": "electrode.porosity_stderr",
    DRY_ASR: "electrode.solid_stderr_mohm_cm2",
}


class CellForm(Form):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.fields = document, dict[str, Field]()

    def bind(
        self, specs: dict[str, Spec], commit: Callable[[str, object], None] | None = None
    ) -> None:
        """Keys are dotted paths into the cell."""
        self.fields |= self.add_fields(specs, _ERRORS, commit or self.commit)

    def show_cell(self, cell: Cell) -> None:
        for path, field in self.fields.items():
            field.show_value(cell.at(path))
        if DRY_ASR in self.fields:
            dry = cell.electrode.solid_asr()
            self.fields[DRY_ASR].setPlaceholderText(f"{dry:.4g} from the line" if dry else "")

    def commit(self, path: str, value: object, gesture: str = "") -> None:
        self.document.edit_cell(self.document.cell.changed_at(path, value), gesture)
