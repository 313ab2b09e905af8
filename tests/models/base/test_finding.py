from typing import get_args

from eisbreaker.models.base.finding import Finding, prevailing
from eisbreaker.models.base.finding_kinds import KINDS, FindingKind


def test_every_kind_of_finding_has_its_meaning():
    assert list(KINDS) == list(get_args(FindingKind))


def test_a_cause_is_said_without_what_follows_from_it():
    wide, drift = Finding("wide range", "warning", ""), Finding("drift", "warning", "")
    slight = Finding("drift", "note", "")
    assert prevailing([wide, drift]) == (drift,)
    assert prevailing([wide, slight]) == (wide, slight)
