"""Run by the installed Python: loads all that the program could, however rare the path.

That is every module of the program, every import written anywhere in one, and every compiled
module and Qt plugin that is shipped.
"""

import ast
import sys
from importlib import import_module
from pathlib import Path

import eisbreaker
from eisbreaker.models.cell.types import cell_types

PACKAGES = Path(eisbreaker.__file__).parents[1]


def name_of(file: Path) -> str:
    parts = (*file.parent.relative_to(PACKAGES).parts, file.name.partition(".")[0])
    return ".".join(parts).removesuffix(".__init__")


def load_imports_of(source: Path) -> None:
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            module = import_module(node.module)
            names = [f"{node.module}.{a.name}" for a in node.names if not hasattr(module, a.name)]
        else:
            continue
        for name in names:
            if name.partition(".")[0] not in sys.stdlib_module_names:
                import_module(name)


def main() -> None:
    sources = list(PACKAGES.glob("eisbreaker/**/*.py"))
    # The embeddable Python has no Tk, which Pillow's Tk canvas needs.
    compiled = [file for file in PACKAGES.rglob("*.pyd") if "_imagingtk" not in file.name]
    for source in sources:
        import_module(name_of(source))
        load_imports_of(source)
    for file in compiled:
        try:
            import_module(name_of(file))
        except ImportError as error:
            # A private module of SciPy expects to be reached through another. Nothing is missing.
            if "partially initialized" not in str(error):
                raise

    # These are found by looking through their folder, which a way of packing could hide.
    declared = sum(b"\nTYPE = " in source.read_bytes() for source in sources)
    if not 0 < declared == len(cell_types()):
        sys.exit(f"Of {declared} types of cell, {len(cell_types())} are found.")

    from PySide6.QtCore import QPluginLoader

    plugins = list(PACKAGES.glob("PySide6/plugins/*/*.dll"))
    for plugin in plugins:
        loader = QPluginLoader(str(plugin))
        if not loader.load():
            sys.exit(loader.errorString())
    print(f"{len(sources)} modules, {declared} types of cell, ", end="")
    print(f"{len(compiled)} compiled modules, {len(plugins)} Qt plugins")


if __name__ == "__main__":
    main()
