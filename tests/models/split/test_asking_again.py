"""Auto uses its work on a spectrum again, which must not show in the answer."""

import numpy as np
from untidy import FlowCell, untidy

from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.split.choosing.choice import fit_auto
from eisbreaker.models.split.choosing.exploring import Explorer
from eisbreaker.models.split.choosing.held import facts_of


def test_an_answer_does_not_depend_on_what_was_asked_before(monkeypatch):
    def asked(spectrum, name):
        return fit_auto(spectrum, Mask(), model_named(name), facts_of(Cell(), spectrum))

    fresh, spectrum = asked(untidy(FlowCell()), "auto"), untidy(FlowCell())
    asked(spectrum, "porous+cpe+arc-2+arc-3+auto")
    monkeypatch.delattr(Explorer, "explore")
    again = asked(spectrum, "auto")
    assert again.model == fresh.model
    np.testing.assert_array_equal(again.values, fresh.values)
