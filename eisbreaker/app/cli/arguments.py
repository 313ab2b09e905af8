"""The commands and their flags. Imports nothing heavy, so that `--help` is instant."""

import argparse
from collections.abc import Callable
from pathlib import Path

from eisbreaker import __version__

Parser = argparse.ArgumentParser


def _number(unit: str, lowest: float = 0.0) -> Callable[[str], float]:
    def parse(text: str) -> float:
        from eisbreaker.models.units import parse_value

        try:
            value = parse_value(text, unit)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        if value < lowest:
            raise argparse.ArgumentTypeError(f"{text} is below {lowest:g}.")
        return value

    return parse


def _spectra(parser: Parser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="files or folders")
    parser.add_argument("--sweep", type=int, metavar="N", help="only this sweep, counted from 1")
    parser.add_argument("--channel", metavar="NAME", help="Z (the default), Zce, Zwe-ce or ZDrCor")
    add = parser.add_argument_group("for a table whose headings are not understood").add_argument
    add("--columns", metavar="F,RE,IM", help="three column numbers, counted from 1")
    add("--polar", choices=("deg", "rad"), help="the last two are modulus and phase")
    add("--negated", action="store_true", help="the last holds minus Im, or minus the phase")
    add("--frequency-unit", metavar="UNIT", help="Hz, kHz, MHz, mHz or rad/s")
    add(
        "--impedance-unit",
        metavar="UNIT",
        help="ohm, milliohm, microohm, kiloohm, megaohm, ohm-cm2 or milliohm-cm2",
    )


def _masked_spectra(parser: Parser) -> None:
    _spectra(parser)
    parser.add_argument("--fmin", type=_number("Hz"), metavar="HZ", help="lowest frequency to use")
    parser.add_argument("--fmax", type=_number("Hz"), metavar="HZ", help="highest frequency to use")


def _cell(parser: Parser) -> None:
    parser.add_argument("--cell", type=Path, metavar="FILE", help="the cell description (TOML)")
    parser.add_argument("--area", type=_number("cm²"), metavar="CM2", help="the electrode's area")


def _report(parser: Parser) -> None:
    add = parser.add_argument_group("report").add_argument
    add("--report", type=Path, action="append", metavar="FILE", help=".pdf, .xlsx or .csv")
    for name in ("sample", "operator", "notes"):
        add(f"--{name}", metavar="TEXT", help=f"the {name}, for the report")


def _fit(parser: Parser) -> None:
    _masked_spectra(parser)
    _cell(parser)
    add = parser.add_argument
    add("--model", help="porous, randles, either with options (porous+cpe), a preset or a circuit")
    add("--weighting", choices=("modulus", "unit", "proportional"), help="modulus by default")
    add("--robust", action="store_true", help="give outliers less weight")
    for flag, form, meaning in (
        ("--start", "NAME=VALUE", "one more starting value"),
        ("--fix", "NAME=VALUE", "a fixed value"),
        ("--bound", "NAME=LOW:HIGH", "bounds, of which either may be left out"),
        ("--constrain", "NAME=FORMULA", "tie a parameter to others, as in R2=2*R1"),
    ):
        add(flag, action="append", default=[], metavar=form, help=meaning)
    _report(parser)


COMMANDS: dict[str, tuple[str, Callable[[Parser], None]]] = {
    "read": ("print the spectra in files, as CSV", _spectra),
    "fit": ("fit a model and break the resistance down", _fit),
}


def command_parser(name: str) -> Parser:
    summary, add_flags = COMMANDS[name]
    # Abbreviations would stop working as flags are added.
    parser = Parser(f"eisbreaker {name}", description=f"To {summary}.", allow_abbrev=False)
    add_flags(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    return parser


def window_parser() -> Parser:
    listing = "\n".join(f"  {name:14}{summary}" for name, (summary, _) in COMMANDS.items())
    parser = Parser(
        "eisbreaker",
        usage="%(prog)s [--example] [FILE ...]\n       %(prog)s COMMAND [--help] ...",
        description="Find where an electrochemical cell loses its voltage. Opens the window.",
        epilog=f"commands, which need no display:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="files to open")
    parser.add_argument("--example", action="store_true", help="open the simulated example")
    parser.add_argument("--version", action="version", version=f"eisbreaker {__version__}")
    return parser
