"""`eisbreaker plot`."""

from argparse import Namespace

from eisbreaker.app.cli.console import Console, UsageError, as_usage
from eisbreaker.io.disk.own_files import refuse_foreign
from eisbreaker.io.display.spectrum.named_plots import named_plot
from eisbreaker.io.drawing.pictures import (
    AxisLimits,
    PictureSettings,
    check_picture_name,
    save_picture,
)
from eisbreaker.io.stored.project_file import load_project
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import parse_value
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.study.project.sparing import sparing

_SETTINGS = {
    "width": "width_mm",
    "height": "height_mm",
    "font_size": "font_pt",
    "font": "font",
    "dpi": "dpi",
}


def command(options: Namespace, console: Console) -> None:
    with as_usage():
        check_picture_name(options.picture)
        if not options.overwrite:
            refuse_foreign(options.picture, "add --overwrite")
        given = {name: getattr(options, flag) for flag, name in _SETTINGS.items()}
        settings = PictureSettings(
            x_limits=_limits("x", options.x_limits),
            y_limits=_limits("y", options.y_limits),
            **{name: value for name, value in given.items() if value is not None},
            title="title" not in options.without,
            legend="legend" not in options.without,
            grid="grid" not in options.without,
        )
    console.single = True
    project = load_project(options.file)
    count = len(project.entries)
    if wrong := [number for number in options.spectrum if not 1 <= number <= count]:
        raise UsageError(f"There is no spectrum {wrong[0]}: the project has {count}.")
    keys = [project.entries[number - 1].key for number in options.spectrum] or list(project.by_key)
    project = up_to_date(project, keys, console.progress)
    arcs = "arcs" not in options.without
    charts, lost = sparing(
        [project.by_key[key] for key in keys],
        lambda kept: named_plot(
            options.kind,
            [analyse(project, e) for e in kept],
            arcs,
            options.by,
            project.groupings.repeats,
        ),
    )
    for sentence in lost:
        console.fail(sentence)
    save_picture(charts, options.picture, settings, project.source_files)
    console.record({"file": str(options.picture)})
    console.say(f"Saved {options.picture}.")


def _limits(axis: str, text: str | None) -> AxisLimits:
    if text is not None and text.count(":") != 1:
        raise InputError(f"--{axis}-limits takes LOW:HIGH, not “{text}”.")
    low, high = (parse_value(part, "") if part else None for part in (text or ":").split(":"))
    return low, high
