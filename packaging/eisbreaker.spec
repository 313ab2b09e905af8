# A folder that runs on a PC with no Python. Build it on the system that it is for:
#   python -m PyInstaller packaging/eisbreaker.spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

root = Path(SPECPATH).parent
package = root / "eisbreaker"
analysis = Analysis(
    [str(package / "__main__.py")],
    pathex=[str(root)],
    datas=[
        (str(package / "resources"), "eisbreaker/resources"),
        (str(root / "docs"), "eisbreaker/manual"),
    ],
    # Commands are imported by name, and matplotlib picks its writers at run time.
    hiddenimports=[
        *collect_submodules("eisbreaker.app"),
        "matplotlib.backends.backend_agg",
        "matplotlib.backends.backend_svg",
    ],
    excludes=["tkinter", "pytest", "hypothesis", "mypy", "IPython"],
)
archive = PYZ(analysis.pure)
programs = [
    EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=str(package / "resources" / "icon.ico"),
    )
    for name, console in (("eisbreaker", True), ("eisbreaker-window", False))
]
COLLECT(*programs, analysis.binaries, analysis.datas, name="eisbreaker")
