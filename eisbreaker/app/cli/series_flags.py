"""From flags to conditions, repeats and the reference."""

import re
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from eisbreaker.app.cli.console import UsageError, as_usage
from eisbreaker.io.readers.choosing import files_in
from eisbreaker.models.base.units import parse_value
from eisbreaker.models.base.wording import counted
from eisbreaker.models.series.quantities import numbers_in_name
from eisbreaker.models.study.project.project import Entry, Project, Unread
from eisbreaker.models.study.project.reference import USUAL_LIMITS, Reference, limits_from
from eisbreaker.models.study.states.named_currents import with_named_currents
from eisbreaker.models.study.states.states import with_found_repeats, with_repeats


def with_condition_flag(entries: list[Entry], assignment: str, unread: list[Unread]) -> list[Entry]:
    name, _, text = (part.strip() for part in assignment.partition("="))
    if not name or not re.fullmatch(r"name:[1-9]\d?|(?!name:).+", text):
        raise UsageError(f"--condition takes NAME=1,2,3 or NAME=name:N, not “{assignment}”.")
    with as_usage():
        if text.startswith("name:"):
            place = int(text[5:])
            values = [v for entry in entries for v in numbers_in_name(entry)[place - 1 : place]]
        else:
            values = [parse_value(part) for part in text.split(",")]
    if len(values) != len(entries):
        raise UsageError(
            f"--condition {name} gives {counted(len(values), 'value')} for "
            f"{counted(len(entries), 'spectrum', 'spectra')}."
            + "".join(f" {each.file} was not read: {each.error}" for each in unread[:3])
        )
    pairs = zip(entries, values, strict=True)
    return [replace(entry, conditions=entry.conditions | {name: value}) for entry, value in pairs]


def files_with_reference(options: Namespace) -> list[Path]:
    """The reference is fitted with the others, and need not be named twice."""
    files: list[Path] = options.files
    if (own := options.reference) is None or own.resolve() in map(Path.resolve, files_in(files)):
        return files
    return [own, *files]


def reference_from(
    options: Namespace, entries: Sequence[Entry], known: Reference | None
) -> Reference | None:
    """`known` is the method's or the project's, which the flags override."""
    with as_usage():
        limits = limits_from(dict(text.partition("=")[::2] for text in options.limit))
    if options.reference is not None:
        wanted = options.reference.resolve()
        keys = [e.key for e in entries if Path(e.spectrum.source.file).resolve() == wanted]
        if not keys:
            raise UsageError(f"The reference {options.reference} gave no spectrum.")
        before = known or Reference(USUAL_LIMITS, tuple(keys))
        known = replace(before, keys=tuple(keys), results=())
    if known is None:
        if limits or options.either_way:
            raise UsageError("Limits need a reference: give --reference, or a method that has one.")
        return None
    either_way = options.either_way or known.either_way
    return replace(known, limits=limits or known.limits, either_way=either_way)


def with_repeat_flags(project: Project, entries: Sequence[Entry], options: Namespace) -> Project:
    if options.together or options.all_together:
        return with_repeats(project, entries, across_files=options.all_together)
    return (with_named_currents if options.apart else with_found_repeats)(project, entries)
