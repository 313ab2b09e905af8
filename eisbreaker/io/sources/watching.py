"""Reading the exports in a folder while an experiment writes them."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from eisbreaker.io.disk.files import read_bytes
from eisbreaker.io.readers.asking.mapping import NO_ANSWERS, Answers
from eisbreaker.io.readers.choosing import files_in
from eisbreaker.io.readers.read import read_data
from eisbreaker.io.readers.reading import MAX_FILE_BYTES
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, no_progress, reporting
from eisbreaker.models.base.spectrum import Source, Spectrum
from eisbreaker.models.study.changes.one_circuit import agreeing
from eisbreaker.models.study.methods.arrivals import arriving, merged, with_sources
from eisbreaker.models.study.project.project import Entry, Project

LOOK_EVERY_S = 2.0
# A file is taken as finished after this long without a change; or, if that is longer, after as
# many periods of its last frequency as the next point could take.
_QUIET_S, _PERIODS = 30.0, 5
# A sweep has reached the end of the one before within this factor of frequency.
_SAME_END = 1.1
_BINARY_STARTS = (b"BIO-LOGIC", b"PK")


@dataclass
class News:
    # For each file, its sweeps that are new or have grown.
    files: list[list[Spectrum]] = field(default_factory=list)
    # A file that cannot be read, with the reason. Each is told once.
    problems: list[tuple[Path, str]] = field(default_factory=list)


@dataclass
class _File:
    stamp: tuple[int, int]
    changed_at: float
    # The pause after which it must be read again, changed or not; None once all is taken.
    wait: float | None = 0.0
    taken: dict[tuple[int, str], int] = field(default_factory=dict)
    problem: str = ""


class FolderWatch:
    """Looks at sizes and dates, since network drives give no reliable notice of a change."""

    def __init__(
        self, folder: Path, answers: Answers = NO_ANSWERS, clock: Callable[[], float] = time.time
    ) -> None:
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder.")
        self.folder, self._answers, self._clock = folder, answers, clock
        self._files: dict[Path, _File] = {}
        self._is_first, self._is_lost = True, False
        # The span of the last sweep that was taken, by which to tell an unfinished one.
        self._span: tuple[float, float] | None = None
        self.last_change, self.is_over = clock(), False
        # By location, each file as it was last read.
        self.sources: dict[str, Source] = {}

    @property
    def is_waiting(self) -> bool:
        """Whether something is held back until it has been finished."""
        return any(file.wait is not None for file in self._files.values())

    def look(self, progress: Progress = no_progress, finished_after: float | None = None) -> News:
        """After `finished_after` seconds with no change anywhere, every file counts as finished."""
        news, was_lost = News(), self._is_lost
        try:
            self._is_lost = not self.folder.is_dir()
            paths = (
                [] if self._is_lost else [p for p in files_in([self.folder]) if p != self.folder]
            )
        except OSError:
            self._is_lost, paths = True, []
        if self._is_lost and not was_lost:
            news.problems.append((self.folder, "The folder cannot be reached. The watch goes on."))
        noted = {path: file for path in self._not_twins(paths) if (file := self._noted(path))}
        now = self._clock()
        self.is_over = finished_after is not None and now - self.last_change >= finished_after
        for path, file in reporting([*noted.items()], progress):
            quiet = math.inf if self.is_over else now - file.changed_at
            if file.wait is not None and quiet >= file.wait:
                self._read(path, file, quiet, news)
        self._is_first = False
        return news

    def _not_twins(self, paths: list[Path]) -> list[Path]:
        """EC-Lab's text export of a binary file that is already followed would count twice."""
        followed = {
            p.with_suffix(""): p
            for p, f in self._files.items()
            if f.taken and p.suffix.lower() == ".mpr"
        }
        return [
            followed.get(p.with_suffix(""), p) if p.suffix.lower() == ".mpt" else p for p in paths
        ]

    def _noted(self, path: Path) -> _File | None:
        try:
            status = path.stat()
        except OSError:
            return None
        stamp, now = (status.st_size, status.st_mtime_ns), self._clock()
        if (file := self._files.get(path)) is None:
            # A server's clock may be off, so its dates count only for what was there at the start.
            file = self._files[path] = _File(
                stamp, min(status.st_mtime, now) if self._is_first else now
            )
            self.last_change = now
        elif stamp != file.stamp:
            file.stamp, file.changed_at, file.wait, self.last_change = stamp, now, 0.0, now
        return file

    def _read(self, path: Path, file: _File, quiet: float, news: News) -> None:
        file.wait = None
        try:
            data = read_bytes(path, MAX_FILE_BYTES)
            if quiet < _QUIET_S and (whole := _whole_lines(data)) != data:
                data, file.wait = whole, _QUIET_S
            source = Source(str(path), location=str(path.absolute()))
            contents = read_data(data, source, self._answers)
        except InputError as error:
            # It may be locked, or have no more than its header yet.
            if quiet < _QUIET_S:
                file.wait = min(quiet + 2, _QUIET_S)
            elif file.problem != str(error):
                file.problem = str(error)
                news.problems.append((path, file.problem))
            return
        spectra = contents.spectra
        if spectra and quiet < (wait := self._time_to_finish(spectra)):
            file.wait = min(file.wait or wait, wait)
            spectra = [each for each in spectra if each.sweep != spectra[-1].sweep]
        if spectra:
            self._span, self.sources[contents.source.location] = _span(spectra[-1]), contents.source
        digests = {
            (s.sweep, s.channel): hash(s.frequency.tobytes() + s.z.tobytes()) for s in spectra
        }
        fresh = [s for s in spectra if file.taken.get(key := (s.sweep, s.channel)) != digests[key]]
        file.taken |= digests
        if fresh:
            news.files.append(fresh)

    def _time_to_finish(self, spectra: list[Spectrum]) -> float:
        """Zero for a last sweep that is whole. Half a sweep would show as a fall in transport."""
        last = spectra[-1]
        before = [each for each in spectra if each.sweep < last.sweep]
        low, high = _span(last)
        # The very first has nothing to be judged by, so it is shown as it grows.
        span = _span(before[-1]) if before else self._span or (low, high)
        if low <= span[0] * _SAME_END and high >= span[1] / _SAME_END:
            return 0.0
        return max(_QUIET_S, _PERIODS / float(last.frequency[-1]))


def _span(spectrum: Spectrum) -> tuple[float, float]:
    return float(spectrum.frequency.min()), float(spectrum.frequency.max())


def _whole_lines(data: bytes) -> bytes:
    """A line that is still being written may end within a number, as 1.25 for 1.25e-3."""
    if data.startswith(_BINARY_STARTS) or data.rstrip(b"\0 \t").endswith((b"}", b">")):
        return data
    end = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
    # In UTF-16, a line's end has a second byte.
    return data[: end + (data[end : end + 1] == b"\0" and end % 2)]


def growing_project(
    watch: FolderWatch,
    project: Project,
    treat: Callable[[list[Entry]], tuple[list[Entry], list[str]]],
    channel: str,
    until_quiet_s: float | None,
) -> Iterator[tuple[Project, list[str], list[str]]]:
    """Waits for each arrival. Gives the project, the new or grown keys, and any problems."""
    while True:
        news = watch.look(finished_after=until_quiet_s)
        entries, problems = treat(arriving(project, news.files, channel))
        project, keys = merged(project, entries), [entry.key for entry in entries]
        agreed = agreeing(project, keys)
        project, keys = project.replacing(agreed), list(dict.fromkeys([*keys, *agreed]))
        problems += [f"{path}: {reason}" for path, reason in news.problems]
        if keys or problems:
            yield with_sources(project, watch.sources), keys, problems
        if watch.is_over:
            return
        time.sleep(min(LOOK_EVERY_S, until_quiet_s or LOOK_EVERY_S))
