import numpy as np
import pytest
from support import step_log

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.voltage.logs import gitt


def test_exactly_as_many_pulses_as_the_limit_are_taken(monkeypatch):
    def log(pulses):
        current = np.r_[0, np.tile([0.02, 0], pulses)]
        return step_log(current, 1.5 + current)

    monkeypatch.setattr(gitt, "MAX_PULSES", 12)
    assert len(gitt.gitt_of(log(12)).pulses) == 12
    with pytest.raises(InputError, match="limit of 12 pulses"):
        gitt.gitt_of(log(13))
