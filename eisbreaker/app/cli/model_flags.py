"""From flags to a model with its settings."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.console import UsageError, as_usage
from eisbreaker.models.base.units import parse_value
from eisbreaker.models.fitting.definitions.constraints import constraints_of
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.definitions.presets import AUTO, model_named


def model_from(options: Namespace, base: Model | None = None) -> Model:
    with as_usage():
        model = model_named(options.model) if options.model is not None else base
        model = model or AUTO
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
