"""The lab's name and logo, which are set once for all reports made on this computer."""

import base64
import io
import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from eisbreaker.io.disk.files import MEGABYTE, cause_of, read_bytes, write_bytes
from eisbreaker.io.disk.paths import data_folder
from eisbreaker.models.base.errors import InputError

_LONGEST_NAME = 120
# 600 dpi at the size that a logo has on the page.
_LOGO_PIXELS = (1100, 240)


@dataclass(frozen=True)
class Letterhead:
    lab: str = ""
    # As PNG. A copy is kept, so the user's file may move.
    logo: bytes = b""


def _file() -> Path:
    return data_folder() / "letterhead.json"


def stored_letterhead() -> Letterhead:
    """A damaged one must not cost a report."""
    with suppress(ValueError, KeyError, TypeError, InputError):
        fields = json.loads(read_bytes(_file(), 4 * MEGABYTE))
        logo = base64.b64decode(fields["logo"])
        return Letterhead(str(fields["lab"]), logo and _as_png(logo))
    return Letterhead()


def store_letterhead(letterhead: Letterhead) -> None:
    if len(lab := " ".join(letterhead.lab.split())) > _LONGEST_NAME:
        raise InputError(f"The lab's name has room for {_LONGEST_NAME} letters, not {len(lab)}.")
    try:
        data_folder().mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{data_folder()} cannot be made: {cause_of(error)}.") from None
    fields = {"lab": lab, "logo": base64.b64encode(letterhead.logo).decode()}
    write_bytes(_file(), json.dumps(fields).encode())


def logo_from(path: Path) -> bytes:
    try:
        return _as_png(read_bytes(path, 30 * MEGABYTE))
    except InputError as error:
        raise InputError(f"{path.name} cannot be the logo. {error}") from None


def change_letterhead(lab: str | None, logo: Path | None, clear: bool = False) -> Letterhead:
    """What is not given stays, unless it is cleared."""
    kept = Letterhead() if clear else stored_letterhead()
    if clear or lab is not None or logo is not None:
        name = kept.lab if lab is None else lab
        store_letterhead(Letterhead(name, logo_from(logo) if logo else kept.logo))
    return stored_letterhead()


def _as_png(content: bytes) -> bytes:
    from PIL import Image, ImageOps

    stream = io.BytesIO()
    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "GIF", "BMP")) as image:
            picture = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise InputError("It is not a whole PNG, JPEG, GIF or BMP picture.") from None
    picture.thumbnail(_LOGO_PIXELS)
    picture.save(stream, "png")
    return stream.getvalue()
