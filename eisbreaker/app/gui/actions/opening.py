"""Bringing measurements into the project, from files or from the clipboard."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from eisbreaker.app.gui.state.columns import remembered_columns
from eisbreaker.app.gui.state.document import Document
from eisbreaker.io.readers.asking.mapping import Answers, AnyMapping
from eisbreaker.io.readers.asking.remembered import (
    remember_mapping,
)
from eisbreaker.io.readers.asking.unnamed import MappingNeededError
from eisbreaker.io.readers.choosing import files_in
from eisbreaker.io.readers.read import Contents, read_data, read_file
from eisbreaker.io.sources.measurements import measurements_in
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, part_of, reporting
from eisbreaker.models.base.spectrum import Source
from eisbreaker.models.base.wording import counted
from eisbreaker.models.dc.record import DcEntry
from eisbreaker.models.study.work.pairing import has_spectra_under_load, with_measurements
from eisbreaker.models.study.work.project import Entry


@dataclass(frozen=True)
class _Item:
    name: str
    read: Callable[[Answers, Progress], Contents]


@dataclass
class _Outcome:
    # For each file that has spectra.
    entries: list[Sequence[Entry]] = field(default_factory=list)
    logs: list[DcEntry] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    unclear: list[tuple[_Item, MappingNeededError]] = field(default_factory=list)


def _file_item(path: Path) -> _Item:
    return _Item(path.name, partial(read_file, path))


def _read_all(items: Sequence[_Item], answers: Answers, progress: Progress) -> _Outcome:
    outcome = _Outcome()
    for number, item in enumerate(reporting(items, progress)):
        try:
            contents = item.read(answers, part_of(progress, number, len(items)))
            entries, logs = measurements_in(contents)
            outcome.entries += [entries] * bool(entries)
            outcome.logs += logs
        except MappingNeededError as error:
            outcome.unclear.append((item, error))
        except InputError as error:
            outcome.problems.append(f"{item.name}: {error}")
    return outcome


class Opener:
    def __init__(self, window: QWidget, document: Document) -> None:
        self.window, self.document = window, document

    def open(self, paths: Sequence[Path], then: Callable[[], None]) -> None:
        self._start(lambda: [_file_item(file) for file in files_in(paths)], then=then)

    def paste(self) -> None:
        data = QApplication.clipboard().text().encode(errors="replace")
        if not data.strip():
            self.document.complain("The clipboard holds no table: copy one from a spreadsheet.")
            return
        self._start(
            lambda: [_Item("Pasted table", partial(read_data, data, Source("Pasted table")))]
        )

    def read_again(self, source: Source | None) -> None:
        """Lets the user overrule what was assumed or remembered about a file."""
        if source is None or not source.location:
            self.document.complain(
                "This was pasted or computed, so there is no file to read again."
            )
            return
        self._start(lambda: [_file_item(Path(source.location))], Answers(always_ask=True))

    def _start(
        self,
        items: Callable[[], list[_Item]],
        answers: Answers | None = None,
        replaces: bool = False,
        then: Callable[[], None] = lambda: None,
    ) -> None:
        answers = answers or Answers(remembered=remembered_columns())

        def done(outcome: _Outcome) -> None:
            self._take(outcome, replaces or answers.always_ask)
            then()

        self.document.tasks.run(
            "Reading", lambda progress: _read_all(items(), answers, progress), done
        )

    def _take(self, outcome: _Outcome, replaces: bool) -> None:
        document, project, problems = self.document, self.document.project, outcome.problems
        if replaces and outcome.entries:
            spectra = [entry.spectrum for entry in outcome.entries[0]]
            document.edit("reading again", project.rereading(spectra))
            return
        if replaces and outcome.logs:
            location = outcome.logs[0].log.source.location
            old = {entry.key for entry in project.logs if entry.log.source.location == location}
            document.edit(
                "reading again", with_measurements(project.removing(old), [], outcome.logs)
            )
            document.show_log(outcome.logs[0])
            return
        present = {(source.location, source.sha256) for source in project.sources}

        def is_new(source: Source) -> bool:
            if (source.location, source.sha256) in present:
                problems.append(f"{source.name} is already open.")
                return False
            return True

        entries = [e for own in outcome.entries if is_new(own[0].spectrum.source) for e in own]
        logs = [entry for entry in outcome.logs if is_new(entry.log.source)]
        if entries or logs:
            document.edit("opening of files", with_measurements(project, entries, logs))
        document.announced.emit("", "finding")
        if document.project.slope_key != project.slope_key and project.entries:
            document.announced.emit(
                "The breakdowns now take their polarization slope from this log. "
                "If it is of another cell, change Slope under Cell.",
                "warning",
            )
        if entries:
            document.select(
                document.project.groupings.repeats_of(entries[0].key) or [entries[0].key]
            )
            document.view_wanted.emit("Spectrum")
        grown = document.project
        runs = [c for c in grown.logs if c not in project.logs and has_spectra_under_load(grown, c)]
        if runs or (logs and not entries):
            document.show_log((runs or logs)[0])
        if problems:
            document.complain("\n".join(dict.fromkeys(problems)))
        if outcome.unclear:
            self._ask(outcome.unclear, replaces)

    def _ask(self, unclear: list[tuple[_Item, MappingNeededError]], replaces: bool) -> None:
        """One question serves all files that have the same heading line."""
        from eisbreaker.app.gui.dialogs.mapping_dialog import MappingDialog  # Loads pyqtgraph.

        first, error = unclear[0]
        line = error.table.heading_line
        alike = [item for item, other in unclear if other.table.heading_line == line]
        rest = [pair for pair in unclear if pair[1].table.heading_line != line]

        def answered(mapping: AnyMapping) -> None:
            self._start(lambda: alike, Answers(mapping, remember=remember_mapping), replaces)

        names = first.name + f" and {counted(len(alike) - 1, 'file')} like it" * (len(alike) > 1)
        dialog = MappingDialog(self.window, self.document, names, error, answered)
        if rest:
            dialog.finished.connect(lambda: self._ask(rest, replaces))
        dialog.open()
