"""Princeton Applied Research VersaStudio .par files."""

import re

from eisbreaker.io.readers.reading import ParsedFile, RawFile, Reader, stated_area
from eisbreaker.io.readers.tables.finding import read_tables


def _read(raw: RawFile) -> ParsedFile:
    lines, tables = raw.lines, []
    for start in (k for k, line in enumerate(lines) if line[:11].lower() == "definition="):
        # The list of columns ends in a 0 that names none.
        lines[start] = re.sub(r",\s*0\s*$", "", lines[start][11:])
        ends = (k for k in range(start, len(lines)) if lines[k].startswith("<"))
        tables += read_tables(raw, start, next(ends, len(lines)))
    area = stated_area(raw.header_value(r"Working Electrode Area \(cm2\)"))
    metadata = raw.header_values({"Started": "DateAcquired", "Comments": "Comment"})
    if "Started" in metadata:
        metadata["Started"] += f" {raw.header_value('TimeAcquired')}".rstrip()
    return ParsedFile(tables, metadata, area)


READER = Reader("VersaStudio", lambda raw: raw.has_banner("Name=VersaStudio"), _read)
