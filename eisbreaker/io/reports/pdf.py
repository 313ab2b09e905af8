"""The PDF, typeset by typst. Content goes in as JSON, so users' text stays text."""

import json
import tempfile
from importlib import resources
from pathlib import Path
from typing import Any

import typst

from eisbreaker.io.display.plain.schematic import draw_schematic
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.drawing.layout import drawn
from eisbreaker.io.drawing.pictures import fonts
from eisbreaker.io.reports.content import Beside, Block, Drawing, FactList, Figure, Section, Text
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, part_of, reporting
from eisbreaker.version import __version__


def pdf_of(sections: list[Section], progress: Progress) -> bytes:
    figures: list[Figure | Drawing] = []
    content = {
        "version": __version__,
        "sections": [
            {
                "title": section.title,
                "blocks": [_encoded(block, figures) for block in section.blocks],
            }
            for section in sections
        ],
    }
    pictures = [_picture(block) for block in reporting(figures, part_of(progress, 0, 2))]
    template = resources.files("eisbreaker").joinpath("resources/report.typ").read_bytes()
    try:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for number, picture in enumerate(pictures):
                (folder / f"{number}.svg").write_bytes(picture)
            text = json.dumps(content, ensure_ascii=False)
            (folder / "report.json").write_text(text, encoding="utf-8", errors="replace")
            (folder / "report.typ").write_bytes(template)
            return bytes(typst.compile(str(folder / "report.typ"), font_paths=fonts()))
    except OSError as error:
        raise InputError(f"The report cannot be prepared: {error.strerror}.") from None


def _picture(block: Figure | Drawing) -> bytes:
    if isinstance(block, Drawing):
        return draw_schematic(block.circuit).svg.encode()
    return drawn(block.columns, block.width_mm, block.height_mm)


def _encoded(block: Block, figures: list[Figure | Drawing]) -> dict[str, Any]:
    """Adds the block's pictures to `figures`, and refers to them by their place there."""
    match block:
        case Text(text, kind):
            return {"kind": kind, "text": text}
        case FactList(facts):
            return {"kind": "facts", "facts": facts}
        case Beside(left, right, share):
            parts = [_encoded(part, figures) for part in (left, right)]
            return {"kind": "beside", "parts": parts, "share": share}
        case Table():
            return _encoded_table(block)
    figures.append(block)
    picture = "drawing" if isinstance(block, Drawing) else "figure"
    return {"kind": picture, "file": f"{len(figures) - 1}.svg"}


def _encoded_table(table: Table) -> dict[str, Any]:
    texts = table.texts()
    filled = [k for k in range(len(table.columns)) if any(row[k] for row in texts)]
    rows = [
        {
            "cells": [row[k] for k in filled],
            "swatch": table.swatches.get(number),
            "doubtful": number in table.doubtful,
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
