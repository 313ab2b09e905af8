"""What all commands share: output, messages, progress and the exit status."""

import errno
import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO, cast

from eisbreaker.io.disk.files import cause_of
from eisbreaker.io.display.plain.table import Table
from eisbreaker.models.base.errors import InputError, explanation

# Windows reports a closed pipe as an invalid argument.
_CLOSED = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)


class Outlasting:
    """A stream that discards what is written once its pipe has closed."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._unless_closed(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._unless_closed(self._stream.flush)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _unless_closed(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            if error.errno not in _CLOSED:
                raise
            # Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())


class UsageError(InputError):
    """The call itself is wrong, whatever the files hold."""


@contextmanager
def as_usage() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise UsageError(str(error)) from None


@dataclass
class Console:
    as_json: bool
    records: list[dict[str, Any]] = field(default_factory=list)
    # For a command about one thing, which prints an object and not a list.
    single: bool = False
    failed: bool = False

    def message(self, text: str) -> None:
        print(text, file=sys.stderr)

    def fail(self, text: str) -> None:
        self.failed = True
        self.message(text)

    def record(self, record: dict[str, Any]) -> None:
        self.records.append(record)
        if "error" in record:
            sweep = f", sweep {record['sweep']}" if "sweep" in record else ""
            self.fail(f"{record['file']}{sweep}: {record['error']}")

    def file_error(self, file: Path, error: Exception) -> None:
        self.record({"file": str(file), "error": explanation(error)})

    @contextmanager
    def carrying_on(self) -> Iterator[None]:
        """For a step, such as writing a file, whose failure must not cost the other results."""
        try:
            yield
        except InputError as error:
            self.fail(f"eisbreaker: {error}")

    @contextmanager
    def about(self, subject: dict[str, Any]) -> Iterator[None]:
        """Turns a failure into the error record of one file or one sweep."""
        try:
            yield
        except UsageError:
            raise
        except Exception as error:  # noqa: BLE001 (one must not stop the others)
            self.record(subject | {"error": explanation(error)})

    def warn(self, sentences: Iterable[str]) -> None:
        self.say(*(f"Warning: {sentence}" for sentence in sentences))

    def say(self, *lines: str) -> None:
        if not self.as_json and lines:
            print(*lines, sep="\n")

    def table(self, table: Table) -> None:
        if self.as_json:
            return
        rows = [table.headings(), *table.texts()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        sides = [">" if table.is_numeric(k) else "<" for k in range(len(widths))]
        for number, row in enumerate(rows, -1):
            cells = (f"{c:{side}{w}}" for c, side, w in zip(row, sides, widths, strict=True))
            print("!" if number in table.flagged else " ", "  ".join(cells).rstrip())
        print()

    def progress(self, done: float) -> None:
        if sys.stderr.isatty():
            filled = round(30 * done)
            bar = f"[{'#' * filled:30}] {done:4.0%}" if done < 1 else " " * 37
            print(bar, end="\r", file=sys.stderr)


def run(command: Callable[[Namespace, Console], None], options: Namespace) -> int:
    out, err = (cast(TextIO, Outlasting(stream)) for stream in (sys.stdout, sys.stderr))
    with redirect_stdout(out), redirect_stderr(err):
        return _run(command, options)


def _run(command: Callable[[Namespace, Console], None], options: Namespace) -> int:
    console = Console(options.json)
    try:
        try:
            command(options, console)
        except UsageError as error:
            console.message(f"eisbreaker: {error}")
            return 2
        except Exception as error:  # noqa: BLE001 (a command never ends in a traceback)
            console.fail(f"eisbreaker: {explanation(error)}")
        console.progress(1.0)
        if console.as_json and (console.records or not console.single):
            content = console.records[0] if console.single else console.records
            print(json.dumps(content, allow_nan=False))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        console.fail(f"eisbreaker: The output cannot be written: {cause_of(error)}.")
    return int(console.failed)
