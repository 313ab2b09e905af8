"""Something that the user should know about a result, and what to do about it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from eisbreaker.models.base.finding_kinds import FindingKind as FindingKind

# By what it does to the answer: nothing that matters, moves it, or voids it.
Severity = Literal["note", "warning", "fatal"]
Grade = Literal["good", "rough", "unusable"]
GRADES: dict[Severity, Grade] = {"note": "good", "warning": "rough", "fatal": "unusable"}
# What the program itself can do: mask the finding's points, clear the mask's slow edge, add
# `Finding.option` to the model, switch to Auto, or ask for the name of the arc whose top is at
# `Finding.option` hertz, or for the current.
Action = Literal["", "mask", "unmask", "add", "auto", "assign", "current"]


@dataclass(frozen=True)
class Finding:
    kind: FindingKind
    severity: Severity
    sentence: str
    # What to do, at the bench or here.
    remedy: str = ""
    # Those of the points that it concerns, in Hz.
    frequencies: tuple[float, ...] = ()
    parameters: tuple[str, ...] = ()
    action: Action = ""
    option: str = ""
    # False for one that concerns only a model's own values, and leaves the split as it is.
    grades: bool = True

    @property
    def text(self) -> str:
        return f"{self.sentence} {self.remedy}".strip()

    @property
    def matters(self) -> bool:
        """Whether it should change the user's decision."""
        return self.severity != "note"


class Graded(ABC):
    """A result that says how far it can be trusted."""

    @property
    @abstractmethod
    def grade(self) -> Grade: ...

    @property
    def is_usable(self) -> bool:
        """Whether its numbers may be shown and built upon: it is good or rough."""
        return self.grade != "unusable"


def worst_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda f: (-list(GRADES).index(f.severity), not f.grades)))


# What a model says of its own values.
ABOUT_VALUES: tuple[FindingKind, ...] = (
    "undetermined",
    "on a bound",
    "tail overlaps",
    "stored warning",
)
# The one table of precedence. A finding that matters accounts for those listed with it, which are
# then not worth reading. A fatal one accounts for all.
_ACCOUNTS_FOR: dict[FindingKind, tuple[FindingKind, ...]] = {
    "negative Re": ("amplitude", "drift", "range step", "misfit", "wide range", *ABOUT_VALUES),
    "amplitude": ("drift", "wide range", *ABOUT_VALUES),
    "impossible value": ("undetermined",),
    **dict.fromkeys(
        ("cables", "scatter", "drift", "range step", "mains", "stray", "noise", "pump noise"),
        ("wide range", *ABOUT_VALUES),
    ),
    "misfit": ("wide range", *ABOUT_VALUES),
    **dict.fromkeys(
        ("ends early", "unnamed arc", "trend against name", "no current", "masked tail"),
        ("wide range",),
    ),
}


def prevailing(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """One finding for each cause, worst first."""
    found = worst_first(findings)
    causes = [each for each in found if each.matters]
    explained = {kind for each in causes for kind in _ACCOUNTS_FOR.get(each.kind, ())}
    if found and (fatal := found[0]).severity == "fatal":
        # A model that has its parts mixed up misses for that reason.
        own = (each for each in causes if (fatal.kind, each.kind) == ("misfit", "impossible value"))
        return fatal, *own
    return tuple(each for each in found if each.kind not in explained)


def grade_of(findings: Iterable[Finding]) -> Grade:
    return next(
        (GRADES[finding.severity] for finding in worst_first(findings) if finding.grades), "good"
    )


def warnings_in(findings: Iterable[Finding]) -> tuple[str, ...]:
    return tuple(finding.text for finding in findings if finding.matters)
