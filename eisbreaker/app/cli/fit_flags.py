"""From flags to a method, conditions, repeats and the reference."""

import re
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from eisbreaker.app.cli.console import UsageError, as_usage
from eisbreaker.app.cli.project_flags import cell_from
from eisbreaker.io.readers.choosing import files_in
from eisbreaker.models.base.units import parse_value
from eisbreaker.models.base.wording import counted
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.constraints import constraints_of
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.definitions.presets import AUTO, model_named
from eisbreaker.models.series.quantities import numbers_in_name
from eisbreaker.models.study.methods.method import Method
from eisbreaker.models.study.project.project import Entry, Project, Unread
from eisbreaker.models.study.project.reference import USUAL_LIMITS, Reference, limits_from
from eisbreaker.models.study.states.named_currents import with_named_currents
from eisbreaker.models.study.states.states import with_found_repeats, with_repeats


def method_from(options: Namespace, saved: Method | None, cell: Cell) -> Method:
    """The flags override the saved method. Without one, they override Auto on `cell`."""
    base = saved or Method(AUTO, cell)
    return replace(
        base,
        model=_model_from(options, saved.model if saved else None),
        cell=cell_from(options, base.cell),
        fmin=base.fmin if options.fmin is None else options.fmin,
        fmax=base.fmax if options.fmax is None else options.fmax,
        auto_mask=options.auto_mask or base.auto_mask,
        shared=frozenset(options.share) or base.shared,
    )


def _model_from(options: Namespace, base: Model | None) -> Model:
    model = (base or AUTO) if options.model is None else model_named(options.model)
    if model.is_auto and (options.robust or options.weighting):
        raise UsageError("Auto chooses its own weights: name a model with --model to set them.")
    if base is not None:
        model = model.with_choices_of(base)
    robust = options.robust or model.robust
    model = replace(model, weighting=options.weighting or model.weighting, robust=robust)
    for flag in ("bound", "start", "fix", "constrain"):
        for assignment in getattr(options, flag):
            model = _assigned(model, flag, assignment)
    constraints_of(model)
    return model


def split_assignment(model: Model, flag: str, assignment: str) -> tuple[str, str, str]:
    """The parameter's name, the text after the equals sign, and the parameter's unit."""
    name, equals, text = (part.strip() for part in assignment.partition("="))
    if not equals or not text:
        raise UsageError(f"--{flag} takes NAME=VALUE, not “{assignment}”.")
    return name, text, model.circuit.parameters[model.position(name)].unit


def _assigned(model: Model, flag: str, assignment: str) -> Model:
    name, text, unit = split_assignment(model, flag, assignment)
    setting = model.setting(name)
    if flag == "constrain":
        setting = replace(setting, constraint=text)
    elif flag == "bound":
        if text.count(":") != 1:
            raise UsageError(f"--bound takes NAME=LOW:HIGH, not “{assignment}”.")
        lower, upper = (parse_value(part, unit) if part else None for part in text.split(":"))
        setting = replace(setting, lower=lower, upper=upper)
    elif flag == "fix":
        setting = replace(setting, fixed=parse_value(text, unit))
    else:
        setting = replace(setting, start=parse_value(text, unit))
    return model.with_setting(name, setting)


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
