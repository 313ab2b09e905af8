"""The form that describes the cell."""

from dataclasses import replace

from eisbreaker.app.gui.dialogs.cell_parts import POROSITY, TORTUOSITY, DryDialog, layer_dialog
from eisbreaker.app.gui.panels.cell_form import DRY_ASR, CellForm
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Choice, button, column, holder, row, scrolling
from eisbreaker.app.gui.widgets.fields import Spec
from eisbreaker.app.gui.widgets.file_dialogs import ask_file, ask_target
from eisbreaker.app.gui.widgets.follower import Follower
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.stored.cell_file import load_cell, save_cell
from eisbreaker.models.base.units import ASR_UNIT
from eisbreaker.models.cell.breakdown import SIDE_TITLES
from eisbreaker.models.cell.description import Layer
from eisbreaker.models.study.analysis.analysis import resolved_cell
from eisbreaker.models.study.project.project import Entry
from eisbreaker.models.voltage.logs.record import DcEntry

_STACK = {"cells": Spec("Cells in a stack", "", "Every ASR is then that of one cell.", "1")}
_GENERAL = {
    "conductivity_ms_cm": Spec("Conductivity", "mS/cm", "Of the free electrolyte."),
    "temperature_k": Spec("Temperature", "K", "For the exchange current and the Nernst voltage."),
}
_ELECTRODE = {
    "electrode.name": Spec("Name", "", "How the breakdown calls it.", is_text=True),
    "electrode.thickness_um": Spec("Thickness", "µm", "As compressed in the cell."),
    "electrode.porosity": POROSITY,
    "electrode.tortuosity": TORTUOSITY,
    "electrode.electrons": Spec("Electrons", "", "Per reaction: n in a·i₀ = RT/(nF·R)."),
    DRY_ASR: Spec("Dry ASR", ASR_UNIT, "Through the dry electrode: its solid rail."),
}
_FROM_SPECTRUM = {
    "full_cell.high_frequency_asr_mohm_cm2": Spec(
        "High frequency", ASR_UNIT, "Where the whole cell's Nyquist plot first meets the real axis."
    ),
    "full_cell.arc_asr_mohm_cm2": Spec(
        "Arc", ASR_UNIT, "The width of the whole cell's arc, without the mass-transport tail."
    ),
}
_SLOPE_PATH = "full_cell.polarization_asr_mohm_cm2"
_SLOPE = Spec("Polarization", ASR_UNIT, "The slope of the polarization curve's straight part.")
_SUPPLY = {
    "supply.concentration_m": Spec(
        "Concentration", "mol/L", "Of the reactant that runs out first."
    ),
    "supply.flow_ml_min": Spec("Flow", "mL/min", "Of that reactant's stream."),
}
_COLLECTOR = Spec(
    "Collector", "Ω", "The measured resistance of this electrode's current collector."
)
_GAP = Spec("Electrolyte gap", "µm", "From this electrode to the reference electrode.")


class CellPanel(Follower):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        form = self.form = CellForm(document)
        self.side = Choice(
            SIDE_TITLES,
            lambda side: document.edit_selected(
                "choice of electrode", lambda e: replace(e, side=side)
            ),
            "Which part of the cell the selected spectra were measured across.",
        )
        self._about_spectra = (form.add_row("Measured across", self.side), self.side)
        form.bind(_STACK)
        form.add_heading("Electrolyte")
        form.bind(_GENERAL)
        form.add_heading(
            "Porous electrode", "With the area, these fix the porous model's two rails."
        )
        form.bind(_ELECTRODE)
        form.add_wide(
            button("Dry ASR from several thicknesses…", lambda: DryDialog(self, document).open())
        )
        form.add_heading("Layers", "What the current crosses besides the electrode.")
        self.layers = TableView()
        self.layers.horizontalHeader().hide()
        self.layers.activated.connect(self._edit_layer)
        self.layers.chosen.connect(self._enable_layer_buttons)
        self._layer_buttons = [
            button("Edit…", self._edit_layer),
            button("Remove", self._remove_layer),
        ]
        add = button("Add…", lambda: layer_dialog(self, document, len(document.cell.layer)).open())
        form.add_wide(self.layers)
        form.add_wide(holder(row(add, *self._layer_buttons)))
        form.add_heading("Full cell", "Totals that a half cell's breakdown is completed to.")
        self.source = Choice(
            {}, self._set_source, "Type the values, or take them from a spectrum's fit."
        )
        form.add_row("Values", self.source)
        form.bind(_FROM_SPECTRUM)
        self.slope_source = Choice(
            {}, self._set_slope_source, "Type the slope, or take it from a measured curve."
        )
        form.add_row("Slope", self.slope_source)
        form.bind({_SLOPE_PATH: _SLOPE})
        for side in ("positive", "negative"):
            form.add_heading(f"{side.capitalize()} half cell", "Splits its series resistance.")
            form.bind({f"{side}.collector_ohm": _COLLECTOR, f"{side}.electrolyte_gap_um": _GAP})
        form.add_heading(
            "Reactant supply", "With the number of electrons, this gives the supply limit."
        )
        form.bind(_SUPPLY)
        files = row(button("Load cell file…", self.load), button("Save cell file…", self.save))
        self.setLayout(column(scrolling(column(files, form, None, margin=10))))

    def refresh(self) -> None:
        project = self.document.project
        entry = self.document.entry_on_show
        fields = self.form.fields
        subject = self.document.subject
        cell, _ = resolved_cell(project, subject)
        self.form.show_cell(cell)
        self.side.show_key(entry.side if entry else "")
        for control in self._about_spectra:
            control.setVisible(entry is not None)
        rows = [(layer.name, _summary(layer)) for layer in cell.layer]
        self.layers.show_table(Table("Layers", ("Layer", "Given as"), rows) if rows else None)
        self._enable_layer_buttons()
        own = [each for each in project.measurements if project.may_be_one_cell(subject, each)]
        spectra = {e.key: f"From {e.name}" for e in own if isinstance(e, Entry)}
        self.source.offer({None: "Typed in"} | spectra)
        self.source.show_key(project.full_cell_key)
        for path in _FROM_SPECTRUM:
            fields[path].setEnabled(self.source.key is None)
        logs = [each for each in own if isinstance(each, DcEntry)]
        curves = {e.key: f"From {e.name}" for e in logs if e.use == "polarization"}
        self.slope_source.offer({None: "Typed in"} | curves)
        self.slope_source.show_key(project.slope_key)
        fields[_SLOPE_PATH].setEnabled(self.slope_source.key is None)

    def load(self) -> None:
        if path := ask_file(self, "Load a cell file", "Cell files (*.toml);;All files (*)"):
            with self.document.complaints():
                self.document.edit_cell(load_cell(path))

    def save(self) -> None:
        document, project = self.document, self.document.project
        if path := ask_target(self, "Save the cell file", "cell", {".toml": "Cell file"}):
            with document.complaints():
                full_cell = resolved_cell(project, document.subject)[0].full_cell
                save_cell(document.cell.changed(full_cell=full_cell), path, project.source_files)
                document.announced.emit(f"Saved {path}.", "finding")

    def _enable_layer_buttons(self) -> None:
        for control in self._layer_buttons:
            control.setEnabled(bool(self.document.cell.layer and self.layers.selected_rows()))

    def _edit_layer(self) -> None:
        for position in self.layers.selected_rows()[:1]:
            layer_dialog(self, self.document, position).open()

    def _remove_layer(self) -> None:
        cell, gone = self.document.cell, self.layers.selected_rows()
        self.document.edit_cell(
            cell.changed(layer=[x for k, x in enumerate(cell.layer) if k not in gone])
        )

    def _set_source(self, key: str | None) -> None:
        project = self.document.project
        if key or project.full_cell_for(self.document.subject):
            self.document.edit("choice of the full cell", replace(project, full_cell_key=key))

    def _set_slope_source(self, key: str | None) -> None:
        project = self.document.project
        if key or project.slope_for(self.document.subject):
            self.document.edit("choice of the slope", replace(project, slope_key=key))


def _summary(layer: Layer) -> str:
    if layer.thickness_um is not None:
        return f"{layer.thickness_um:g} µm"
    return "the remainder" if layer.remainder else f"{layer.asr_mohm_cm2:g} {ASR_UNIT}"
