"""The types of cell. Each module here declares one as `TYPE`, and is found by being here."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from eisbreaker.models.cell.types.declaration import UNKNOWN, CellType, Clues


@cache
def cell_types() -> dict[str, CellType]:
    modules = (import_module(f"{__name__}.{found.name}") for found in iter_modules(__path__))
    declared = (module.TYPE for module in modules if hasattr(module, "TYPE"))
    return {each.key: each for each in sorted(declared, key=lambda each: each.title)}


def type_named(key: str | None) -> CellType:
    return cell_types()[key] if key else UNKNOWN


def likeliest(clues: Clues, last: str | None = None) -> CellType:
    """A lab mostly measures one type, so the last one counts half as much as a word in a name."""
    return max(
        cell_types().values(), key=lambda each: each.likelihood(clues) + (each.key == last) / 2
    )
