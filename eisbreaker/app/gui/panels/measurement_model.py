"""The loaded spectra as Qt's item model: grouped by file, each with its grade and its check."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import groupby, islice
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QStandardItem, QStandardItemModel

from eisbreaker.app.gui.state.answer import answer_for, is_one_group
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets import theme
from eisbreaker.app.gui.widgets.basics import tip
from eisbreaker.app.gui.widgets.table_model import Index
from eisbreaker.models.base.spectrum import CURRENT
from eisbreaker.models.base.wording import listed
from eisbreaker.models.series.groups import setting_text
from eisbreaker.models.series.limits import JudgedAs, Judgement, judge_of
from eisbreaker.models.study.changes.refitting import current_fit
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.states.tolerance import Tolerance

_Role = Qt.ItemDataRole
# An icon's name and what it means; no name for no mark.
Mark = tuple[str, str]
MARK_TITLES = ("Grade", "Check")
GRADE, CHECK = 1, 2
_ICONS = {"good": "good", "rough": "warning", "unusable": "error"}
_MEANINGS = {
    "error": "unusable",
    "warning": "rough",
    "stale": "not up to date",
    "unknown": "waiting for the area",
    "good": "good",
}
# The word and the theme's colour, with the outcome that speaks for a file first.
_CHECKS: dict[JudgedAs, tuple[str, str]] = {
    "fail": ("Fail", "error"),
    "not judged": ("?", "warning"),
    "reference": ("Ref.", "muted"),
    "pass": ("Pass", "good"),
}
_MOST_LOOKED_AT = 24
# A mark's column, and the first key and the number of keys in its row.
_Place = tuple[int, str, int]
_ROLES = (
    _Role.DisplayRole,
    _Role.EditRole,
    _Role.ToolTipRole,
    _Role.DecorationRole,
    _Role.ForegroundRole,
)


def fit_mark(document: Document, entry: Entry) -> Mark:
    if entry.model is None:
        return "", "No model has been picked."
    if entry.failure:
        return "error", entry.failure
    if current_fit(entry, document.project.cell_of(entry)) is None:
        return "stale", "The fit is not up to date: select the spectrum, or press Fit all."
    analysis = document.analysis(entry)
    if analysis.waits_for_area and analysis.is_usable:
        return "unknown", "It waits for its area."
    return _ICONS[analysis.grade], f"{analysis.grade.capitalize()}. {analysis.reason}"


def file_mark(document: Document, entries: list[Entry]) -> Mark:
    """That of their mean, or else the worst. Of very many, only the first are looked at."""
    has_mean = (
        entries and is_one_group(document, entries) and document.analysis(entries[0]).area_cm2
    )
    if has_mean and (mean := answer_for(document, entries).mean):
        grade, reason = mean.split.grade, mean.split.reason
        return _ICONS[grade], f"The mean of {len(mean.sweeps)} sweeps is {grade}. {reason}"
    marks = Counter(fit_mark(document, entry)[0] for entry in entries[:_MOST_LOOKED_AT])
    whole = len(entries) <= _MOST_LOOKED_AT
    worst = next((name for name in _MEANINGS if marks[name] and (whole or name != "good")), "")
    if worst == "error" and (marks["good"] or marks["warning"]):
        # A file with one aborted sweep still holds a result.
        worst = "warning"
    if not worst:
        return "", ""
    tally = listed(f"{marks[name]} {_MEANINGS[name]}" for name in _MEANINGS if marks[name])
    return worst, f"Of its {'' if whole else 'first '}{marks.total()} spectra: {tally}."


def listed_name(entry: Entry, file: list[Entry]) -> str:
    """Under its file's name. The sweeps of a run go by their current, unless renamed."""
    stem = entry.source.stem
    short = entry.name.removeprefix(f"{stem}, ")
    if short == stem:
        return "working electrode"
    current, sweep = entry.all_conditions.get(CURRENT), f"sweep {entry.spectrum.sweep}"
    if current is None or short.partition(", ")[0] != sweep:
        return short
    others = (each.all_conditions.get(CURRENT, current) for each in file)
    alike = Tolerance.of([file[0], entry, file[-1]]).alike
    is_run = any(not alike(CURRENT, current, other) for other in others)
    return short.replace(sweep, setting_text(CURRENT, current), 1) if is_run else short


class MeasurementModel(QStandardItemModel):
    """Files at the top and their spectra below. A file with one spectrum is that spectrum.

    Qt holds the empty rows, so that laying out thousands of them never calls Python.
    """

    marks_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.setHorizontalHeaderLabels(["Spectra", *MARK_TITLES])
        self.document = document
        self.groups: list[list[str]] = []
        self.places: dict[str, tuple[int, int]] = {}
        self._judged: tuple[Project, Callable[[Entry], Judgement | None]] | None = None
        # Each with the document's revision for which it was worked out.
        self._marks: dict[_Place, tuple[int, Any]] = {}
        self._due: dict[_Place, Iterator[None]] = {}
        self.is_painted = False

    def _kept(self, column: int, keys: list[str]) -> Any:
        """A page of marks takes too long for one painting, which gets the last ones meanwhile."""
        place = column, keys[0], len(keys)
        revision, last = self._marks.get(place, (None, None))
        if revision == self.document.revision:
            return last
        if not self.is_painted:
            return self._worked_out(column, keys)
        self._due[place] = self._due.pop(place, self._steps(place, keys))
        self.document.drawing.add(self, self._take_step)
        return last

    def _worked_out(self, column: int, keys: list[str]) -> Any:
        return self._check(keys) if column == CHECK else self._mark(keys)

    def _steps(self, place: _Place, keys: list[str]) -> Iterator[None]:
        """A file's spectra one by one, after which its own mark is quick."""
        for key in keys[:_MOST_LOOKED_AT] if keys[1:] else ():
            self._worked_out(place[0], [key])
            yield
        last, new = self._marks.get(place, (None, None))[1], self._worked_out(place[0], keys)
        self._marks[place] = self.document.revision, new
        if new != last:
            self.marks_changed.emit()

    def _take_step(self) -> None:
        """For the row that was painted last, which is the surest to be still on show."""
        if self._due:
            self.document.drawing.add(self, self._take_step)
            place, steps = self._due.popitem()
            for _ in islice(steps, 1):
                self._due[place] = steps

    def regroup(self) -> bool:
        entries = self.document.project.entries
        if list(self.places) == [entry.key for entry in entries]:
            return False
        self.setRowCount(0)
        self._marks.clear()
        self._due.clear()
        files = groupby(entries, lambda e: (e.spectrum.source.file, e.spectrum.source.sha256))
        self.groups = [[entry.key for entry in group] for _, group in files]
        self.places = {
            key: (g, k) for g, keys in enumerate(self.groups) for k, key in enumerate(keys)
        }
        self.setRowCount(len(self.groups))
        for row, keys in enumerate(self.groups):
            if keys[1:]:
                self.setItem(row, QStandardItem(len(keys), self.columnCount()))
        return True

    def keys_at(self, index: Index) -> list[str]:
        return self.keys_in(index.parent(), index.row()) if index.isValid() else []

    def keys_in(self, parent: Index, row: int) -> list[str]:
        return [self.groups[parent.row()][row]] if parent.isValid() else self.groups[row]

    def has_mean(self, index: Index) -> bool:
        """Whether the row is a file that holds one group of repeats and nothing else."""
        entries = [self.document.project.by_key[key] for key in self.keys_at(index)]
        return bool(entries) and is_one_group(self.document, entries)

    def index_of(self, key: str) -> QModelIndex:
        group, row = self.places[key]
        file = self.index(group, 0)
        return self.index(row, 0, file) if self.groups[group][1:] else file

    def runs_of(self, keys: list[str]) -> list[list[str]]:
        """In runs of neighbouring rows, as Qt is slow to select thousands of single ones."""
        rows = sorted(
            (group, row, key) if self.groups[group][1:] else (-1, group, key)
            for key in keys
            for group, row in [self.places[key]]
        )
        runs = groupby(enumerate(rows), lambda pair: (pair[1][0], pair[1][1] - pair[0]))
        return [[key for _, (*_, key) in run] for _, run in runs]

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in _ROLES:
            return None
        keys = self.keys_at(index)
        if not keys or (entry := self.document.project.by_key.get(keys[0])) is None:
            return None
        if index.column() == 0:
            return self._name(index, role, entry, is_file=len(keys) > 1)
        if index.column() == CHECK:
            return (self._kept(CHECK, keys) or {}).get(_Role(role))
        if role not in (_Role.ToolTipRole, _Role.DecorationRole):
            return None
        name, meaning = self._kept(GRADE, keys) or ("", "")
        if role == _Role.ToolTipRole:
            return tip(meaning)
        if name == "good" and self.document.project.groupings.reference is not None:
            # Beside a check, a green tick would read as a pass.
            return None
        colours = theme.current()
        return theme.icon(name, getattr(colours, name, colours.muted)) if name else None

    def _name(self, index: Index, role: int, entry: Entry, is_file: bool) -> str | None:
        name = entry.source.stem if is_file else entry.name
        if role == _Role.ToolTipRole:
            return tip(f"{name}\n{entry.source.file}")
        if role == _Role.EditRole:
            return entry.name
        if role != _Role.DisplayRole:
            return None
        if file := self.keys_at(index.parent()):
            return listed_name(entry, self._entries(file[:: len(file) // _MOST_LOOKED_AT + 1]))
        return name

    def _entries(self, keys: list[str]) -> list[Entry]:
        known = self.document.project.by_key
        return [known[key] for key in keys if key in known]

    def _mark(self, keys: list[str]) -> Mark:
        entries = self._entries(keys)
        if keys[1:] or not entries:
            return file_mark(self.document, entries)
        return fit_mark(self.document, entries[0])

    def _check(self, keys: list[str]) -> dict[_Role, object]:
        """A file fails with any of its spectra, and passes only once all have been looked at."""
        document, entries = self.document, self._entries(keys[:_MOST_LOOKED_AT])
        if document.mask_moves or document.project.groupings.reference is None:
            return {}
        if self._judged is None or self._judged[0] is not document.project:
            judge = judge_of(document.project, document.analysis)
            self._judged = document.project, cache(lambda entry: judge(document.analysis(entry)))
        found = [*filter(None, (self._judged[1](e) for e in entries if e.fit or e.failure))]
        worst = min(found, key=lambda each: list(_CHECKS).index(each.outcome), default=None)
        if worst is None or (worst.outcome == "pass" and len(found) < len(keys)):
            return {}
        word, colour = _CHECKS[worst.outcome]
        is_uncertain = worst.outcome == "pass" and any(each.is_uncertain for each in found)
        return {
            _Role.DisplayRole: word,
            _Role.ToolTipRole: tip(worst.text),
            _Role.ForegroundRole: QColor(
                getattr(theme.current(), "warning" if is_uncertain else colour)
            ),
        }

    def setData(self, index: Index, value: Any, _role: int = 0) -> bool:
        name, project = str(value).strip(), self.document.project
        if name and name != self.data(index, _Role.EditRole):
            renamed = project.changing(self.keys_at(index), lambda entry: replace(entry, name=name))
            self.document.edit("renaming", renamed)
        return True
