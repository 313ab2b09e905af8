"""The fitted values: edited in place, fixed with a tick, with their errors in percent and χ²."""

from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QTableView, QWidget

from eisbreaker.app.gui.dialogs.form_dialog import FormDialog
from eisbreaker.app.gui.widgets.basics import Notices, column, label
from eisbreaker.app.gui.widgets.fields import Spec
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.plain.table import Table, Value, shown_as
from eisbreaker.io.display.spectrum.fit_views import (
    CHI_SQUARED,
    CHI_SQUARED_TERMS,
    chi_squared,
    parameter_numbers,
    shown_error,
    status_text,
)
from eisbreaker.models.base.units import format_value, parse_value
from eisbreaker.models.base.wording import capitalised
from eisbreaker.models.fitting.definitions.constraints import constraints_of
from eisbreaker.models.fitting.definitions.model import Model, Setting
from eisbreaker.models.fitting.fits.result import Fit, unit_of
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.changes.model_choice import ModelEdit

NAME, VALUE, ERROR, FIX = range(4)
_HOW = "Type a value to start from, or tick Fix to hold it. Click the name for bounds or a formula."


class ParameterPanel(QWidget):
    """`change` applies an edit to the model on show, and may refuse it with an InputError."""

    def __init__(self, change: Callable[[ModelEdit], None]) -> None:
        super().__init__()
        self._change, self._model, self._names = change, Model("randles"), list[str]()
        self._fit: Fit | None = None
        self._per_area, self._subject = False, ""
        self.table, self.problem = TableView(), Notices()
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectItems)
        self.table.hint, self.table.tick = self._hint, self._tick
        self.table.is_editable = lambda line, part: part == VALUE and self._is_open(line)
        self.table.entered.connect(lambda lines, _, texts: self._type(lines[0], texts[0]))
        self.table.ticked.connect(self._fix)
        self.table.chosen.connect(lambda _: self._choose(self.table.currentIndex()))
        self.chi = label(role="muted", hint=f"Reduced χ², where {CHI_SQUARED_TERMS}.")
        self._footnote = label("* Has bounds: click its name.", "muted")
        self.setLayout(column(self.table, self.problem, self.chi, self._footnote, gap=4))

    def show_analysis(self, analysis: Analysis, model: Model) -> None:
        """Lists the parameters before there is a fit too, so that they can be set."""
        entry = analysis.entry
        if entry.key != self._subject:
            self.problem.show_all()
        self._model, self._subject = model, entry.key
        self._per_area = entry.spectrum.area_normalised
        fit = self._fit = analysis.fit
        names = model.circuit.names
        known = analysis.listed_parameters if fit else names
        # Whoever picks Porous looks for its rails, so those keep their rows.
        self._names = list(known if fit and fit.is_wholly_automatic else names)
        flagged = frozenset(k for k, n in enumerate(self._names) if fit and n in fit.flagged)
        rows = [
            self._line(name) if name in known else (model.label(name), None, "unknown", None)
            for name in self._names
        ]
        self.table.copied = parameter_numbers(fit) if fit else None
        self.table.show_table(
            Table("Parameters", ("Parameter", "Value", "Error", "Fix"), rows, flagged=flagged)
        )
        self.chi.setText(f"χ² = {CHI_SQUARED}" + (f" = {chi_squared(fit):.2e}" if fit else ""))
        self._footnote.setVisible(any(map(self._is_bounded, self._names)))

    @property
    def _is_autos(self) -> bool:
        """Then nobody has typed its bounds, or ticked what it holds."""
        return self._fit is not None and self._fit.automatic

    def _is_bounded(self, name: str) -> bool:
        setting = self._model.setting(name)
        return (setting.lower, setting.upper) != (None, None) and not self._is_autos

    def _line(self, name: str) -> tuple[Value, ...]:
        fit, value = self._fit, self._value(name)
        status: str = fit.status(name) if fit else "fitted"
        status = "Auto" if status == "fixed" and self._is_autos else status
        error = shown_error(fit.parameters[name]) if fit else None
        return (
            self._model.label(name) + (" *" if self._is_bounded(name) else ""),
            None if value is None else shown_as(value, format_value(value, self._unit(name))),
            status if status in ("cell", "tied", "Auto") else error,
            None,
        )

    def _value(self, name: str) -> float | None:
        if self._fit is not None:
            return self._fit.parameters[name].value
        setting = self._model.setting(name)
        return setting.start if setting.fixed is None else setting.fixed

    def _unit(self, name: str) -> str:
        parameter = self._model.circuit.parameters[self._model.position(name)]
        return unit_of(parameter.unit, self._per_area)

    def _is_open(self, line: int) -> bool:
        """Whether neither the cell nor a formula gives its value."""
        name = self._names[line]
        return not (self._model.setting(name).constraint or (self._fit and name in self._fit.held))

    def _tick(self, line: int, part: int) -> bool | None:
        if part != FIX or not self._is_open(line):
            return None
        return self._model.setting(self._names[line]).fixed is not None and not self._is_autos

    def _hint(self, line: int) -> str:
        name, model = self._names[line], self._model
        setting, unit = model.setting(name), self._unit(name)
        facts = [status_text(self._fit, name)] if self._fit else []
        for title, bound in (("at least", setting.lower), ("at most", setting.upper)):
            facts += [] if bound is None else [f"{title} {format_value(bound, unit)}"]
        meaning = model.circuit.parameters[model.position(name)].meaning
        return f"{name}: {'; '.join([meaning, *facts])}.\n{_HOW}"

    def _choose(self, index: QModelIndex) -> None:
        name = self._names[index.row()]
        if index.column() == NAME:
            _bounds_dialog(self, self._model, name, self._unit(name), self._change).open()
        elif index.column() == VALUE and self._is_open(index.row()):
            self.table.edit(index)

    def _type(self, line: int, text: str) -> None:
        """An emptied value is left to the fit."""
        name = self._names[line]
        unit = self._unit(name)

        def typed(setting: Setting) -> Setting:
            value = parse_value(text, unit) if text.strip() else None
            if setting.fixed is None:
                return replace(setting, start=value)
            return replace(setting, start=None, fixed=value)

        self._set(name, typed)

    def _fix(self, line: int, on: bool) -> None:
        name = self._names[line]
        if (value := self._value(name)) is None:
            self.problem.show_all(error=["Type the value first, and then fix it."])
        else:
            self._set(name, lambda was: replace(was, start=None, fixed=value if on else None))

    def _set(self, name: str, edit: Callable[[Setting], Setting]) -> None:
        def changed(model: Model) -> Model:
            setting = edit(model.setting(name))
            value = setting.start if setting.fixed is None else setting.fixed
            # The newer word counts, and the bound may have been Auto's, which nobody typed.
            if value is not None and value < (setting.lower or 0):
                setting = replace(setting, lower=None)
            if value is not None and setting.upper is not None and value > setting.upper:
                setting = replace(setting, upper=None)
            return model.with_setting(name, setting)

        with self.problem.refusals():
            self._change(changed)


def _bounds_dialog(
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
