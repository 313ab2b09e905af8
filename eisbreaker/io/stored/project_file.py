"""The .eisb file: a ZIP archive of one JSON text and one array of numbers."""

import hashlib
import io
import json
import shutil
import zipfile
import zlib
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path

from pydantic import ValidationError

from eisbreaker.io.disk.files import MEGABYTE, is_same, read_bytes, write_bytes
from eisbreaker.io.disk.sharing import patiently
from eisbreaker.io.stored.project_packing import Packer, Unpacker
from eisbreaker.io.stored.project_schema import FORMAT, VERSION, StoredProject, migrated
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, no_progress, part_of, reporting
from eisbreaker.models.base.validated import explained
from eisbreaker.models.study.project.project import Project

SUFFIX = ".eisb"
MAX_PROJECT_BYTES = 2000 * MEGABYTE
_TEXT, _NUMBERS = "project.json", "arrays.f64"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, ValueError, OSError)


@dataclass(frozen=True)
class Origin:
    """The file that a project was opened from or last saved to, as it was then."""

    path: Path
    sha256: str


class ChangedOnDiskError(InputError):
    """Saving would drop what another program has saved in the meantime."""


def save_project(
    project: Project, path: Path, origin: Origin | None = None
) -> tuple[Origin, Path | None]:
    """Replaces only the origin, and only if it is unchanged. Any other file is kept as a backup.

    Returns the new origin, and that backup.
    """
    content, backups = packed(project), []

    def guard(old: Path) -> None:
        if origin is None or not is_same(old, origin.path):
            backups.append(_backed_up(old))
        elif _sha256(patiently(old.read_bytes)) != origin.sha256:
            raise ChangedOnDiskError(
                f"{path.name} was not saved: another window or program has changed it since it "
                "was opened here."
            )

    try:
        write_bytes(path, content, project.source_files, guard)
    except InputError:
        # The old file is still in its place.
        for backup in backups:
            backup.unlink(missing_ok=True)
        raise
    return Origin(path, _sha256(content)), next(iter(backups), None)


def backup_sentence(path: Path, backup: Path) -> str:
    return f"The earlier {path.name} is kept as {backup.name}."


def _backed_up(old: Path) -> Path:
    """An earlier backup is never replaced."""
    names = (f"{old.stem}.backup-{number}{old.suffix}" for number in count(1))
    backup = next(path for path in map(old.with_name, names) if not path.exists())
    try:
        patiently(lambda: shutil.copyfile(old, backup))
    except OSError:
        backup.unlink(missing_ok=True)
        raise
    return backup


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def packed(project: Project, progress: Progress = no_progress) -> bytes:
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
    return stream.getvalue()


def _as_json(stored: StoredProject, progress: Progress) -> str:
    """A spectrum a line: easier to read, and the window keeps running between the calls."""
    dumps = partial(json.dumps, default=sorted, allow_nan=False)
    spectra = ",\n".join(
        dumps(spectrum.model_dump()) for spectrum in reporting(stored.spectra, progress)
    )
    rest = dumps(stored.model_dump(exclude={"spectra"}, by_alias=True))
    return f'{rest[:-1]}, "spectra": [\n{spectra}\n]}}'


def load_project(path: Path) -> Project:
    return open_project(path)[0]


def open_project(path: Path) -> tuple[Project, Origin]:
    """For a project that may be saved again. Never changes the file."""
    data = read_bytes(path, MAX_PROJECT_BYTES)
    return _unpacked(data), Origin(path, _sha256(data))


def _unpacked(data: bytes) -> Project:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_PROJECT_BYTES:
                raise InputError("The project unpacks to more than the limit of 2,000 MB.")
            # Each call of the hook lets the window's thread run.
            content = json.loads(archive.read(_TEXT), object_hook=lambda each: each)
            numbers = archive.read(_NUMBERS)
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
