"""The cell's area-specific resistance, row by row, in mΩ·cm²."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from eisbreaker.models.base.estimate import Estimate, Uncertain, nominal, uncertain
from eisbreaker.models.base.units import ASR_UNIT, format_estimate, format_value, readable_asr
from eisbreaker.models.cell.description import Cell, FullCell, Layer, soaked_asr
from eisbreaker.models.cell.inputs import inputs_of
from eisbreaker.models.cell.losses import OTHER_ELECTRODE, FittedLosses, Loss, Part

RowSource = Literal["fitted", "calculated", "entered", "remainder", "measured"]
# Which part of the cell a spectrum was measured across; empty when the user has not said.
Side = Literal["", "positive", "negative", "full"]
SIDE_TITLES: dict[Side, str] = {
    "": "Not stated",
    "positive": "Positive",
    "negative": "Negative",
    "full": "Full cell",
}
COLLECTOR, ELECTROLYTE, SERIES_REST = "Collector", "Electrolyte", "Electrode and contact"


@dataclass(frozen=True)
class Row:
    key: str
    name: str
    asr: Estimate
    source: RowSource
    process: Part
    note: str = ""
    # It lies past the points in use; and the sweep itself ends before it does.
    hatched: bool = False
    is_open: bool = False


@dataclass(frozen=True)
class Breakdown:
    # High frequency and activation.
    rows: tuple[Row, ...]
    # Solid, liquid and Faradaic; empty unless the fit is porous.
    rows_by_phase: tuple[Row, ...]
    total: Estimate
    polarization: Estimate | None
    unexplained: Estimate | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    # The keys of the rows that complete a half cell to the full cell's values.
    completing: frozenset[str] = frozenset()
    # The half cell's own series resistance where those rows stand in for it, and its own total.
    own_series: tuple[Row, ...] = ()
    own_total: Estimate | None = None

    @property
    def phases(self) -> tuple[Row, ...]:
        """The electrode's solid, liquid and Faradaic rows."""
        return tuple(row for row in self.rows_by_phase if row not in self.rows)

    def half_cell(self) -> "Breakdown":
        """What the spectrum itself holds, without anything from the full cell."""
        if not self.completing or self.own_total is None:
            return self

        def own(rows: tuple[Row, ...]) -> tuple[Row, ...]:
            return rows and (*self.own_series, *(r for r in rows if r.key not in self.completing))

        rows, by_phase = own(self.rows), own(self.rows_by_phase)
        return Breakdown(rows, by_phase, self.own_total, None, None, self.warnings, self.notes)

    @property
    def largest(self) -> Row:
        return max(self.rows, key=lambda row: row.asr.value)

    def share(self, row: Row) -> float:
        return row.asr.value / self.total.value if self.total.value else 0.0

    def readable(self, asr: Estimate) -> Estimate:
        """In the one unit that suits all rows."""
        return readable_asr(asr, self.total.value)


def half_cell_layers(cell: Cell, side: Side) -> tuple[Layer, ...]:
    """The split of one electrode's series resistance; empty where the cell does not give one."""
    half = {"positive": cell.positive, "negative": cell.negative}.get(side)
    layers = []
    if half and half.collector_ohm is not None and cell.area_cm2:
        layers.append(Layer(name=COLLECTOR, asr_mohm_cm2=1e3 * half.collector_ohm * cell.area_cm2))
    if half and half.electrolyte_gap_um is not None:
        layers.append(Layer(name=ELECTROLYTE, thickness_um=half.electrolyte_gap_um))
    return (*layers, Layer(name=SERIES_REST, remainder=True)) if layers else ()


def break_down(
    fitted: FittedLosses,
    cell: Cell,
    area_cm2: Uncertain,
    side: Side = "",
    names: Mapping[str, str] | None = None,
    rails_known: bool = False,
) -> Breakdown:
    """`names` renames rows, by their key or by the name that they would have."""
    ledger = _Ledger(1e3 * area_cm2, names or {})
    own_layers = half_cell_layers(cell, side)
    full = cell.full_cell
    if own_layers:
        # The rows then describe this electrode alone, so no full-cell value belongs beside them.
        full = FullCell()
    elif side == "full":
        full = full.changed(high_frequency_asr_mohm_cm2=None, arc_asr_mohm_cm2=None)
    ledger.add_ohmic(fitted, own_layers or cell.layer, cell, full)
    first_fitted = len(ledger.rows)
    completing: list[Row] = []
    own_series: tuple[Row, ...] = ()
    if full.high_frequency_asr_mohm_cm2 is not None:
        completing, own_series = [*ledger.rows], (ledger.row_of(_series(fitted), "fitted"),)
    for loss in fitted.losses:
        calculated = rails_known and loss.process == "ohmic"
        ledger.add_fitted(loss, "calculated" if calculated else "fitted")
    if full.arc_asr_mohm_cm2 is not None:
        arc = uncertain(full.arc_asr_mohm_cm2, full.arc_stderr_mohm_cm2)
        other = arc - ledger.scale * fitted.total("activation")
        whole = "the full cell's arc"
        ledger.add_remainder("other_electrode", OTHER_ELECTRODE, other, "activation", whole)
        completing.append(ledger.rows[-1])
    rows = tuple(ledger.rows)
    phases = [ledger.row_of(loss, "fitted") for loss in fitted.by_phase]
    # They stand in for the first two fitted rows: the electrode at high frequency, and its arc.
    by_phase = (*rows[:first_fitted], *phases, *rows[first_fitted + 2 :]) if phases else ()
    slope = unexplained = None
    if full.polarization_asr_mohm_cm2 is not None:
        measured = uncertain(full.polarization_asr_mohm_cm2, full.polarization_stderr_mohm_cm2)
        slope, unexplained = (Estimate.of(v, ASR_UNIT) for v in (measured, measured - ledger.total))
        ledger.judge_against(slope, unexplained, side, full)
    own_total = ledger.scale * (fitted.series + sum(loss.resistance for loss in fitted.losses))
    return Breakdown(
        rows,
        by_phase,
        Estimate.of(ledger.total, ASR_UNIT),
        slope,
        unexplained,
        tuple(ledger.warnings),
        (*fitted.notes, *ledger.notes),
        frozenset(row.key for row in completing),
        own_series,
        Estimate.of(own_total, ASR_UNIT),
    )


def _series(fitted: FittedLosses) -> Loss:
    return Loss("series", fitted.series_name or "Series resistance", fitted.series, "ohmic")


class _Ledger:
    """Collects rows, and keeps their sum with its correlations."""

    def __init__(self, scale: Uncertain, names: Mapping[str, str]) -> None:
        self.scale, self.names = scale, names
        self.rows: list[Row] = []
        self.total: Uncertain = 0.0
        self.warnings: list[str] = []
        self.notes: list[str] = []

    def row(
        self, key: str, name: str, asr: Uncertain, source: RowSource, process: Part, note: str
    ) -> Row:
        estimate = Estimate.of(asr, ASR_UNIT)
        cause = f"error mostly from the {estimate.mostly}" if estimate.mostly else ""
        name = self.names.get(key) or self.names.get(name, name)
        return Row(key, name, estimate, source, process, ", ".join(filter(None, (note, cause))))

    def row_of(self, loss: Loss, source: RowSource) -> Row:
        asr = self.scale * loss.resistance
        return self.row(loss.key, loss.name, asr, source, loss.process, loss.note)

    def add(self, row: Row, asr: Uncertain) -> None:
        self.rows.append(row)
        self.total += asr

    def add_fitted(self, loss: Loss, source: RowSource) -> None:
        self.add(self.row_of(loss, source), self.scale * loss.resistance)

    def add_remainder(
        self, key: str, name: str, asr: Uncertain, process: Part, whole: str, note: str = ""
    ) -> None:
        row = self.row(key, name, asr, "remainder", process, note)
        self.add(row, asr)
        if row.asr.value < 0:
            self.warnings.append(
                f"{row.name} comes out negative, {format_estimate(row.asr)}: the inputs disagree, "
                f"as the other rows exceed {whole}. Check the area and the cell's values."
            )

    def add_ohmic(
        self, fitted: FittedLosses, layers: tuple[Layer, ...], cell: Cell, full: FullCell
    ) -> None:
        rest, whole = self.scale * fitted.series, "the fitted series resistance"
        if full.high_frequency_asr_mohm_cm2 is not None:
            # A half cell's series resistance lies within this value, so it is not counted again.
            rest = uncertain(full.high_frequency_asr_mohm_cm2, full.high_frequency_stderr_mohm_cm2)
            rest, whole = rest - self.scale * fitted.total("ohmic"), "the full cell's intercept"
        elif not layers:
            if nominal(rest) or not fitted.losses:
                self.add_fitted(_series(fitted), "fitted")
            return
        for layer in layers:
            asr = inputs_of(cell).layer_asr(layer)
            if asr is not None and layer.name == COLLECTOR and layer not in cell.layer:
                # It was measured in ohms, so its ASR shares the area's error.
                asr = asr * self.scale / nominal(self.scale)
            if asr is not None:
                source: RowSource = "entered" if layer.thickness_um is None else "calculated"
                self.add(self.row(layer.name, layer.name, asr, source, "ohmic", ""), asr)
                rest = rest - asr
            elif not layer.remainder:
                self.warnings.append(
                    f"{layer.name} is left in the remainder: enter the electrolyte's conductivity."
                )
        last = next((layer for layer in layers if layer.remainder), None)
        key, name = (last.name, last.name) if last else ("other_ohmic", "Other ohmic resistance")
        self.add_remainder(key, name, rest, "ohmic", whole, _as_thickness(last, rest, cell))

    def judge_against(
        self, slope: Estimate, unexplained: Estimate, side: Side, full: FullCell
    ) -> None:
        if unexplained.value < -2 * unexplained.stderr:
            self.warnings.append(
                f"The rows add up to more than the polarization slope of {format_estimate(slope)}: "
                "check that both were measured at the same current and state of charge."
            )
        if side in ("positive", "negative") and full.arc_asr_mohm_cm2 is None:
            self.notes.append("The unexplained part includes the other electrode.")


def _as_thickness(layer: Layer | None, asr: Uncertain, cell: Cell) -> str:
    conductivity = layer and (layer.conductivity_ms_cm or cell.conductivity_ms_cm)
    if not layer or not conductivity or layer.name == SERIES_REST or nominal(asr) <= 0:
        return ""
    microns = asr / soaked_asr(1.0, conductivity, layer.porosity, layer.tortuosity)
    return f"like {format_value(nominal(microns), 'µm', 3)} of electrolyte"
