"""Starting, fixing, bounding or tying one parameter by hand."""

from dataclasses import asdict, replace
from typing import Any

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.dialogs.form_dialog import FormDialog
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.fields import Spec
from eisbreaker.models.fitting.definitions.constraints import constraints_of
from eisbreaker.models.fitting.definitions.model import Model, Setting
from eisbreaker.models.fitting.fits.result import unit_of


def parameter_dialog(parent: QWidget, document: Document, model: Model, name: str) -> FormDialog:
    parameter = model.circuit.parameters[model.position(name)]
    unit = unit_of(parameter.unit, document.selected[0].spectrum.area_normalised)
    others = [other for other in model.circuit.names if other != name]
    specs = {
        "fixed": Spec("Fix at", unit, "The fit leaves it at this value.", "free"),
        "lower": Spec("Lower bound", unit, "", "none"),
        "upper": Spec("Upper bound", unit, "", "none"),
        "start": Spec("Start at", unit, "Tried besides the program's own starts.", "automatic"),
        "constraint": Spec(
            "Formula",
            hint=f"Ties it to other parameters: {', '.join(others)}.",
            placeholder=f"such as 2*{others[0]}" if others else "",
            is_text=True,
        ),
    }

    def apply(values: dict[str, Any]) -> None:
        changed = model.with_setting(name, Setting(**values))
        constraints_of(changed)
        document.edit_selected("parameter setting", lambda entry: replace(entry, model=changed))

    intro = (
        f"{parameter.meaning[0].upper()}{parameter.meaning[1:]}. All of this is optional. "
        "Values may carry a prefix, as in 10 µF."
    )
    return FormDialog(parent, model.label(name), intro, specs, asdict(model.setting(name)), apply)
