"""Which of several files one answer about columns is meant for."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from eisbreaker.io.readers.asking.mapping import Answers, LogMapping
from eisbreaker.io.readers.asking.unnamed import MappingNeededError
from eisbreaker.io.readers.read import read_file
from eisbreaker.models.base.errors import InputError


def answers_by_file(files: Sequence[Path], answers: Answers) -> list[tuple[Path, Answers]]:
    """The answer goes to the files that raise a question, and to those headed like them.

    Where none does, it is meant to overrule, and goes to all tables of its kind.
    """
    if answers.given is None or len(files) < 2:
        return [(file, answers) for file in files]
    is_log, plain = isinstance(answers.given, LogMapping), Answers(wanted=type(answers.given))
    asked: set[tuple[str, ...]] = set()
    headings: dict[Path, tuple[str, ...]] = {}
    for file in files:
        # Left to itself, a table with no headings shows by its shape whether it is a spectrum.
        for attempt in (Answers(), replace(plain, always_ask=True)):
            try:
                if bool(read_file(file, attempt).spectra) == is_log:
                    break
            except MappingNeededError as error:
                if is_log and error.table.swept_column is not None:
                    break
                headings[file] = tuple(error.table.headings)
                if not attempt.always_ask:
                    asked.add(headings[file])
                break
            except InputError:
                continue
    meant = {file for file, own in headings.items() if own in asked or not asked} or set(files)
    return [(file, answers if file in meant else replace(answers, given=None)) for file in files]
