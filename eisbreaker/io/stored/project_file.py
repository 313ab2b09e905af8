"""The .eisb file: a ZIP archive of one JSON text and one array of numbers."""

import io
import json
import zipfile
import zlib
from functools import partial
from pathlib import Path

from pydantic import ValidationError

from eisbreaker.io.files import MEGABYTE, read_bytes, write_bytes
from eisbreaker.io.stored.project_migration import migrated
from eisbreaker.io.stored.project_packing import Packer, Unpacker
from eisbreaker.io.stored.project_schema import FORMAT, VERSION, StoredProject
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, no_progress, part_of, reporting
from eisbreaker.models.base.validated import explained
from eisbreaker.models.study.project import Project

SUFFIX = ".eisb"
MAX_PROJECT_BYTES = 2000 * MEGABYTE
_TEXT, _NUMBERS = "project.json", "arrays.f64"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, ValueError, OSError)


def save_project(project: Project, path: Path, progress: Progress = no_progress) -> None:
    packer, stream = Packer(project, part_of(progress, 0, 2)), io.BytesIO()
    text = _as_json(packer.stored, part_of(progress, 1, 2))
    if len(text) + len(packer.numbers) > MAX_PROJECT_BYTES:
        raise InputError(
            "The project is too large to be opened again: remove some long logs first."
        )
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_TEXT, text)
        # Measured numbers hardly compress.
        archive.writestr(_NUMBERS, packer.numbers, zipfile.ZIP_STORED)
    write_bytes(path, stream.getvalue(), project.source_files)


def _as_json(stored: StoredProject, progress: Progress) -> str:
    """A spectrum a line: easier to read, and the window keeps running between the calls."""
    dumps = partial(json.dumps, default=sorted, allow_nan=False)
    spectra = ",\n".join(
        dumps(spectrum.model_dump()) for spectrum in reporting(stored.spectra, progress)
    )
    return f'{dumps(stored.model_dump(exclude={"spectra"}))[:-1]}, "spectra": [\n{spectra}\n]}}'


def load_project(path: Path) -> Project:
    """Never changes the file."""
    try:
        with zipfile.ZipFile(io.BytesIO(read_bytes(path, MAX_PROJECT_BYTES))) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_PROJECT_BYTES:
                raise InputError("The project unpacks to more than the limit of 2,000 MB.")
            content, numbers = json.loads(archive.read(_TEXT)), archive.read(_NUMBERS)
    except InputError:
        raise
    except _DAMAGE:
        raise InputError("The file is damaged, or is not an eisbreaker project.") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("The file is not an eisbreaker project.")
    if isinstance(version := content.get("version"), int) and version > VERSION:
        raise InputError(
            f"The project is from a newer eisbreaker (format {version}; this one reads up to "
            f"{VERSION}): update the program to open it."
        )
    try:
        return Unpacker(StoredProject.model_validate(migrated(content)), numbers).project
    except ValidationError as error:
        raise InputError(f"The project is damaged: {explained(error)}") from None
    except (ValueError, IndexError) as error:
        raise InputError(f"The project is damaged: {str(error).rstrip('.')}.") from None
