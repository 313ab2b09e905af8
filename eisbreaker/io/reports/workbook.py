"""Tables as an Excel workbook. Its XML is written here: openpyxl takes ten times as long a cell.

Text goes in as inline strings, which can never be formulas.
"""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from eisbreaker.io.disk.own_reports import MARK
from eisbreaker.io.display.plain.table import Plain, Table
from eisbreaker.io.drawing.xml_text import xml_text
from eisbreaker.models.base.progress import Progress

_SHEET_ROWS, _CELL_LETTERS, _AT_A_TIME = 1_000_000, 32_767, 500
_HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_OPEN = "http://schemas.openxmlformats.org"
_MAIN, _LINKS = f"{_OPEN}/spreadsheetml/2006/main", f"{_OPEN}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_FONT = '<sz val="11"/><name val="Calibri"/>'
_PLAIN = 'numFmtId="0" fillId="0" borderId="0"'
# The second style is bold.
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}"><fonts count="2"><font>{_FONT}</font><font><b/>{_FONT}</font>'
    '</fonts><fills count="2"><fill><patternFill patternType="none"/></fill><fill>'
    '<patternFill patternType="gray125"/></fill></fills><borders count="1"><border><left/><right/>'
    f'<top/><bottom/><diagonal/></border></borders><cellStyleXfs count="1"><xf {_PLAIN} '
    f'fontId="0"/></cellStyleXfs><cellXfs count="2"><xf {_PLAIN} fontId="0" xfId="0"/><xf {_PLAIN} '
    'fontId="1" xfId="0" applyFont="1"/></cellXfs><cellStyles count="1"><cellStyle name="Normal" '
    'xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_PROPERTIES = (
    f'<cp:coreProperties xmlns:cp="{_OPEN}/package/2006/metadata/core-properties" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:creator>eisbreaker</dc:creator>'
    f"<dc:title>{MARK}</dc:title></cp:coreProperties>"
)


def workbook_of(tables: list[Table], progress: Progress) -> bytes:
    stream, names = io.BytesIO(), list[str]()
    done, total = 0, sum(len(table.rows) + _AT_A_TIME for table in tables)
    # Digits hardly compress, however hard one tries.
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for table in tables:
            rows = table.flat()
            headings = next(rows)
            for _ in range(0, max(len(table.rows), 1), _SHEET_ROWS):
                names.append(_unique(table.title, names))
                with book.open(f"xl/worksheets/sheet{len(names)}.xml", "w") as sheet:
                    for count, part in _sheet(headings, islice(rows, _SHEET_ROWS)):
                        sheet.write(part.encode())
                        progress((done := done + count) / total)
        for name, content in _frame(names).items():
            book.writestr(name, _HEAD + content)
    return stream.getvalue()


def _unique(title: str, taken: list[str]) -> str:
    stem = re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", title)[:28].strip("'") or "Sheet"
    used, names = {name.lower() for name in taken}, (f"{stem}{k or ''}" for k in range(1000))
    return next(name for name in names if name.lower() not in used)


def _sheet(headings: list[Plain], rows: Iterator[list[Plain]]) -> Iterator[tuple[int, str]]:
    """In pieces, each with its number of rows."""
    batch, letters = list(islice(rows, _AT_A_TIME)), [*map(_letters, range(len(headings)))]
    widths = (
        min(max(len(value) if isinstance(value, str) else 11 for value in column) + 2, 80)
        for column in zip(headings, *batch[:50], strict=True)
    )
    columns = "".join(
        f'<col min="{k}" max="{k}" width="{width}" customWidth="1"/>'
        for k, width in enumerate(widths, 1)
    )
    yield (
        0,
        (
            f'{_HEAD}<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">'
            '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView>'
            f"</sheetViews>{f'<cols>{columns}</cols>' * bool(columns)}<sheetData>"
        )
        + _row("1", letters, headings, ' s="1"'),
    )
    line = 2
    while batch:
        yield len(batch), "".join(_row(str(k), letters, row) for k, row in enumerate(batch, line))
        line, batch = line + len(batch), list(islice(rows, _AT_A_TIME))
    yield 0, "</sheetData></worksheet>"


def _letters(column: int) -> str:
    """A to Z, then AA."""
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _row(line: str, letters: list[str], values: Sequence[Plain], style: str = "") -> str:
    cells = [
        f'<c r="{letter}{line}" t="inlineStr"{style}>{_text(value)}</c>'
        if isinstance(value, str)
        else f'<c r="{letter}{line}"><v>{value:.16g}</v></c>'
        for letter, value in zip(letters, values, strict=True)
        if value is not None and value != ""
    ]
    return f'<row r="{line}">{"".join(cells)}</row>'


@lru_cache(maxsize=256)
def _text(value: str) -> str:
    text = xml_text(value[:_CELL_LETTERS])
    spaced = ' xml:space="preserve"' * (text != text.strip())
    return f"<is><t{spaced}>{text}</t></is>"


def _frame(names: list[str]) -> dict[str, str]:
    """The parts of the file that tie the sheets together."""
    sheets = [f"worksheets/sheet{k}.xml" for k in range(1, len(names) + 1)]
    types = {f"xl/{sheet}": f"{_TYPE}.worksheet" for sheet in sheets} | {
        "xl/workbook.xml": f"{_TYPE}.sheet.main",
        "xl/styles.xml": f"{_TYPE}.styles",
        "docProps/core.xml": "application/vnd.openxmlformats-package.core-properties",
    }
    listed = "".join(
        f'<sheet name="{xml_text(name)}" sheetId="{k}" r:id="rId{k}"/>'
        for k, name in enumerate(names, 1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_OPEN}/package/2006/content-types"><Default '
        'Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        + "".join(f'<Override PartName="/{p}" ContentType="{t}+xml"/>' for p, t in types.items())
        + "</Types>",
        "_rels/.rels": _links(
            (f"{_LINKS}/officeDocument", "xl/workbook.xml"),
            (f"{_OPEN}/package/2006/relationships/metadata/core-properties", "docProps/core.xml"),
        ),
        "docProps/core.xml": _PROPERTIES,
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}"><bookViews>'
        f"<workbookView/></bookViews><sheets>{listed}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _links(
            *((f"{_LINKS}/worksheet", sheet) for sheet in sheets),
            (f"{_LINKS}/styles", "styles.xml"),
        ),
        "xl/styles.xml": _STYLES,
    }


def _links(*targets: tuple[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{k}" Type="{kind}" Target="{target}"/>'
        for k, (kind, target) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_OPEN}/package/2006/relationships">{links}</Relationships>'
