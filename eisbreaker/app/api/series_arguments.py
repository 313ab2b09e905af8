"""From the arguments of `fit` to conditions and a reference."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from eisbreaker.app.api import arguments
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import counted
from eisbreaker.models.study.project.project import Entry
from eisbreaker.models.study.project.reference import USUAL_LIMITS, Reference, limits_from
from eisbreaker.models.study.states.states import by_file


def with_conditions(entries: list[Entry], conditions: object) -> list[Entry]:
    """Each condition has a value for each spectrum, or for each file."""
    if not isinstance(conditions, Mapping | None):
        raise InputError("conditions must be a dict of lists, by name and unit.")
    for name, given in (conditions or {}).items():
        title, files = arguments.text("A condition's name", name), by_file(entries)
        values = [arguments.number(f"conditions[{name!r}]", v) for v in arguments.several(given)]
        groups = files if len(values) == len(files) else [[entry] for entry in entries]
        if len(values) != len(groups):
            raise InputError(
                f"conditions[{name!r}] has {counted(len(values), 'value')} for "
                f"{counted(len(entries), 'spectrum', 'spectra')} in {counted(len(files), 'file')}."
            )
        own = {
            entry.key: {title: value}
            for group, value in zip(groups, values, strict=True)
            for entry in group
            if value is not None and math.isfinite(value)
        }
        entries = [replace(e, conditions=e.conditions | own.get(e.key, {})) for e in entries]
    return entries


def with_reference(
    entries: list[Entry], reference: list[Entry], limits: object, either_way: bool
) -> tuple[list[Entry], Reference | None]:
    """The entries, which now include the reference's."""
    if not isinstance(limits, Mapping | None):
        raise InputError('limits must be a dict by part, such as {"ohmic": "10%"}.')
    given = limits_from({str(part): str(limit) for part, limit in (limits or {}).items()})
    if not reference:
        if given or either_way:
            raise InputError("Limits need a reference.")
        return entries, None

    def identity(entry: Entry) -> tuple[object, ...]:
        spectrum = entry.spectrum
        return Path(spectrum.source.file).resolve(), spectrum.channel, spectrum.z.tobytes()

    known = {identity(entry): entry for entry in entries}
    own = [known.get(identity(entry), entry) for entry in reference]
    marked = Reference(given or USUAL_LIMITS, tuple(e.key for e in own), either_way=either_way)
    return [*(entry for entry in own if entry not in entries), *entries], marked
