"""Bounding one parameter, or tying it to others."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.dialogs.form_dialog import FormDialog
from eisbreaker.app.gui.widgets.fields import Spec
from eisbreaker.models.base.wording import capitalised
from eisbreaker.models.fitting.definitions.constraints import constraints_of
from eisbreaker.models.fitting.definitions.model import Model, Setting
from eisbreaker.models.study.changes.model_choice import ModelEdit


def parameter_dialog(
    parent: QWidget, model: Model, name: str, unit: str, change: Callable[[ModelEdit], None]
) -> FormDialog:
    meaning = model.circuit.parameters[model.position(name)].meaning
    others = [other for other in model.circuit.names if other != name]
    specs = {
        "lower": Spec("Lower bound", unit, "", "none"),
        "upper": Spec("Upper bound", unit, "", "none"),
        "constraint": Spec(
            "Formula",
            hint=f"Ties it to other parameters: {', '.join(others)}.",
            placeholder=f"such as 2*{others[0]}" if others else "",
            is_text=True,
        ),
    }

    def limited(old: Model, values: dict[str, Any]) -> Model:
        fixed = None if values["constraint"] else old.setting(name).fixed
        changed = old.with_setting(name, Setting(fixed=fixed, **values))
        constraints_of(changed)
        return changed

    def apply(values: dict[str, Any]) -> None:
        change(lambda old: limited(old, values))

    intro = (
        f"{capitalised(meaning)}. All of this is optional. Values may carry a prefix, as in 10 µF."
    )
    return FormDialog(parent, model.label(name), intro, specs, asdict(model.setting(name)), apply)
