"""Bringing measurements into the project, from files or from the clipboard."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.storage import remembered_answers
from eisbreaker.io.readers.asking.mapping import Answers, AnyMapping
from eisbreaker.io.readers.asking.remembered import remember_mapping
from eisbreaker.io.readers.asking.unnamed import MappingNeededError
from eisbreaker.io.readers.choosing import files_in
from eisbreaker.io.readers.read import Contents, read_data, read_file
from eisbreaker.io.sources.measurements import measurements_in
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, part_of, reporting
from eisbreaker.models.base.spectrum import Source
from eisbreaker.models.base.wording import counted
from eisbreaker.models.study.changes.cells import newcomer, placed
from eisbreaker.models.study.project.project import Entry, Measurement, Project
from eisbreaker.models.study.states.pairing import has_spectra_under_load, with_measurements
from eisbreaker.models.voltage.logs.record import DcEntry


@dataclass(frozen=True)
class _Item:
    name: str
    read: Callable[[Answers, Progress], Contents]


@dataclass
class _Outcome:
    entries: list[Entry] = field(default_factory=list)
    logs: list[DcEntry] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    unclear: list[tuple[_Item, MappingNeededError]] = field(default_factory=list)

    def less_those_in(self, project: Project) -> "_Outcome":
        present = {(source.location, source.sha256) for source in project.sources}
        problems = [*self.problems]

        def is_new(source: Source) -> bool:
            if (source.location, source.sha256) in present:
                problems.append(f"{source.name} is already open.")
                return False
            return True

        entries = [entry for entry in self.entries if is_new(entry.source)]
        logs = [entry for entry in self.logs if is_new(entry.source)]
        return _Outcome(entries, logs, problems, self.unclear)


def _file_item(path: Path) -> _Item:
    return _Item(path.name, partial(read_file, path))


def _read_all(items: Sequence[_Item], answers: Answers, progress: Progress) -> _Outcome:
    outcome = _Outcome()
    for number, item in enumerate(reporting(items, progress)):
        try:
            contents = item.read(answers, part_of(progress, number, len(items)))
            entries, logs = measurements_in(contents)
            outcome.entries += entries
            outcome.logs += logs
        except MappingNeededError as error:
            outcome.unclear.append((item, error))
        except InputError as error:
            outcome.problems.append(f"{item.name}: {error}")
    return outcome


@dataclass
class _Drop:
    """Files that were opened in one go. Each folder is confirmed once, and so are the others."""

    folders: Sequence[Path] = ()
    # Those taken so far. Files whose columns had to be asked for come later.
    keys: set[str] = field(default_factory=set)

    def added(self, project: Project, outcome: _Outcome) -> Project:
        entries, logs = outcome.entries, outcome.logs
        new: list[Measurement] = [*entries, *logs]
        for place in dict.fromkeys(map(self._folder, new)):
            taken = (m for m in project.measurements if m.key in self.keys)
            earlier = next((m for m in taken if self._folder(m) == place), None)
            share = (earlier.cell, earlier.cell_key) if earlier else newcomer(project)
            project = with_measurements(
                project,
                placed((e for e in entries if self._folder(e) == place), *share),
                placed((e for e in logs if self._folder(e) == place), *share),
            )
        return project

    def _folder(self, one: Measurement) -> Path | None:
        return next(filter(Path(one.source.location).is_relative_to, self.folders), None)


class Opener:
    def __init__(self, window: QWidget, document: Document) -> None:
        self.window, self.document = window, document

    def open(self, paths: Sequence[Path], then: Callable[[set[str]], None]) -> None:
        """`then` gets the keys of what is new."""
        drop = _Drop([path.absolute() for path in paths if path.is_dir()])
        self._start(lambda: [_file_item(file) for file in files_in(paths)], drop=drop, then=then)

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
        drop: _Drop | None = None,
        then: Callable[[set[str]], None] = lambda _: None,
    ) -> None:
        answers, drop = answers or remembered_answers(), drop or _Drop()
        replaces = replaces or answers.always_ask

        def read(progress: Progress) -> tuple[_Outcome, dict[Project, Project]]:
            """Sorting a thousand files into repeats and curves would hold up the window too."""
            outcome = _read_all(items(), answers, progress)
            project = self.document.project
            if replaces:
                return outcome, {}
            return outcome, {project: drop.added(project, outcome.less_those_in(project))}

        def done(result: tuple[_Outcome, dict[Project, Project]]) -> None:
            self._take(*result, replaces, drop)
            then(drop.keys)

        self.document.tasks.run("Reading", read, done)

    def _take(
        self, outcome: _Outcome, grown_from: dict[Project, Project], replaces: bool, drop: _Drop
    ) -> None:
        """`grown_from` is of use only if the project has not changed in the meantime."""
        document, project = self.document, self.document.project
        if replaces and outcome.entries:
            spectra = [entry.spectrum for entry in outcome.entries]
            document.edit("reading again", project.rereading(spectra))
            return
        if replaces and outcome.logs:
            location = outcome.logs[0].log.source.location
            old = {entry.key for entry in project.logs if entry.log.source.location == location}
            was = next((m for m in project.measurements if m.source.location == location), None)
            logs = placed(outcome.logs, *((was.cell, was.cell_key) if was else newcomer(project)))
            document.edit("reading again", with_measurements(project.removing(old), [], logs))
            document.show_log(outcome.logs[0])
            return
        outcome = outcome.less_those_in(project)
        entries, logs, problems = outcome.entries, outcome.logs, outcome.problems
        if entries or logs:
            document.edit(
                "opening of files", grown_from.get(project) or drop.added(project, outcome)
            )
            drop.keys.update(each.key for kind in (entries, logs) for each in kind)
        document.announced.emit("", "finding")
        if document.project.slope_key != project.slope_key and project.entries:
            document.announced.emit(
                "Breakdowns of the same area take their polarization slope from this log. "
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
            self._ask(outcome.unclear, replaces, drop)
        elif entries or logs:
            document.area_wanted.emit()

    def _ask(
        self, unclear: list[tuple[_Item, MappingNeededError]], replaces: bool, drop: _Drop
    ) -> None:
        """One question serves all files that have the same heading line."""
        from eisbreaker.app.gui.dialogs.mapping_dialog import MappingDialog  # Loads pyqtgraph.

        first, error = unclear[0]

        def layout(asked: MappingNeededError) -> tuple[object, ...]:
            return asked.is_log, asked.table.heading_line, len(asked.table.headings)

        alike = [item for item, other in unclear if layout(other) == layout(error)]
        rest = [pair for pair in unclear if layout(pair[1]) != layout(error)]

        def answered(mapping: AnyMapping) -> None:
            self._start(lambda: alike, Answers(mapping, remember=remember_mapping), replaces, drop)

        names = first.name
        if len(alike) > 1:
            names += f" and {counted(len(alike) - 1, 'file')} like it"
        dialog = MappingDialog(self.window, self.document, names, error, answered)
        if rest:
            dialog.finished.connect(lambda: self._ask(rest, replaces, drop))
        dialog.open()
