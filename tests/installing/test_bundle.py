"""The rules of the Windows build, on small made-up packages."""

import json
import sys
import zipfile

import pytest
from bundle.licences import COMMON_TEXTS, collect_licences
from bundle.project import BuildError, version_numbers
from bundle.pruning import prune
from bundle.runtime import unpack_python, unpinned


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())


def names_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def linking(*libraries):
    return "MZ\0" + "".join(f"\1{name}.dll\0" for name in libraries)


def test_tests_and_headers_go_unless_other_code_names_them(tmp_path):
    needed = {
        "a/__init__.py": "def rare():\n    from .tests import helper",
        "a/tests/helper.py": "import b.tests.shared",
        "a/never_imported.py": "load('c.examples.one')",
        "b/tests/shared.py": "",
        "c/examples/one.py": "",
        "eisbreaker/resources/examples/cell.toml": "",
    }
    unneeded = {"d/tests/test_d.py": "import e.tests", "e/tests/x.py": "", "a/a.h": "", "bin/a": ""}
    write(tmp_path, needed | unneeded)
    prune(tmp_path)
    assert names_in(tmp_path) == set(needed)
    assert not (tmp_path / "d").exists()


def test_qt_keeps_what_any_module_names_and_all_that_this_links_to(tmp_path):
    needed = {
        "plots/rare.py": "import_module(f'{QT_LIB}.QtSvgWidgets')",
        "PySide6/__init__.py": "ALL = ['QtQuick']",
        "PySide6/QtSvgWidgets.pyd": linking("QT6SVG", "KERNEL32"),
        "PySide6/Qt6Svg.dll": linking("msvcp140"),
        "PySide6/QtSvg.pyd": "",
        "PySide6/msvcp140.dll": "",
        "PySide6/plugins/platforms/qwindows.dll": linking("Qt6Gui"),
        "PySide6/Qt6Gui.dll": "",
    }
    unneeded = {
        "PySide6/QtQuick.pyd": linking("Qt6Quick"),
        "PySide6/Qt6Quick.dll": "",
        "PySide6/designer.exe": "",
        "PySide6/plugins/imageformats/qpdf.dll": linking("Qt6Pdf"),
        "PySide6/plugins/sqldrivers/qsqlite.dll": "",
    }
    write(tmp_path, needed | unneeded)
    prune(tmp_path)
    assert names_in(tmp_path) == set(needed)


def test_a_part_of_qt_under_the_gpl_stops_the_build(tmp_path):
    qt = {"PySide6/QtCharts.pyd": linking("Qt6Charts"), "PySide6/Qt6Charts.dll": ""}
    write(tmp_path, {"a/b.py": "from PySide6 import QtCharts"} | qt)
    with pytest.raises(BuildError, match="Qt6Charts"):
        prune(tmp_path)


def add_package(folder, name, licence, files):
    info = f"{name}-6.1.2.dist-info"
    files = {file.replace("INFO", info): text for file, text in files.items()}
    metadata = f"Name: {name}\nVersion: 6.1.2\n{licence}\n"
    write(folder, files | {f"{info}/METADATA": metadata, f"{info}/RECORD": "\n".join(files)})


@pytest.fixture
def collect(tmp_path):
    write(tmp_path, dict.fromkeys((*COMMON_TEXTS, "LICENSE.txt"), "text"))
    either = "License-Expression: LGPL-3.0-only OR GPL-3.0-only"
    add_package(tmp_path, "PySide6_Essentials", either, {"INFO/licenses/Qt.txt": ""})
    return lambda: collect_licences(tmp_path, tmp_path / "LICENSE.txt", tmp_path, tmp_path / "out")


def test_every_licence_is_collected_and_listed(tmp_path, collect):
    bill = {"components": [{"name": "crate", "version": "2", "licenses": [{"expression": "Zlib"}]}]}
    files = {"INFO/LICENCE.rst": "own", "plot/fonts/LICENSE_FONT": "", "plot/licenses.py": ""}
    files["INFO/sboms/plot.cdx.json"] = json.dumps(bill)
    add_package(tmp_path, "plot", "Classifier: License :: OSI Approved :: BSD License", files)
    collect()
    out = tmp_path / "out"
    assert names_in(out / "plot") == {"LICENCE.rst", "fonts/LICENSE_FONT", "PARTS.txt"}
    assert {"LGPL-3.txt", "GPL-3.txt", "Python/LICENSE.txt"} <= names_in(out)
    assert "crate 2: Zlib" in (out / "plot/PARTS.txt").read_text()
    index = (out / "README.txt").read_text()
    assert "plot 6.1.2: BSD License" in index and "archive/qt/6.1/" in index


@pytest.mark.parametrize(
    ("licence", "file", "reason"),
    [("MIT", "bad/code.py", "no licence text"), ("GPL-3.0-or-later", "INFO/COPYING", "GPL-3.0")],
)
def test_a_package_that_may_not_be_shipped_stops_the_build(
    tmp_path, collect, licence, file, reason
):
    add_package(tmp_path, "bad", f"License-Expression: {licence}", {file: ""})
    with pytest.raises(BuildError, match=f"bad .*{reason}"):
        collect()


def test_a_package_without_a_pin_is_found(tmp_path):
    for name in ("eisbreaker", "tomli_w", "new"):
        add_package(tmp_path, name, "", {})
    assert unpinned(tmp_path, "# Tested\nTomli-W==6.1.2\n") == ["new==6.1.2"]


def embeddable(folder, minor=sys.version_info.minor, machine=b"\x64\x86", inside=""):
    with zipfile.ZipFile(folder / "python.zip", "w") as archive:
        archive.writestr(f"{inside}python.exe", b"MZ PE\0\0" + machine)
        archive.writestr(f"{inside}python3{minor}._pth", "#import site")
    return folder / "python.zip"


def test_python_sees_the_shipped_packages_and_no_others(tmp_path):
    stem = unpack_python(embeddable(tmp_path), tmp_path / "runtime").removesuffix(".dll")
    searched = (tmp_path / "runtime" / f"{stem}._pth").read_text().splitlines()
    assert searched == [f"{stem}.zip", ".", "packages"]


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ({"minor": 99}, r"Run the build with Python 3\.99"),
        ({"machine": b"\x4c\x01"}, "another processor"),
        ({"inside": "folder/"}, "not an embeddable Python"),
    ],
)
def test_the_wrong_python_is_refused(tmp_path, fault, reason):
    with pytest.raises(BuildError, match=reason):
        unpack_python(embeddable(tmp_path, **fault), tmp_path / "runtime")


def test_a_version_becomes_four_numbers():
    found = [".".join(version_numbers(version)) for version in ("0.1.0", "2.3rc1", "1.2.3.dev4")]
    assert found == ["0.1.0.0", "2.3.0.0", "1.2.3.0"]
