"""The mask's range as numbers, and the unit of the plots."""

from dataclasses import replace

from eisbreaker.app.gui.dialogs.mask_proposal import suggest_masks
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Choice, button, label, pair, row
from eisbreaker.app.gui.widgets.fields import Spec, inline_field
from eisbreaker.app.gui.widgets.follower import Follower
from eisbreaker.models.base.spectrum import Mask


class MaskBar(Follower):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.low = inline_field(
            Spec("Lowest frequency", "Hz", "Points below this frequency are masked.", "lowest"),
            lambda value: self.set_range(value, document.selected[0].mask.fmax),
            document.complain,
        )
        self.high = inline_field(
            Spec("Highest frequency", "Hz", "Points above this frequency are masked.", "highest"),
            lambda value: self.set_range(document.selected[0].mask.fmin, value),
            document.complain,
        )
        self.clear = button("Clear mask", self._clear, "Take back all masking by hand.")
        # It comes with the first step of a drag, and must not move the plots then.
        policy = self.clear.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.clear.setSizePolicy(policy)
        self.unit = Choice(
            {True: "Ω·cm²", False: "Ω"},
            self._set_unit,
            "Plot the impedance as measured, or times the area once that is known.",
        )
        self.unit.setAccessibleName("Unit of the plots")
        self.suggest = button(
            "Suggest mask…",
            lambda: suggest_masks(self, document),
            "Proposes which points to leave out, and says why. Nothing changes until you accept.",
        )
        limits = row(label("Use"), self.low, label("to"), self.high, label("Hz"), None)
        self.setLayout(pair(limits, (row(self.suggest, self.clear, None, self.unit), 1), gap=4))

    def refresh(self) -> None:
        if (entry := self.document.current) is None:
            return
        self.low.show_value(entry.mask.fmin)
        self.high.show_value(entry.mask.fmax)
        is_auto = entry.model is not None and entry.model.is_auto
        cut = self.document.analysis(entry).mask.fmax if is_auto else None
        self.high.setPlaceholderText(f"{cut:g}" if cut else "highest")
        self.suggest.setVisible(not is_auto)
        self.clear.setVisible(any(e.mask != Mask() for e in self.document.selected))
        known = self.document.cell.area_cm2 is not None
        self.unit.setEnabled(known)
        self.unit.show_key(self.document.per_area if known else entry.spectrum.area_normalised)

    def set_range(self, fmin: float | None, fmax: float | None, gesture: str = "") -> None:
        """For every selected spectrum."""
        self.document.edit_selected(
            "change of the mask", lambda e: replace(e, mask=e.mask.with_range(fmin, fmax)), gesture
        )

    def _clear(self) -> None:
        self.document.edit_selected("clearing of the mask", lambda e: replace(e, mask=Mask()))

    def _set_unit(self, per_area: bool) -> None:
        self.document.per_area = per_area
        self.document.notify()
