"""The licences of everything that is shipped, in one folder with an index."""

import json
import re
import shutil
from importlib.metadata import Distribution, distributions
from pathlib import Path

from bundle.project import PARTS, BuildError

# Qt's wheels lack the first two. The others cover parts that are compiled into some wheels.
COMMON_TEXTS = ("LGPL-3", "GPL-3", "Apache-2.0", "MPL-2.0")
_LICENCE_NAME = re.compile(r"licen[cs]e|copying|copyright|notice|authors", re.I)


def collect_licences(packages: Path, python_licence: Path, common: Path, target: Path) -> None:
    """`common` is a folder with the standard texts."""
    (target / "Python").mkdir(parents=True)
    shutil.copy(python_licence, target / "Python")
    for name in COMMON_TEXTS:
        if not (common / name).is_file():
            raise BuildError(f"{common / name} is missing. Build on Debian or Ubuntu.")
        shutil.copy(common / name, target / f"{name}.txt")
    found = sorted(distributions(path=[str(packages)]), key=lambda one: one.name.lower())
    index = [_collect(one, packages, target / one.name) for one in found]
    qt = next(one.version for one in found if one.name.lower().startswith("pyside6"))
    notice = (PARTS / "licences.txt").read_text(encoding="utf-8")
    text = notice.format(qt=qt, qt_series=qt.rpartition(".")[0], packages="\n".join(index))
    (target / "README.txt").write_text(text, encoding="utf-8", newline="\r\n")


def _collect(package: Distribution, packages: Path, target: Path) -> str:
    """Returns its lines of the index."""
    licence = _licence_of(package)
    if all(re.search(r"(?<!L)GPL", choice) for choice in re.split(r" OR |; ", licence)):
        raise BuildError(f"{package.name} is under the {licence}, so it cannot be shipped.")
    files = [Path(file) for file in package.files or ()]
    texts = [file for file in files if _is_licence(file)]
    if not texts:
        raise BuildError(f"{package.name} comes with no licence text, so it cannot be shipped.")
    for file in texts:
        # Short, because Explorer cannot unpack a path of more than 260 characters.
        inside = file.parts[1:]
        copy = target.joinpath(*inside[inside[0] == "licenses" :])
        copy = target / file if copy.exists() else copy
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(packages / file, copy)
    bills = [f for f in files if f.name.endswith((".cdx.json", ".cyclonedx.json"))]
    if parts := sorted({line for bill in bills for line in _parts_in(packages / bill)}):
        heading = f"What the makers of {package.name} list as its parts. Not all are shipped.\n"
        (target / "PARTS.txt").write_text("\n".join([heading, *parts, ""]), encoding="utf-8")
    source = f"https://pypi.org/project/{package.name}/{package.version}/"
    line = f"{package.name} {package.version}: {licence}"
    return line if package.name == "eisbreaker" else f"{line}\n    {source}"


def _is_licence(file: Path) -> bool:
    if file.parts[0].endswith(".dist-info") and file.parts[1] == "licenses":
        return True
    is_code = file.suffix in (".py", ".pyc", ".pyi")
    return len(file.parts) > 1 and not is_code and bool(_LICENCE_NAME.search(file.name))


def _licence_of(package: Distribution) -> str:
    def field(name: str) -> list[str]:
        return package.metadata.get_all(name) or []

    classified = [c.rpartition(":: ")[2] for c in field("Classifier") if c.startswith("License")]
    # Some put the whole text in this field.
    named = [text for text in field("License") if len(text) < 80]
    return "; ".join(field("License-Expression") or classified or named) or "see its folder"


def _parts_in(bill: Path) -> list[str]:
    """From a bill of materials in CycloneDX's form."""
    lines = []
    for part in json.loads(bill.read_bytes()).get("components", ()):
        names = [
            entry.get("expression") or entry["license"].get("id") or entry["license"]["name"]
            for entry in part.get("licenses", ())
        ]
        if names:
            makers = f" ({part['author']})" if part.get("author") else ""
            lines.append(f"{part['name']} {part.get('version', '')}: {', '.join(names)}{makers}")
    return lines
