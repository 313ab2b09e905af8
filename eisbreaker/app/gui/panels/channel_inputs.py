"""The inputs of the channel models, each with a slider."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.dialogs.form_dialog import Dialog
from eisbreaker.app.gui.panels.cell_form import CellForm
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Choice, button, check_box, label
from eisbreaker.app.gui.widgets.fields import LogSlider, Spec
from eisbreaker.io.display.voltage.channel_views import CHANNEL_INPUTS, FLOWS
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import ASR_UNIT, format_estimate
from eisbreaker.models.cell.breakdown import Row
from eisbreaker.models.channel.settings import PredictionSettings
from eisbreaker.models.study.analysis.cell_voltage import added_asr

# What each slider covers. The fields take more.
_RANGES = {
    "height_um": (100, 5000),
    "length_cm": (0.1, 20),
    "velocity_cm_s": (0.05, 50),
    "catholyte_height_um": (10, 2500),
    "bromine_m": (0.05, 6),
    "acid_m": (0.1, 6),
}


def edit_settings(document: Document, settings: PredictionSettings, gesture: str = "") -> None:
    document.edit(
        "change of the prediction", replace(document.project, prediction=settings), gesture
    )


class ChannelInputs(CellForm):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.setVerticalSpacing(2)
        self.flow = Choice(FLOWS, partial(self.commit, "channel.flow"))
        self.add_row("Flow", self.flow)
        self.sliders: dict[str, LogSlider] = {}
        for key, (title, unit) in CHANNEL_INPUTS.items():
            self.bind({f"channel.{key}": Spec(title, unit)})
            self.sliders[key] = LogSlider(title, _RANGES[key], 200, partial(self._slide, key))
            self.sliders[key].sliderPressed.connect(lambda: setattr(document, "dragging", True))
            self.sliders[key].sliderReleased.connect(document.end_gesture)
            self.add_wide(self.sliders[key])
        hint = "The cell voltage for the plots along the channel, and for the maps."
        self.voltage = self.add_field(Spec("Details at", "V", hint), self._set_voltage)
        hint = "Resistance outside the channel, such as contacts. It lowers both curves."
        self.added = self.add_field(Spec("Added ASR", ASR_UNIT, hint, "none"), self._set_added)
        self.from_breakdown = button("Take it from the breakdown…", self._choose_rows)
        self.add_wide(self.from_breakdown)
        self.complexation = check_box(
            "Bromine forms Br₃⁻",
            lambda on: edit_settings(document, replace(self._settings, complexation=on)),
            "In the Nernst–Planck model, with K = 16.7 L/mol.",
        )
        self.add_wide(self.complexation)

    @property
    def _settings(self) -> PredictionSettings:
        return self.document.project.prediction

    def refresh(self) -> None:
        project, entry = self.document.project, self.document.current
        self.show_cell(project.cell)
        self.flow.show_key(project.cell.at("channel.flow"))
        for key, slider in self.sliders.items():
            slider.show_value(project.cell.at(f"channel.{key}"))
        self.voltage.show_value(self._settings.voltage)
        self.added.show_value(float(f"{added_asr(project)[0]:.4g}") or None)
        self.complexation.setChecked(self._settings.complexation)
        self.from_breakdown.setEnabled(bool(entry and self.document.analysis(entry).breakdown))

    def _slide(self, key: str, value: float) -> None:
        # A slider stops where the streams would no longer fit the channel.
        with suppress(InputError):
            self.commit(f"channel.{key}", value, gesture=key)

    def _set_voltage(self, value: float | None) -> None:
        voltage = PredictionSettings.voltage if value is None else value
        edit_settings(self.document, replace(self._settings, voltage=voltage))

    def _set_added(self, value: float | None) -> None:
        edit_settings(
            self.document,
            replace(self._settings, added_asr_mohm_cm2=value, added_from=None, added_rows=()),
        )

    def _choose_rows(self) -> None:
        if breakdown := self.document.analysis(self.document.selected[0]).breakdown:
            RowsDialog(self.from_breakdown, self.document, breakdown.rows).open()


class RowsDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document, rows: tuple[Row, ...]) -> None:
        super().__init__(parent, "Added series ASR", "Add these")
        self._document = document
        ticked = document.project.prediction.added_rows
        self.boxes = {
            row.key: check_box(
                f"{row.name}: {format_estimate(row.asr)}".replace("&", "&&"), on=row.key in ticked
            )
            for row in rows
        }
        intro = (
            "Tick the losses that the models lack. They already have the channel's own electrolyte."
        )
        self.fill(label(intro, "muted", True), *self.boxes.values())

    def commit(self) -> None:
        document = self._document
        keys = tuple(k for k, box in self.boxes.items() if box.isChecked())
        settings = replace(
            document.project.prediction, added_from=document.selected[0].key, added_rows=keys
        )
        edit_settings(document, settings)
