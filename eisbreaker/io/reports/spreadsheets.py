"""Tables as CSV. Text is never written as a formula."""

import csv
import io

from eisbreaker.io.disk.own_files import MARK
from eisbreaker.io.display.plain.table import Plain, Table, inert


def csv_of(tables: list[Table], decimal_comma: bool = False) -> bytes:
    """One table under the other, each below its title. The byte-order mark is for Excel."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=";" if decimal_comma else ",")

    def cell(value: Plain) -> Plain:
        if isinstance(value, str):
            return inert(value)
        return str(value).replace(".", ",") if decimal_comma and value is not None else value

    writer.writerows([[MARK], []])
    for table in tables:
        writer.writerow([inert(table.title)])
        writer.writerows(map(cell, row) for row in table.flat())
        writer.writerow([])
    return stream.getvalue().encode("utf-8-sig", "replace")
