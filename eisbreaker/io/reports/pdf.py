"""The PDF, typeset by typst. Content goes in as JSON, so users' text stays text."""

import io
import json
import tempfile
from collections.abc import Iterable, Iterator
from importlib import resources
from itertools import chain, islice
from pathlib import Path
from typing import Any

import typst

from eisbreaker.io.display.plain.schematic import draw_schematic
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.drawing.layout import drawn
from eisbreaker.io.drawing.pictures import fonts
from eisbreaker.io.reports.content import Beside, Block, Drawing, FactList, Figure, Section, Text
from eisbreaker.io.reports.letterhead import Letterhead
from eisbreaker.models.base.errors import InputError
from eisbreaker.version import __version__

# typst takes over a megabyte for each page, and keeps its last ten documents. So a long report is
# set in parts of some six pages. A block, a row and so many bytes of a picture each count as one.
_PART_SIZE, _PICTURE_BYTES = 70, 10_000
# A section is cut only past this size, which few but those with a very long table reach.
_LONGEST_RUN = 280
# A report of up to so many parts is set whole, which stores its fonts only once.
_MOST_PARTS_AS_ONE = 12

_Encoded = dict[str, Any]


def pdf_of(sections: Iterable[Section], letterhead: Letterhead, short: bool = False) -> bytes:
    """Each section of a short report is one page. The sections are taken a few at a time."""
    try:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            template = resources.files("eisbreaker").joinpath("resources/report.typ")
            (folder / "report.typ").write_bytes(template.read_bytes())
            (folder / "logo.png").write_bytes(letterhead.logo)
            frame = {"version": __version__, "lab": letterhead.lab, "logo": bool(letterhead.logo)}
            frame |= {"short": short}
            parts = _parts(sections, folder)
            first = list(islice(parts, _MOST_PARTS_AS_ONE + 1))
            if len(first) <= _MOST_PARTS_AS_ONE:
                return _typeset(folder, frame | {"sections": [*chain(*first)], "before": None})
            return _joined(folder, frame, chain(first, parts))
    except OSError as error:
        raise InputError(f"The report cannot be prepared: {error.strerror}.") from None


def _typeset(folder: Path, content: _Encoded) -> bytes:
    text = json.dumps(content, ensure_ascii=False)
    (folder / "report.json").write_text(text, encoding="utf-8", errors="replace")
    return bytes(typst.compile(str(folder / "report.typ"), font_paths=fonts()))


def _joined(folder: Path, frame: _Encoded, parts: Iterable[list[_Encoded]]) -> bytes:
    from eisbreaker.io.reports.pdf_binding import Binding

    with (folder / "report.pdf").open("wb") as stream:
        binding = Binding(stream)
        for part in parts:
            content = frame | {"sections": part, "before": binding.page_count}
            binding.add(io.BytesIO(_typeset(folder, content)))
        binding.close()
    return (folder / "report.pdf").read_bytes()


def _parts(sections: Iterable[Section], folder: Path) -> Iterator[list[_Encoded]]:
    """A section that is too long for one part goes on in the next, without its title."""
    part: list[_Encoded] = []
    size, pictures = 0, _Pictures(folder)
    for section in sections:
        if size >= _PART_SIZE:
            yield part
            part, size = [], 0
        part.append({"title": section.title, "blocks": []})
        for block in (piece for b in section.blocks for piece in _pieces(_encoded(b, pictures))):
            if size >= _LONGEST_RUN:
                yield part
                part, size = [{"title": None, "blocks": []}], 0
            part[-1]["blocks"].append(block)
            size += 1 + len(block.get("rows", ())) + pictures.new_bytes // _PICTURE_BYTES
            pictures.new_bytes = 0
    yield part


def _pieces(block: _Encoded) -> list[_Encoded]:
    rows, most = block.get("rows", ()), _LONGEST_RUN
    return [block | {"rows": rows[k : k + most]} for k in range(0, len(rows), most)] or [block]


class _Pictures:
    def __init__(self, folder: Path) -> None:
        self._folder, self._count, self.new_bytes = folder, 0, 0

    def file_of(self, block: Figure | Drawing) -> str:
        if isinstance(block, Drawing):
            svg = draw_schematic(block.circuit).svg.encode()
        else:
            svg = drawn(block.columns, block.width_mm, block.height_mm)
        self._count += 1
        self.new_bytes += len(svg)
        (self._folder / f"{self._count}.svg").write_bytes(svg)
        return f"{self._count}.svg"


def _encoded(block: Block, pictures: _Pictures) -> _Encoded:
    match block:
        case Text(text, kind):
            return {"kind": kind, "text": text}
        case FactList(facts):
            return {"kind": "facts", "facts": facts}
        case Beside(left, right, share):
            parts = [_encoded(part, pictures) for part in (left, right)]
            return {"kind": "beside", "parts": parts, "share": share}
        case Table():
            return _encoded_table(block)
    picture = "drawing" if isinstance(block, Drawing) else "figure"
    return {"kind": picture, "file": pictures.file_of(block)}


def _encoded_table(table: Table) -> _Encoded:
    texts = table.texts()
    filled = [k for k in range(len(table.columns)) if any(row[k] for row in texts)]
    rows = [
        {
            "cells": [row[k] for k in filled],
            "swatch": table.swatches.get(number),
            "flagged": number in table.flagged,
            "total": number in table.totals,
        }
        for number, row in enumerate(texts)
    ]
    return {
        "kind": "table",
        "columns": [table.headings()[k] for k in filled],
        "numeric": [table.is_numeric(k) for k in filled],
        "rows": rows,
    }
