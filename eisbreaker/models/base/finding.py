"""Something that the user should know about a result, and what to do about it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

# By what it does to the answer: nothing that matters, moves it, or voids it.
Severity = Literal["note", "warning", "fatal"]
Grade = Literal["good", "rough", "unusable"]
# A doubt below this share of the total changes no decision.
NEGLIGIBLE = 0.03
GRADES: dict[Severity, Grade] = {"note": "good", "warning": "rough", "fatal": "unusable"}
# What the program itself can do: mask the finding's points, clear the mask's slow edge, add
# `Finding.option` to the model, switch to Auto, or ask for the name of the arc whose top is at
# `Finding.option` hertz.
Action = Literal["", "mask", "unmask", "add", "auto", "assign"]


@dataclass(frozen=True)
class Finding:
    # A fixed word or two, by which code and other programs tell findings apart.
    kind: str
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


def worst_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda f: (-list(GRADES).index(f.severity), not f.grades)))


def grade_of(findings: Iterable[Finding]) -> Grade:
    return next(
        (GRADES[finding.severity] for finding in worst_first(findings) if finding.grades), "good"
    )


def warnings_in(findings: Iterable[Finding]) -> tuple[str, ...]:
    return tuple(finding.text for finding in findings if finding.matters)
