"""What a user does, from the setup to the uninstaller, and what must then be so."""

import json
import shutil
import subprocess
import zipfile
from pathlib import Path

from bundle.project import VERSION

from proof.wine import ProofError, Wine, wait_for

_LISTING = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\eisbreaker"
_DARK_THEME = ("alt+v", "t", "Up", "Return")
_TERMINAL = ("cmd", "/c", "echo open& pause")
# The setup's exit codes.
_IN_USE, _FOREIGN_FOLDER, _FAILED = 3, 5, 6


def check(is_so: object, what: str) -> None:
    if not is_so:
        raise ProofError(f"Not so: {what}")
    print(f"  ok: {what}", flush=True)


def contents(*folders: Path) -> dict[Path, bytes]:
    return {file: file.read_bytes() for f in folders for file in f.rglob("*") if file.is_file()}


class Proof:
    def __init__(self, wine: Wine, setup: Path, spectrum: Path, area: str, pictures: Path) -> None:
        self.wine, self.setup, self.area, self.pictures = wine, setup, area, pictures
        (local,) = wine.drive.glob("users/*/AppData/Local")
        self.program = local / "Programs/eisbreaker"
        self.settings = local / "eisbreaker"
        self.shortcut = (
            local.parent / "Roaming/Microsoft/Windows/Start Menu/Programs/eisbreaker.lnk"
        )
        self.work = wine.drive / "lab data"
        self.work.mkdir()
        self.spectrum = Path(shutil.copy(spectrum, self.work))
        self.method, self.project = self.work / "method.toml", self.work / "Zelle Ω 电池.eisb"

    def install(self) -> None:
        foreign = self.wine.drive / "other" / "runtime" / "theirs.txt"
        foreign.parent.mkdir(parents=True)
        foreign.touch()
        self.wine.run(self.setup, "/S", r"/D=C:\other", status=_FOREIGN_FOLDER)
        check(foreign.exists(), "the setup refuses another program's folder")
        self.wine.run(self.setup, "/S")
        check(self.shortcut.exists(), "a silent install makes a Start menu entry")
        check("eisbreaker" not in self.wine.registry("system"), "the PC's registry is untouched")
        licences = ("LGPL-3.txt", "eisbreaker/eisbreaker/resources/fonts/LICENSE")
        check(all((self.program / "licences" / n).exists() for n in licences), "licences are there")

    def load_everything(self) -> None:
        script = self.wine.path(Path(__file__).with_name("load_everything.py"))
        loaded = self.wine.run(self.program / "runtime/python.exe", script)
        check(loaded, f"all loads: {loaded.strip()}")

    def make_a_report_in_the_window(self) -> None:
        wine, report = self.wine, self.work / "report.pdf"
        wine.double_click(self.shortcut)
        wine.focus("^Untitled")
        self._answer(["ctrl+o"], "^Open measurements", self.spectrum)
        wine.focus(r"^Untitled\*")
        wine.press("alt+a")
        wine.enter(self.area)
        self._answer(["ctrl+e", "Return"], "^Save the report", report)
        self._check_report(report, "the window")
        wine.focus("^Untitled")
        wine.photograph(self.pictures / "window.png")
        shutil.copy(report, self.pictures)
        self._answer(["alt+f", "t"], "as a method", self.method)
        wine.focus("^Untitled")
        wine.press(*_DARK_THEME)
        self._answer(["ctrl+s"], "^Save the project", self.work / "cell.eisb")
        wine.focus("^cell ")
        wine.run(self.setup, "/S", status=_IN_USE)
        check((self.program / "runtime/python.exe").exists(), "the setup spares an open program")
        wine.click_title_bar()
        self._quit()
        (self.work / "cell.eisb").rename(self.project)
        check("Dark" in (self.settings / "preferences.ini").read_text(), "a preference is saved")

    def fail_to_upgrade(self) -> None:
        wine, unpacked = self.wine, self.program / "~unpacked"
        # Whatever the setup replaces loses its number on the disk.
        before = {path: path.stat().st_ino for path in self.program.rglob("*")}

        def check_the_old_program(cause: str) -> None:
            now = (path for path in self.program.rglob("*") if not path.is_relative_to(unpacked))
            check({path: path.stat().st_ino for path in now} == before, f"{cause} changes no file")
            self._fit_with_the_method(self.program)

        with wine.started(self.setup, "/S", largest_file=5_000_000) as setup:
            check(setup.wait() == _FAILED and not unpacked.exists(), "a full disk stops the setup")
        check_the_old_program("a full disk")
        # Its folder is one of the last to be replaced, so the others must be put back.
        with wine.started(*_TERMINAL, folder=self.program / "command-line") as terminal:
            assert terminal.stdout and terminal.stdout.readline()
            # Wine's services inherit the setup's output, and last as long as the terminal does.
            with wine.started(self.setup, "/S") as setup:
                check(setup.wait() == _FAILED, "a folder in use stops the setup")
        check_the_old_program("a setup that finds a folder in use")
        with wine.started(self.setup, "/S"):
            wait_for((unpacked / "runtime/packages").exists, "the setup to unpack")
            wine.switch_off()
        check_the_old_program("a setup that is killed")

    def upgrade(self) -> None:
        """Over this same build, made to look older."""
        stale = self.program / "runtime/packages/eisbreaker/of_an_older_version.py"
        stale.touch()
        (self.program / "runtime/packages/eisbreaker/version.py").unlink()
        self.wine.set(_LISTING, "DisplayVersion", "0.0.0")
        shutil.copy(self.method, self.program)
        before = contents(self.work, self.settings)
        self.wine.run(self.setup, "/S")
        listed = self.wine.run("reg", "query", _LISTING, "/v", "DisplayVersion")
        check(VERSION in listed and not stale.exists(), "an upgrade replaces the old version")
        check(not list(self.program.glob("~*")), "it clears away what the killed setup left")
        check(contents(self.work, self.settings) == before, "it keeps preferences and methods")
        self.wine.merge_file_types(".eisb", "eisbreaker.project")
        self.wine.double_click(self.project)
        self.wine.focus("^Zelle")
        self._answer(["ctrl+e", "Return"], "^Save the report", self.work / "again.pdf")
        self._check_report(self.work / "again.pdf", "a double-clicked project")
        self.wine.photograph(self.pictures / "upgraded.png")
        self.wine.focus("^Zelle")
        self._quit()
        self._fit_with_the_method(self.program)

    def uninstall(self) -> None:
        before = contents(self.work, self.settings)
        self.wine.run(self.program / "uninstall.exe", "/S")
        registry = self.wine.registry("user")
        left = [path.name for path in self.program.iterdir()]
        check(left == [self.method.name], "the uninstaller leaves only a user's file in its folder")
        entries = ("eisbreaker.project", r"Uninstall\\eisbreaker")
        is_listed = self.shortcut.exists() or any(entry in registry for entry in entries)
        check(not is_listed, "the Start menu entry, the file type and the listing are gone")
        check(contents(self.work, self.settings) == before, "the user's data stays")

    def use_the_portable_zip(self, portable: Path) -> None:
        with zipfile.ZipFile(portable) as archive:
            archive.extractall(self.wine.drive / "Stick für Ω")
        program, before = self.wine.drive / "Stick für Ω" / "eisbreaker", contents(self.settings)
        self._fit_with_the_method(program)
        self.wine.double_click(program / "eisbreaker.exe")
        self.wine.focus("^Untitled")
        self.wine.press(*_DARK_THEME)
        self._quit()
        own = (program / "settings/preferences.ini").read_text()
        check("Dark" in own and contents(self.settings) == before, "the zip keeps to its folder")

    def _answer(self, keys: list[str], dialog: str, file: Path) -> None:
        self.wine.press(*keys)
        self.wine.focus(dialog)
        self.wine.enter(self.wine.path(file))

    def _quit(self) -> None:
        self.wine.press("ctrl+q")
        self.wine.settle()
        check(not list(self.wine.drive.rglob("errors.log")), "the window closes, with no fault")

    def _check_report(self, report: Path, maker: str) -> None:
        wait_for(report.exists, report.name)
        text = subprocess.check_output(["pdftotext", report, "-"], encoding="utf-8")
        wanted = (self.spectrum.stem, "Ohmic", "cm²", f"eisbreaker {VERSION}")
        check(all(word in text for word in wanted), f"{maker} makes a PDF with split and version")

    def _fit_with_the_method(self, program: Path) -> None:
        report, path = self.work / "by command.pdf", self.wine.path
        report.unlink(missing_ok=True)
        job = ["fit", path(self.spectrum), "--method", path(self.method), "--report", path(report)]
        printed = self.wine.run(program / "command-line/eisbreaker.exe", *job, "--json")
        area = json.loads(printed)[0]["area_cm2"]
        check(area == float(self.area), "the command line takes the area from the saved method")
        self._check_report(report, "the command line")
