"""A slider for each lever, with the predicted bar and spectrum beside the measured ones."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtWidgets import QGridLayout, QWidget

from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import (
    FittedLabel,
    Notices,
    OneLine,
    button,
    column,
    digits_wide,
    holder,
    label,
    pair,
    row,
)
from eisbreaker.app.gui.widgets.fields import Form, LogSlider, Spec, inline_field
from eisbreaker.io.display.spectrum import what_if_views as views
from eisbreaker.models.base.constants import ZERO_CELSIUS
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.cell.levers import CELSIUS, Case, Lever, LeverChange
from eisbreaker.models.study.what_if.operation import measured_ocv, operation_of
from eisbreaker.models.study.what_if.predictions import (
    THICKNESS_REACH,
    Prediction,
    predict,
    ranked_levers,
    thickness_curve,
)
from eisbreaker.models.study.what_if.scope import Scope

# Twenty steps to a doubling, and three doublings either way.
_STEPS, _REACH = 120, 8.0
_WARMEST_K, _POROSITIES = 40.0, (0.2, 0.99)


class LeverControl:
    """A slider and a field for one lever's value, or for its factor where it has no value."""

    def __init__(
        self, lever: Lever, change: Callable[[str, str], None], complain: Callable[[str], None]
    ) -> None:
        self.lever, self._change = lever, change
        self._now = 1.0 if lever.present is None else lever.present
        self._zero = ZERO_CELSIUS if lever.unit == CELSIUS else 0.0
        middle = self._now + self._zero
        reach = 1 + _WARMEST_K / middle if self._zero else _REACH
        limits = _POROSITIES if lever.name == "porosity" else (middle / reach, middle * reach)
        self._step = (limits[1] / limits[0]) ** (1 / _STEPS) - 1
        self.slider = LogSlider(lever.title, limits, _STEPS, self._slid)
        self.slider.setMinimumWidth(70)
        self.field = inline_field(Spec(lever.title, lever.unit), self._set, complain, digits=6)

    def _slid(self, value: float) -> None:
        is_back = abs(value / (self._now + self._zero) - 1) < max(self._step / 2, 2e-3)
        self._set(None if is_back else round(value - self._zero) if self._zero else value)

    def _set(self, value: float | None) -> None:
        text = "" if value is None else LeverChange(value, self.lever.present is None).text
        if text:
            self.lever.change_from(text)
        self._change(self.lever.name, text)

    def show_change(self, change: LeverChange | None) -> None:
        value = self._now if change is None else change.value
        value *= self._now if change and change.is_factor else 1
        self.slider.show_value(value + self._zero)
        self.field.show_value(float(f"{value:.3g}") if not change or change.is_factor else value)


class TrialPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.case = document, Case()
        self._scope: Scope | None = None
        self.controls: dict[str, LeverControl] = {}
        self.sentence, self.best, self.voltage = FittedLabel("heading"), Notices(), Notices()
        self.sentence.setFixedHeight(2 * self.fontMetrics().height())
        self.bars = ChartView(document, titled=False, min_height=130)
        self.spectrum, self.thickness = (
            ChartView(document, min_height=175, min_width=235) for _ in range(2)
        )
        self._sliders, self.notes, form = column(), Notices(), Form()
        self.ocv = form.add_field(
            Spec("Open-circuit voltage", "V", "Of one cell. Gives the peak power and the voltage."),
            lambda value: self.show_case(self.case.changed(ocv_v=value)),
        )
        self.current = form.add_field(
            Spec("Your current", "mA/cm²", "Negative for a cell that is charged or driven."),
            lambda value: self.show_case(self.case.changed(current_ma_cm2=value)),
        )
        self.name = form.add_field(
            Spec("Name of this case", is_text=True, placeholder="optional"),
            lambda text: self.show_case(self.case.changed(name=text or "")),
        )
        self.keep = button("Keep case", self._keep, "Puts it in the report and the project.")
        self.reset = button("Reset", lambda: self.show_case(self.case.changed(name="", changes={})))
        fields = holder(form)
        fields.setMaximumWidth(digits_wide(self, 48))
        beside = column(fields, self.voltage, self.best, None)
        self.setLayout(
            column(
                row((self.sentence, 1), self.reset, self.keep),
                self.bars,
                pair((column(self._sliders, None), 1), (self.spectrum, 1)),
                pair((beside, 1), (self.thickness, 1)),
                self.notes,
            )
        )

    def show_scope(self, scope: Scope) -> None:
        entry, last = scope.analysis.entry, self._scope
        if last is None or last.analysis.entry.key != entry.key:
            self.case = Case(ocv_v=measured_ocv(self.document.project, entry))
        self._scope = scope
        levers = [each.lever for each in ranked_levers(scope)]
        levers += [scope.levers[name] for name in ("thickness", "porosity") if name in scope.levers]
        if levers != [each.lever for each in self.controls.values()]:
            self._build(levers)
        self.notes.show_all(muted=[" ".join(views.held_notes(scope)), views.series_note(scope)])
        self.show_case(self.case)

    def _build(self, levers: list[Lever]) -> None:
        if (item := self._sliders.takeAt(0)) and (old := item.widget()):
            old.hide()
            old.deleteLater()
        grid, complain = QGridLayout(), self.document.complain
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        self.controls = {each.name: LeverControl(each, self._change, complain) for each in levers}
        for line, control in enumerate(self.controls.values()):
            lever, title = control.lever, OneLine(control.lever.title)
            unit = label("times" if lever.present is None else lever.unit, "muted")
            for place, widget in enumerate((title, control.slider, control.field, unit)):
                grid.addWidget(widget, line, place)
        metrics = self.fontMetrics()
        widest = max(metrics.horizontalAdvance(each.title) for each in levers)
        grid.setColumnMinimumWidth(0, min(widest + 2, digits_wide(self, 24)))
        self._sliders.addWidget(holder(grid))

    def _change(self, name: str, text: str) -> None:
        changes = {key: each for key, each in (self.case.changes | {name: text}).items() if each}
        self.show_case(self.case.changed(changes=changes))

    def show_case(self, case: Case) -> None:
        if (scope := self._scope) is None:
            return
        changes = {}
        for name, text in case.changes.items():
            # The cell's description may have lost a lever since.
            with suppress(InputError):
                lever = scope.lever(name)
                changes[lever.name] = lever.change_from(text)
        self.case = case.changed(changes={name: each.text for name, each in changes.items()})
        for name, control in self.controls.items():
            control.show_change(changes.get(name))
        self.ocv.show_value(case.ocv_v)
        self.current.show_value(case.current_ma_cm2)
        self.name.show_value(case.name)
        self.keep.setEnabled(bool(changes))
        self.reset.setEnabled(bool(changes))
        self._draw(scope, predict(scope, changes))

    def _draw(self, scope: Scope, prediction: Prediction) -> None:
        changes, key = prediction.changes, scope.analysis.entry.key
        prompt = "Move a slider or type a value."
        self.sentence.setText(views.case_sentence(scope, prediction) if changes else prompt)
        self.bars.show_chart(views.bars_chart(scope, [("Predicted", prediction)]), key)
        self.spectrum.show_chart(views.spectrum_chart(scope, changes), key)
        curve, tried = thickness_curve(scope, changes), None
        if change := changes.get("thickness"):
            lever = scope.levers["thickness"]
            factor = lever.factor_of(change)
            is_in_view = 1 / THICKNESS_REACH <= factor <= THICKNESS_REACH
            tried = factor * (lever.present or 0.0) if is_in_view else None
        self.thickness.show_chart(views.thickness_chart(scope, curve, tried), key)
        self.best.show_all(plain=[views.thickness_sentence(scope, curve)] if curve else [])
        try:
            operation = operation_of(scope, prediction, self.case)
        except InputError as error:
            self.voltage.show_all(muted=[str(error)])
        else:
            self.voltage.show_all(plain=[views.operation_sentence(operation)] if operation else [])

    def _keep(self) -> None:
        if (entry := self.document.current) is None:
            return
        taken = {each.name for each in entry.cases}
        free = next(f"Case {n}" for n in range(1, len(taken) + 2) if f"Case {n}" not in taken)
        kept = self.case.changed(name=self.case.name or free)
        self.document.edit_entry("kept case", entry.keeping(kept))
        self.document.announced.emit(f"“{kept.name}” is kept, and goes into the report.", "finding")
        self.show_case(self.case.changed(name=""))
