"""Leaving out what can never be loaded.

No rule rests on watching a run, which would miss a rare path. A module or a library stays if any
file that stays so much as names it.
"""

import ast
import re
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from bundle.project import BuildError

_FOR_COMPILERS = {".a", ".c", ".cpp", ".f", ".f90", ".h", ".lib", ".pxd", ".pxi", ".pyx"}
_NOT_FOR_USE = ("tests", "examples")
# Qt finds these by folder. The other kinds serve QML, SQL, networks and Qt Designer.
_PLUGINS = ("iconengines", "imageformats", "platforms", "styles")
_QT_FOLDERS = ("PySide6", "shiboken6")
# Qt offers these under the GPL only.
_GPL_ONLY = re.compile(r"qt6(lottie|qmlcompiler|quicktimeline|virtualkeyboard|charts|graphs)")


def prune(packages: Path) -> None:
    # These name folders of the machine that builds.
    _remove([packages / "bin", packages / ".lock", *packages.glob("*.dist-info/direct_url.json")])
    _remove(packages.glob("*.dist-info/uv_*.json"))
    _remove(_unused_folders(packages))
    _remove(path for path in packages.rglob("*") if path.suffix in _FOR_COMPILERS)
    _remove(_unused_qt(packages))
    for folder in sorted(filter(Path.is_dir, packages.rglob("*")), reverse=True):
        if not any(folder.iterdir()):
            folder.rmdir()


def _remove(paths: Iterable[Path]) -> None:
    for path in list(paths):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def _unused_folders(packages: Path) -> set[Path]:
    """The libraries' own tests and examples, but for those that other code imports."""
    unused = {
        folder
        for name in _NOT_FOR_USE
        for folder in packages.glob(f"*/**/{name}")
        if folder.is_dir() and packages / "eisbreaker" not in folder.parents
    }
    unread = set(packages.rglob("*.py"))
    while staying := {source for source in unread if unused.isdisjoint(source.parents)}:
        unread -= staying
        for source in staying:
            for module in _named_modules(source, packages):
                unused -= {module, *module.parents}
    return unused


def _named_modules(source: Path, packages: Path) -> Iterator[Path]:
    """In an import at any depth, or in a string that might be given to import_module."""
    text = source.read_bytes()
    if not any(name.encode() in text for name in _NOT_FOR_USE):
        return
    for node in ast.walk(ast.parse(text, source)):
        if isinstance(node, ast.Import):
            yield from (packages.joinpath(*alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = source.parents[node.level - 1] if node.level else packages
            module = start.joinpath(*(node.module or "").split("."))
            yield from (module / alias.name for alias in node.names)
        elif isinstance(node, ast.Constant) and re.fullmatch(r"\w+(\.\w+)+", str(node.value)):
            yield packages.joinpath(*str(node.value).split("."))


def _unused_qt(packages: Path) -> list[Path]:
    qt = packages / "PySide6"
    libraries = {path.name.lower(): path for path in (*qt.glob("*.dll"), *qt.glob("*.pyd"))}
    plugins = [
        plugin
        for kind in _PLUGINS
        for plugin in (qt / "plugins" / kind).glob("*.dll")
        # The wheel also has plugins for parts of Qt that it lacks.
        if all(name in libraries for name in _named_libraries(plugin) if name.startswith("qt6"))
    ]
    bindings = [libraries[name] for name in _named_bindings(packages) if name in libraries]
    kept: set[Path] = set()
    waiting = [*bindings, *plugins]
    while waiting:
        if (binary := waiting.pop()) not in kept:
            kept.add(binary)
            waiting += [libraries[name] for name in _named_libraries(binary) if name in libraries]
            # One binding imports another whenever its library needs the other's.
            if binding := libraries.get(f"qt{binary.stem.lower().removeprefix('qt6')}.pyd"):
                waiting.append(binding)
    if barred := sorted(path.name for path in kept if _GPL_ONLY.match(path.name.lower())):
        raise BuildError(f"The program would need {barred}, which the LGPL does not cover.")
    kept |= {*qt.glob("*.py"), *qt.glob("support/**/*.py")}
    return [path for path in qt.rglob("*") if path.is_file() and path not in kept]


def _named_bindings(packages: Path) -> set[str]:
    return {
        f"{word.decode().lower()}.pyd"
        for source in packages.rglob("*.py")
        if source.relative_to(packages).parts[0] not in _QT_FOLDERS
        for word in re.findall(rb"Qt[A-Z]\w+", source.read_bytes())
    }


def _named_libraries(binary: Path) -> set[str]:
    """Every name that ends in .dll, which covers imports, delayed imports and loading by name."""
    pieces = binary.read_bytes().lower().split(b".dll\0")[:-1]
    return {re.split(rb"[^\w.+-]", piece[-100:])[-1].decode() + ".dll" for piece in pieces}
