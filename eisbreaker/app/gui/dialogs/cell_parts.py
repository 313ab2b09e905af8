"""Dialogs for the cell's lists: one layer, and the dry measurements."""

from typing import Any

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from eisbreaker.app.gui.dialogs.form_dialog import Dialog, FormDialog
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import check_box, label
from eisbreaker.app.gui.widgets.fields import Spec
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import ASR_UNIT, parse_value

POROSITY = Spec("Porosity", "", "The share of the volume that is open, from 0 to 1.")
TORTUOSITY = Spec(
    "Tortuosity", "", "How much the pores wind. Empty takes Bruggeman's 1/√porosity.", "automatic"
)
_LAYER = {
    "name": Spec("Name", is_text=True),
    "thickness_um": Spec("Thickness", "µm", "For a layer that is filled with electrolyte."),
    "porosity": Spec("Porosity", "", POROSITY.hint, "open channel"),
    "tortuosity": TORTUOSITY,
    "conductivity_ms_cm": Spec(
        "Conductivity", "mS/cm", "For a membrane, say.", "the electrolyte's"
    ),
    "asr_mohm_cm2": Spec("Or its ASR", ASR_UNIT, "Resistance times area, if you have measured it."),
}
_ERRORS = {
    "thickness_um": "thickness_stderr_um",
    "porosity": "porosity_stderr",
    "conductivity_ms_cm": "conductivity_stderr_ms_cm",
    "asr_mohm_cm2": "stderr_mohm_cm2",
}
_DRY_INTRO = (
    f"One line for each dry electrode: its thickness in µm, then its ASR in {ASR_UNIT}. "
    "A straight line through them gives the solid's resistivity and the contact resistance."
)


def layer_dialog(parent: QWidget, document: Document, position: int) -> FormDialog:
    """A position past the last layer adds one."""
    layers = [layer.model_dump() for layer in document.cell.layer]
    old = layers[position] if position < len(layers) else {"name": f"Layer {position + 1}"}
    remainder = check_box(
        "Or let it take whatever resistance remains", on=bool(old.get("remainder"))
    )

    def apply(values: dict[str, Any]) -> None:
        layer = {k: v for k, v in values.items() if v is not None}
        changed = [*layers[:position], layer | {"remainder": remainder.isChecked()}]
        document.edit_cell(document.cell.changed(layer=changed + layers[position + 1 :]))

    intro = "A separator, membrane, channel or contact. Each layer is a row of the breakdown."
    dialog = FormDialog(parent, "Layer", intro, _LAYER, old, apply, _ERRORS)
    dialog.form.add_wide(remainder)
    return dialog


class DryDialog(Dialog):
    """Two numbers a line, typed or pasted from a spreadsheet."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Dry ASR against thickness")
        self._document = document
        lines = (f"{p.thickness_um:g}\t{p.asr_mohm_cm2:g}" for p in document.cell.electrode.dry)
        self.text = QPlainTextEdit("\n".join(lines), tabChangesFocus=True)
        self.fill(label(_DRY_INTRO, "muted", wrap=True), (self.text, 1))

    def commit(self) -> None:
        pairs = []
        for number, line in enumerate(self.text.toPlainText().splitlines(), 1):
            cells = line.replace(";", " ").replace(", ", " ").split()
            if len(cells) not in (0, 2):
                raise InputError(f"Line {number} needs two numbers with a blank between them.")
            pairs += [(parse_value(cells[0]), parse_value(cells[1]))] if cells else []
        if len({thickness for thickness, _ in pairs}) == 1:
            raise InputError("A line needs at least two different thicknesses.")
        points = [{"thickness_um": thickness, "asr_mohm_cm2": asr} for thickness, asr in pairs]
        self._document.edit_cell(self._document.cell.changed_at("electrode.dry", points))
