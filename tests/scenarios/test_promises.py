"""Programs written against a release rely on these names. promised.toml may only grow."""

import inspect
import re
import shlex
import tomllib
from pathlib import Path

import pytest
from support import S, command, noisy, write_csv

import eisbreaker
from eisbreaker.app.cli.arguments import COMMANDS, command_parser

TESTS = Path(__file__).parents[1]
PROMISED = tomllib.loads((TESTS / "fixtures" / "promised.toml").read_text(encoding="utf-8"))
# Between them, the calls of a command give every key that it has.
CALLS = {
    "read": ["simulated-cathode.mpt", "--log simulated-polarization.mpt"],
    "fit": [
        "simulated-cathode.mpt --model porous --cell flow-cell.toml --fmin 3 --intervals",
        "simulated-cathode.mpt --model randles --constrain R1=R0 gone.mpt",
        "simulated-cathode.mpt --model randles --blank short.csv --save cell.eisb",
        "simulated-negative.mpt --cell-type electrode --sweep 1",
        "simulated-felt-?0mLmin.mpt --area 5 --condition 'Flow (mL/min)=1,1,1' --all-together "
        "--reference simulated-felt-10mLmin.mpt",
    ],
    "compare": [
        "simulated-felt-[12]0*.mpt simulated-felt-[124]0*.mpt --area 5",
        "simulated-polarization.mpt simulated-polarization.mpt --area 0.75 --ohmic 110 120",
    ],
    "what-if": [
        "simulated-cathode.mpt --model porous --cell flow-cell.toml --fmin 3 "
        "--change thickness=x0.5 --ocv 0.94 --current 500"
    ],
    "trend": ["simulated-felt-?0mLmin.mpt gone.mpt --area 5"],
    # As `show`, it prints the records of `fit`.
    "watch": [],
    "plot": ["cell.eisb cell.svg"],
    "letterhead": ["--clear"],
    "suggest": ["simulated-negative.mpt --sweep 1"],
    "simulate": ["--model R0 --set R0=1"],
    "check": ["simulated-cathode.mpt"],
    "drt": ["simulated-cathode.mpt"],
    # It prints the records of `fit`, which test_command_line holds it to.
    "show": [],
    "polarization": [
        "simulated-polarization.mpt --area 0.75",
        "simulated-polarization.mpt --area 0.75 --ohmic 120",
    ],
    "gitt": ["simulated-gitt.mpt --fit-ocv varying"],
    "losses": ["battery.eisb"],
    "predict": ["channel.toml --model nernst-planck --voltages 1 --maps-at 1"],
}
# Their keys come from the data.
OPEN_ENDED = ("parameters", "metadata", "conditions")


def keys_in(value, path=()):
    if isinstance(value, list):
        return {key for item in value[:20] for key in keys_in(item, path)}
    if not isinstance(value, dict):
        return set()
    found = set()
    is_open_ended = path == ("quantities",) or (path and path[-1] in OPEN_ENDED)
    for key, item in value.items():
        inner = (*path, "*" if is_open_ended else key)
        found |= keys_in(item, inner) or {".".join(inner)}
    return {key.removesuffix(".*") for key in found}


def flags_of(name):
    return set(re.findall(r"(?<=\[|\s)--[a-z-]+", command_parser(name).format_usage()))


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_the_promised_flags_and_keys_and_the_manual_names_them(
    name, capsys, examples
):
    command(capsys, "gitt", "simulated-gitt.mpt", "--save", "battery.eisb")
    write_csv(Path("short.csv"), noisy(1e-3 + 1e-9 * S))
    if name == "plot":
        command(capsys, "fit", *shlex.split(CALLS["fit"][2]))
    printed = [command(capsys, name, *shlex.split(call), "--json")[1] for call in CALLS[name]]
    flags, keys = (set(PROMISED[name][kind].split()) for kind in ("flags", "keys"))
    assert (flags_of(name) ^ flags, keys_in(printed) ^ keys) == (set(), set())
    manual = (TESTS.parent / "docs" / "command-line.md").read_text(encoding="utf-8")
    words = set(re.findall(r"[\w+*-]+", " ".join(re.findall(r"`([^`\n]+)`", manual))))
    assert {part for key in keys | flags for part in key.split(".")} - {"*"} - words == set()


def test_the_functions_have_the_promised_arguments():
    for name, promised in PROMISED["python"].items():
        assert list(inspect.signature(getattr(eisbreaker, name)).parameters) == promised.split()
