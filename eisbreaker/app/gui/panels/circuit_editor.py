"""A circuit of the user's own: typed, clicked together, or taken from the library."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, QTimer, Signal
from PySide6.QtWidgets import QMenu, QWidget

from eisbreaker.app.gui.dialogs.form_dialog import FormDialog
from eisbreaker.app.gui.state.storage import recall, remember
from eisbreaker.app.gui.widgets.basics import (
    Notices,
    button,
    column,
    label,
    popup_menu,
    row,
    set_role,
    tip,
)
from eisbreaker.app.gui.widgets.fields import LineEdit, Spec
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.circuits import editing
from eisbreaker.models.circuits.parser import AmbiguousCircuitError, parse_circuit
from eisbreaker.models.circuits.tree import ELEMENTS, Circuit, Group, Leaf, Node, leaves
from eisbreaker.models.fitting.definitions.presets import CIRCUIT_PRESETS

_NOTATIONS = (
    "Type a circuit as in impedance.py, R0-p(R1,CPE1); as in EC-Lab, R1+Q2/R2; "
    "or as in NOVA and Boukamp's notation, R(RQ)."
)
_ARCS = {"Arc (resistor ∥ CPE)": "CPE", "Arc (resistor ∥ capacitor)": "C"}


class CircuitEditor(QWidget):
    # Valid text was typed, which is worth drawing but may not be finished.
    previewed = Signal(object)
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.text = LineEdit(placeholderText="R0-p(R1,CPE1)")
        self.text.setToolTip(tip(_NOTATIONS))
        self.text.setAccessibleName("Circuit")
        self.problem, self._shown = Notices(), ""
        self.readings = [button("", partial(self._settle, k)) for k in range(2)]
        self._candidates: list[Circuit] = []
        self._pause = QTimer(self, singleShot=True, interval=600)
        self._pause.timeout.connect(self._commit)
        self.text.textEdited.connect(self._typed)
        self.text.editingFinished.connect(self._commit)
        self.library = button("Library", lambda: None, "Ready-made circuits, and your own.", "menu")
        self.library.setMenu(QMenu(self))
        self.library.menu().aboutToShow.connect(self._fill_library)
        hint = label("Or click an element in the drawing.", "muted")
        self.setLayout(
            column(row((self.text, 1), self.library), self.problem, *self.readings, hint, gap=4)
        )
        self._complain(None)

    def show_circuit(self, circuit: Circuit) -> None:
        """Keeps the user's own spelling while it still means this circuit."""
        if circuit.text != self._shown:
            self._shown = circuit.text
            self.text.setText(circuit.text)
            self._complain(None)

    def offer_changes(self, circuit: Circuit, leaf: Leaf, place: QPoint) -> None:
        menu = popup_menu(self)
        block = next(block for block in circuit.blocks if leaf in leaves(block))
        offers: dict[str, Callable[[Node], Circuit]] = {
            "Add in series": partial(editing.add, circuit, leaf, parallel=False),
            "Add in parallel": partial(editing.add, circuit, leaf, parallel=True),
            "Replace with": partial(editing.substitute, circuit, leaf),
        }
        if block != leaf:
            offers["Add after this whole group"] = partial(
                editing.add, circuit, block, parallel=False
            )
        for title, change in offers.items():
            self._add_elements(menu.addMenu(title), change)
        menu.addSeparator()
        remove = menu.addAction(
            "Remove", partial(self._apply, partial(editing.remove, circuit), leaf)
        )
        remove.setEnabled(len(circuit.leaves) > 1)
        menu.popup(place)

    def _add_elements(self, menu: QMenu, change: Callable[[Node], Circuit]) -> None:
        groups = {name: QMenu(name, menu) for name in ("Diffusion", "Pores", "More")}
        for symbol, element in ELEMENTS.items():
            shape = "Pores" if "Pore" in element.title else "More"
            group = "Diffusion" if element.is_diffusion else shape
            target = menu if symbol in ("R", "C", "L", "CPE") else groups[group]
            target.addAction(element.title, partial(self._apply, change, Leaf(symbol, "")))
        for title, symbol in _ARCS.items():
            menu.addAction(
                title, partial(self._apply, change, Group(True, (Leaf("R", ""), Leaf(symbol, ""))))
            )
        for submenu in groups.values():
            menu.addMenu(submenu)

    def _apply(self, change: Callable[[Any], Circuit], argument: object) -> None:
        try:
            self.chosen.emit(change(argument))
        except InputError as error:
            self._complain(error)

    def _parsed(self) -> Circuit | None:
        try:
            circuit = parse_circuit(self.text.text())
        except InputError as error:
            self._complain(error)
            return None
        self._complain(None)
        return circuit

    def _typed(self) -> None:
        if circuit := self._parsed():
            self.previewed.emit(circuit)
        self._pause.start()

    def _commit(self) -> None:
        self._pause.stop()
        if self._candidates:
            return
        if (circuit := self._parsed()) and circuit.text != self._shown:
            self._shown = circuit.text
            self.text.setModified(False)
            self.chosen.emit(circuit)

    def _complain(self, error: InputError | None) -> None:
        readings = error.readings if isinstance(error, AmbiguousCircuitError) else {}
        self._candidates = list(readings.values())
        titles = [f"{name}: {circuit.text}" for name, circuit in readings.items()]
        for number, control in enumerate(self.readings):
            control.setVisible(number < len(titles))
            control.setText("".join(titles[number : number + 1]))
        set_role(self.text, error is not None and not readings, "invalid")
        question = "This means different circuits in two notations. Which do you mean?"
        self.problem.show_all(
            warning=[question] if readings else [], error=[] if readings else [str(error or "")]
        )

    def _settle(self, number: int) -> None:
        self._shown = ""
        self.chosen.emit(self._candidates[number])

    def _fill_library(self) -> None:
        menu, own = self.library.menu(), recall("circuits", {})
        menu.clear()
        for circuits in (dict(CIRCUIT_PRESETS.values()), own):
            for title, text in circuits.items():
                menu.addAction(
                    f"{title.replace('&', '&&')}\t{text}", partial(self._apply, parse_circuit, text)
                )
            menu.addSeparator()
        menu.addAction("Add this circuit to the library…", self._keep)
        if own:
            removal = menu.addMenu("Remove from the library")
            for title in own:
                rest = {name: text for name, text in own.items() if name != title}
                removal.addAction(title.replace("&", "&&"), partial(remember, "circuits", rest))

    def _keep(self) -> None:
        def keep(values: dict[str, Any]) -> None:
            remember(
                "circuits", recall("circuits", {}) | {values["name"] or self._shown: self._shown}
            )

        specs = {"name": Spec("Name", is_text=True)}
        FormDialog(self, "Add to the library", self._shown, specs, {}, keep).open()
