"""The manual's examples run, and its lists are complete."""

import re
import shlex
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest
from support import command

from eisbreaker.app.cli.arguments import COMMANDS, command_parser, window_parser
from eisbreaker.io.stored.cell_file import load_cell
from eisbreaker.io.stored.method_file import load_method
from eisbreaker.io.stored.project_schema import StoredFit, StoredLog, StoredProject, StoredSpectrum
from eisbreaker.models.base.finding_kinds import KINDS
from eisbreaker.models.base.spectrum import Mask, Source
from eisbreaker.models.channel.settings import PredictionSettings
from eisbreaker.models.circuits.tree import ELEMENTS
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.definitions.presets import CIRCUIT_PRESETS

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.S)


def test_every_command_has_an_example_that_runs(examples, capsys):
    lines = [
        shlex.split(line)[1:] for line in "".join(blocks("command-line", "console")).splitlines()
    ]
    assert {words[0] for words in lines} == set(COMMANDS)
    for words in lines:
        status, printed, _ = command(capsys, *words)
        assert (status, bool(printed)) == (0, True), words


def test_the_flags_that_the_manual_names_exist():
    parsers = [window_parser(), *map(command_parser, COMMANDS)]
    known = re.findall(r"--[a-z-]+", "".join(parser.format_help() for parser in parsers))
    assert [
        flag for flag in re.findall(r"--[a-z][a-z-]+", page("command-line")) if flag not in known
    ] == []


def test_the_python_example_runs(examples, monkeypatch):
    # As in a pipe on Windows.
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    subprocess.run(
        [sys.executable, "-c", *blocks("python", "python")], check=True, capture_output=True
    )
    assert Path("cathode.pdf").read_bytes().startswith(b"%PDF")


def test_the_element_and_the_reader_of_the_architecture_page_work(tmp_path):
    use = """
from eisbreaker.io.readers.reading import RawFile
from eisbreaker.models.fitting.fits.fit import fit_spectrum
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.fitting.definitions.simulate import simulate
model = model_named("R0-Loop1")
fit = fit_spectrum(simulate(model, {"R0": 1, "Loop1_0": 4, "Loop1_1": 0.01}), model)
raw = RawFile(b"ACME EIS\\nModel: A1\\nf/Hz,Zre,Zim\\n1,2,3\\n")
print(fit.values.round(6).tolist(), READER.recognises(raw), READER.read(raw).metadata)
"""
    script = tmp_path / "additions.py"
    script.write_text("\n".join([*blocks("architecture", "python"), use]), encoding="utf-8")
    printed = subprocess.check_output([sys.executable, script], text=True)
    assert printed.strip() == "[1.0, 4.0, 0.01] True {'Instrument': 'A1'}"


def test_the_cell_and_method_files_load(tmp_path):
    for name, text in zip(("cell", "method"), blocks("files", "toml"), strict=True):
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert len(load_cell(tmp_path / "cell").layer) == 3
    assert load_method(tmp_path / "method").auto_mask


def test_every_element_preset_and_stored_key_is_documented():
    text = page("models")
    rows = re.findall(r"^\| `(\w+)` \| ([^|]+) \| (Z[^|]+) \|", text, re.M)
    assert [k for k, title, _ in rows if title != ELEMENTS[k].title] == []
    formulas = {k: formula for k, _, formula in rows}
    # A pore is given as its rails' formula and its wall's admittance Y.
    rails = re.findall(r"^- (?:One rail|Two rails): (.+)", text, re.M)
    for *pores, wall in re.findall(r"^\| `(Pore\w*)`, `(Rails\w*)` \| (.+) \|", text, re.M):
        formulas |= {k: line.replace("Y", wall) for k, line in zip(pores, rails, strict=True)}
    assert formulas == {k: e.formula for k, e in ELEMENTS.items()}
    assert [name for name in CIRCUIT_PRESETS if f"`{name}`" not in text] == []
    keys = [
        key
        for kind in (StoredProject, StoredSpectrum, StoredFit, StoredLog)
        for key in kind.model_fields
    ]
    keys += [f.name for kind in (Source, Model, Mask, PredictionSettings) for f in fields(kind)]
    assert [key for key in keys if f"`{key}`" not in page("files")] == []


def test_the_kinds_of_finding_are_listed_as_declared():
    listed = re.findall(r"^\| `(.+)` \| (.+) \|", page("findings"), re.M)
    assert listed == list(KINDS.items()), "Run scripts/list_findings.py"


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_links_and_pictures_exist(path):
    links = re.findall(r"\]\(([\w/-]+\.(?:md|png))#?([\w-]*)\)", path.read_text(encoding="utf-8"))
    for target, section in links:
        assert (path.parent / target).exists(), target
        if section:
            headings = re.findall(r"^#+ (.+)", page(Path(target).stem).lower(), re.M)
            assert section.replace("-", " ") in headings, (target, section)
