"""`eisbreaker read`."""

import csv
import sys
from argparse import Namespace

from eisbreaker.app.cli.console import Console
from eisbreaker.app.cli.inputs import each_entry
from eisbreaker.io.display.table import inert
from eisbreaker.io.reports.records import spectrum_record

_COLUMNS = ("frequency_hz", "z_real_ohm", "z_imag_ohm")


def command(options: Namespace, console: Console) -> None:
    for entry in each_entry(options, console, channel=None):
        console.record(spectrum_record(entry.spectrum))
    print_as_csv(console)


def print_as_csv(console: Console) -> None:
    """The spectra recorded so far, in a form that `read` reads back."""
    records = [record for record in console.records if "error" not in record]
    if console.as_json or not records:
        return
    marks = ["area_normalised"] * any(record["area_normalised"] for record in records)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow([*_COLUMNS, "sweep", *marks, "channel", "file"])
    for record in records:
        labels = [record["sweep"], *(int(record[mark]) for mark in marks)]
        labels += [record["channel"], inert(record["file"])]
        points = zip(*(record[column] for column in _COLUMNS), strict=True)
        writer.writerows([*point, *labels] for point in points)
