"""`eisbreaker read`."""

import csv
import sys
from argparse import Namespace

from eisbreaker.app.cli.console import Console, UsageError
from eisbreaker.app.cli.inputs import answers_from, each_entry, tell_notes, with_advice
from eisbreaker.io.display.plain.table import inert
from eisbreaker.io.readers.choosing import answers_by_file, files_in
from eisbreaker.io.readers.logs import read_logs
from eisbreaker.io.reports.dc_records import log_record
from eisbreaker.io.reports.records import spectrum_record

_LOG_HEADINGS = {
    "time_s": "time_s",
    "voltage_v": "cell_voltage_v",
    "current_a": "current_a",
    "current_a_cm2": "current_density_a_cm2",
    "counter_v": "counter_electrode_v",
}
_COLUMNS = ("frequency_hz", "z_real_ohm", "z_imag_ohm")


def command(options: Namespace, console: Console) -> None:
    if options.log:
        _read_logs(options, console)
        return
    for entry in each_entry(options, console, channel=None):
        console.record(spectrum_record(entry.spectrum))
    print_as_csv(console)


def _read_logs(options: Namespace, console: Console) -> None:
    if options.sweep is not None or options.channel:
        raise UsageError("A DC log has no --sweep and no --channel.")
    answers = answers_from(options, console, for_log=True)
    for file, own in answers_by_file(files_in(options.files), answers):
        try:
            logs = read_logs(file, own)
        except Exception as error:  # noqa: BLE001 (one file must not stop the others)
            console.file_error(file, with_advice(error))
            continue
        tell_notes((log.source for log in logs), console)
        for log in logs:
            console.record(log_record(log))
    writer = csv.writer(sys.stdout, lineterminator="\n")
    for record in [] if console.as_json else console.records:
        # Each log has headings of its own, which keep it apart when this is read back.
        columns = {h: record[key] for key, h in _LOG_HEADINGS.items() if record.get(key)}
        if columns:
            writer.writerow([*columns, "file"])
            rows = zip(*columns.values(), strict=True)
            writer.writerows([*row, inert(record["file"])] for row in rows)


def print_as_csv(console: Console) -> None:
    """The spectra recorded so far, in a form that `read` reads back."""
    records = [record for record in console.records if "error" not in record]
    if console.as_json or not records:
        return
    marks = ["area_normalised"] if any(record["area_normalised"] for record in records) else []
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow([*_COLUMNS, "sweep", *marks, "channel", "file"])
    for record in records:
        labels = [record["sweep"], *(int(record[mark]) for mark in marks)]
        labels += [record["channel"], inert(record["file"])]
        points = zip(*(record[column] for column in _COLUMNS), strict=True)
        writer.writerows([*point, *labels] for point in points)
