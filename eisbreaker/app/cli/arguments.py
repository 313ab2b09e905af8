"""The commands and their flags. Imports nothing heavy, so that `--help` is instant."""

import argparse
from collections.abc import Callable
from pathlib import Path

from eisbreaker.models.cell.types import cell_types
from eisbreaker.version import __version__

Parser = argparse.ArgumentParser
_ANY = float("-inf")
# Code that commands share reads these, also for a command that has no such flag. `origin` is
# none: it holds the state in which the project's file was opened.
_SHARED = (
    *("cell", "area", "cell_type", "cells", "blank", "fmin", "fmax"),
    *("project", "save", "save_method", "origin"),
)


def _number(unit: str, lowest: float = 0.0) -> Callable[[str], float]:
    def parse(text: str) -> float:
        from eisbreaker.models.base.units import parse_value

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
    _reading(parser)


def _reading(parser: Parser) -> None:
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
        help="ohm, milliohm, microohm, kiloohm, megaohm, ohm-cm2, milliohm-cm2, "
        "siemens or millisiemens",
    )


def _log_units(add: Callable[..., object]) -> None:
    add("--time-unit", metavar="UNIT", help="s (the default), ms, min, h or d")
    add("--voltage-unit", metavar="UNIT", help="V (the default) or mV")
    add("--current-unit", metavar="UNIT", help="A, mA, uA, A/cm2, mA/cm2 or A/m2")


def _read(parser: Parser) -> None:
    _spectra(parser)
    add = parser.add_argument_group("DC logs, for which --columns is T,V,I or V,I").add_argument
    add("--log", action="store_true", help="print time, voltage and current instead")
    _log_units(add)


def _spectra_of_cell(parser: Parser) -> None:
    _spectra(parser)
    _band(parser)
    _cell(parser)


def _band(parser: Parser) -> None:
    parser.add_argument("--fmin", type=_number("Hz"), metavar="HZ", help="lowest frequency to use")
    parser.add_argument("--fmax", type=_number("Hz"), metavar="HZ", help="highest frequency to use")


def _cell(parser: Parser) -> None:
    parser.add_argument("--cell", type=Path, metavar="FILE", help="the cell description (TOML)")
    parser.add_argument("--area", type=_number("cm²"), metavar="CM2", help="the electrode's area")
    parser.add_argument(
        "--cell-type", choices=list(cell_types()), help="decides how arcs are named"
    )
    parser.add_argument("--cells", type=int, metavar="N", help="in a stack; results are for one")


def _report(parser: Parser) -> None:
    add = parser.add_argument_group("report").add_argument
    add(
        "--report",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help=".pdf, .xlsx or .csv",
    )
    add("--short-report", action="store_true", help="a .pdf of the answer alone, in 1 to 4 pages")
    add("--decimal-comma", action="store_true", help="write a .csv with semicolons and commas")
    add("--overwrite", action="store_true", help="also replace files that eisbreaker did not write")
    for name in ("sample", "operator", "notes"):
        add(f"--{name}", metavar="TEXT", help=f"the {name}, for the report")


def _letterhead(parser: Parser) -> None:
    parser.add_argument("--lab", metavar="NAME", help="the lab's name")
    parser.add_argument("--logo", type=Path, metavar="FILE", help="a PNG, JPEG, GIF or BMP picture")
    parser.add_argument("--clear", action="store_true", help="forget the present name and logo")


def _fit(parser: Parser) -> None:
    _spectra_of_cell(parser)
    add = parser.add_argument
    add(
        "--model",
        help="auto by default; porous+auto, randles+auto, or options (porous+cpe); a circuit",
    )
    add("--method", type=Path, metavar="FILE", help="a saved method; other flags override it")
    _blank(parser)
    add("--auto-mask", action="store_true", help="leave out tails, drift and stray points")
    add("--intervals", action="store_true", help="add 95%% profile-likelihood intervals")
    add("--electrode", choices=("positive", "negative", "full"), help="what the spectra are of")
    add(
        "--weighting",
        choices=("modulus", "unit", "proportional", "noise"),
        help="modulus by default",
    )
    add("--robust", action="store_true", help="give outliers less weight")
    for flag, form, meaning in (
        ("--start", "NAME=VALUE", "one more starting value"),
        ("--fix", "NAME=VALUE", "a fixed value"),
        ("--bound", "NAME=LOW:HIGH", "bounds, of which either may be left out"),
        ("--constrain", "NAME=FORMULA", "tie a parameter to others, as in R2=2*R1"),
        ("--share", "NAME", "one value for all spectra"),
    ):
        add(flag, action="append", default=[], metavar=form, help=meaning)
    add("--one-circuit", action="store_true", help="Auto chooses one circuit for all the spectra")
    _condition(parser)
    add("--together", action="store_true", help="a mean of each file's sweeps, even of a run")
    add("--all-together", action="store_true", help="the same, for repeats in several files")
    add("--apart", action="store_true", help="no mean: each repeated sweep stands by itself")
    add("--reference", type=Path, metavar="FILE", help="the others pass or fail against this one")
    add(
        "--limit",
        action="append",
        default=[],
        metavar="PART=RISE",
        help="how far a part or the total may rise, as in ohmic=10%% or total=50 (in mΩ·cm²)",
    )
    add("--either-way", action="store_true", help="a fall beyond a limit fails too")
    add(
        "--save-method",
        type=Path,
        metavar="FILE.toml",
        help="save model, mask rule, cell and reference",
    )
    _outputs(parser)


def _what_if(parser: Parser) -> None:
    _fit(parser)
    add = parser.add_argument_group("the change").add_argument
    add(
        "--change",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a new value or a factor, as in thickness=465um or conductivity=x2",
    )
    add("--ocv", type=_number("V"), metavar="V", help="for the voltage and the peak power")
    add("--current", type=_number("mA/cm²", _ANY), metavar="MA_CM2", help="negative when driven")
    add("--name", metavar="TEXT", help="the case's name in the report and the project")


def _blank(parser: Parser) -> None:
    parser.add_argument("--blank", type=Path, metavar="FILE", help="a short or blank to subtract")


def _watch(parser: Parser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER")
    add("--method", type=Path, metavar="FILE", help="a saved method; other flags override it")
    add("--model", help="as for fit; auto by default")
    add("--channel", metavar="NAME", help="Z (the default), Zce, Zwe-ce or ZDrCor")
    add("--until-quiet", type=_number("s"), metavar="S", help="end after so long with no change")
    for flags in (_cell, _blank, _outputs):
        flags(parser)


def _plot(parser: Parser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="PROJECT")
    add("picture", type=Path, metavar="PICTURE", help=".png, .svg or .pdf")
    add(
        "--kind",
        default="nyquist",
        help="nyquist (the default), bode, admittance, capacitance, residuals, drt or split",
    )
    add("--by", choices=("part", "layer"), default="part", help="what a split's bars are made of")
    add("--spectrum", type=int, action="append", default=[], metavar="N", help="by default all")
    for side in ("width", "height"):
        add(f"--{side}", type=_number("mm"), metavar="MM", help="150 by 100 by default")
    add("--font", metavar="NAME", help="any that is installed")
    add("--font-size", type=_number(""), metavar="PT", help="8 by default")
    add("--dpi", type=_number(""), help="for a .png; 300 by default")
    for axis in "xy":
        add(
            f"--{axis}-limits",
            metavar="LOW:HIGH",
            help="in the axis's unit; either may be left out",
        )
    add(
        "--without",
        action="append",
        default=[],
        choices=("title", "legend", "grid", "arcs"),
        help="leave this out of the figure",
    )
    add(
        "--overwrite", action="store_true", help="also replace a file that eisbreaker did not write"
    )


def _condition(parser: Parser) -> None:
    meaning = "a value a spectrum ('Current (A)=1,2'), or name:N for each file name's Nth number"
    parser.add_argument(
        "--condition", action="append", default=[], metavar="NAME=LIST", help=meaning
    )


def _several(parser: Parser) -> None:
    _band(parser)
    _cell(parser)
    parser.add_argument("--model", default="auto", help="as for fit; auto by default")
    parser.add_argument("--save", type=Path, metavar="FILE.eisb", help="save as a project")
    _report(parser)


def _compare(parser: Parser) -> None:
    add = parser.add_argument
    for side in ("before", "after"):
        add(side, type=Path, metavar=side.upper(), help="a file or a folder")
    add(
        "--sweeps",
        nargs=2,
        type=int,
        default=(None, None),
        metavar=("N", "M"),
        help="one sweep of each side",
    )
    add("--area-after", type=_number("cm²"), metavar="CM2", help="where AFTER has another area")
    add("--at", type=_number("mA/cm²", _ANY), metavar="MA_CM2", help="for two runs under load")
    add(
        "--ohmic",
        nargs=2,
        type=_number("mΩ·cm²"),
        metavar=("BEFORE", "AFTER"),
        help="compare two polarization curves, each with one ohmic ASR",
    )
    _reading(parser)
    _several(parser)


def _trend(parser: Parser) -> None:
    _spectra(parser)
    _condition(parser)
    parser.add_argument("--against", metavar="NAME", help="by default the condition that varies")
    _several(parser)


def _outputs(parser: Parser) -> None:
    parser.add_argument(
        "--project", type=Path, metavar="FILE.eisb", help="add to this project's contents"
    )
    parser.add_argument("--save", type=Path, metavar="FILE.eisb", help="save as a project")
    _report(parser)


def _simulate(parser: Parser) -> None:
    add = parser.add_argument
    add("--model", required=True, help="a preset or a circuit")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="one for each parameter")
    add("--fmin", type=_number("Hz"), default=0.01, metavar="HZ", help="0.01 by default")
    add("--fmax", type=_number("Hz"), default=1e5, metavar="HZ", help="100000 by default")


def _drt(parser: Parser) -> None:
    _spectra_of_cell(parser)
    parser.add_argument("--smoothing", type=_number(""), help="by default chosen from the data")


def _show(parser: Parser) -> None:
    parser.add_argument("file", type=Path, metavar="PROJECT")
    _report(parser)


def _log(parser: Parser) -> None:
    add = parser.add_argument_group("for a log whose headings are not understood").add_argument
    add("--columns", metavar="T,V,I", help="column numbers, from 1; only V,I for a ready curve")
    add("--negated", action="store_true", help="a charging current is negative in the file")
    _log_units(add)
    _cell(parser)
    _outputs(parser)


def _polarization(parser: Parser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="logs, their spectra, or folders")
    _log(parser)
    add("--ohmic", type=_number("mΩ·cm²"), metavar="MOHM_CM2", help="one ohmic ASR for all steps")
    add("--reversible", type=_number("V", _ANY), metavar="V", help="where the losses count from")
    for flag, meaning in (
        ("--tafel", "the Tafel region in mA/cm²; by default it is found, if there is one"),
        ("--region", "the linear region in mA/cm²; by default it is found"),
    ):
        add(flag, nargs=2, type=_number("mA/cm²", _ANY), metavar=("LOW", "HIGH"), help=meaning)


def _gitt(parser: Parser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    _log(parser)
    add(
        "--reference-drift",
        type=_number("mV", _ANY),
        default=0.0,
        metavar="MV",
        help="how far the reference rose",
    )
    add("--fit-ocv", choices=("constant", "varying"), help="fit the zinc-bromine model's K")


def _losses(parser: Parser) -> None:
    _show(parser)
    parser.add_argument(
        "--current", type=_number("mA", _ANY), metavar="MA", help="negative on discharge"
    )


def _predict(parser: Parser) -> None:
    add = parser.add_argument
    add("cell", type=Path, metavar="CELL", help="a cell file with a [channel] table")
    add(
        "--model",
        choices=("boundary-layer", "nernst-planck"),
        default="boundary-layer",
        help="boundary-layer by default",
    )
    add("--no-complexation", action="store_true", help="leave tribromide out of Nernst-Planck")
    add(
        "--voltages",
        nargs="+",
        type=_number("V", _ANY),
        metavar="V",
        help="by default a whole curve",
    )
    add("--add-asr", type=_number("mΩ·cm²"), metavar="MOHM_CM2", help="a resistance in series")
    add(
        "--maps-at",
        type=_number("V", _ANY),
        metavar="V",
        help="add Nernst-Planck profiles and maps",
    )
    _outputs(parser)


COMMANDS: dict[str, tuple[str, Callable[[Parser], None]]] = {
    "read": ("print the spectra or DC logs in files, as CSV", _read),
    "fit": ("fit a model and break the resistance down", _fit),
    "what-if": ("predict what a change to the cell would win", _what_if),
    "compare": ("say what changed between two measurements", _compare),
    "trend": ("follow the losses against flow, temperature, thickness or age", _trend),
    "watch": ("fit the exports in a folder as they are written", _watch),
    "suggest": ("rank the preset models for each spectrum", _spectra_of_cell),
    "simulate": ("compute a circuit's spectrum from given values", _simulate),
    "check": ("test whether each spectrum can be trusted", _spectra),
    "drt": ("find the distribution of relaxation times", _drt),
    "show": ("print the fits in a project", _show),
    "plot": ("draw a figure for a paper from a project", _plot),
    "letterhead": ("set the lab's name and logo for all reports", _letterhead),
    "polarization": ("split a polarization curve into its losses", _polarization),
    "gitt": ("analyse current pulses and rests", _gitt),
    "losses": ("stack a project's voltage losses against capacity", _losses),
    "predict": ("predict a laminar channel's polarization curve", _predict),
}


def command_parser(name: str) -> Parser:
    summary, add_flags = COMMANDS[name]
    # Abbreviations would stop working as flags are added.
    parser = Parser(f"eisbreaker {name}", description=f"To {summary}.", allow_abbrev=False)
    parser.set_defaults(files=(), **dict.fromkeys(_SHARED))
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
