"""Reading and writing whole files safely."""

import os
import shutil
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from eisbreaker.models.base.errors import InputError

MEGABYTE = 1 << 20


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError("This is a folder, not a file.")
        if (size := path.stat().st_size) > limit:
            raise InputError(
                f"The file has {size / MEGABYTE:,.0f} MB, past the limit of {limit // MEGABYTE} MB."
            )
        if not path.is_file():
            raise InputError("This is not an ordinary file.")
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError("There is no such file.") from None
    except OSError as error:
        raise InputError(f"The file cannot be read: {_cause(error)}.") from None


def write_bytes(path: Path, content: bytes, protected: Iterable[str] = ()) -> None:
    """Writes all or nothing: a kill or a full disk leaves the previous file as it was.

    `protected` names source files, which must never be written over.
    """
    if path.exists() and any(_is_same(path, source) for source in set(protected)):
        raise InputError(f"{path.name} is a source of this work: choose another name.")
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {_cause(error)}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _is_same(path: Path, other: str) -> bool:
    try:
        return path.samefile(other)
    except (OSError, ValueError):
        return False


def _cause(error: OSError) -> str:
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "its folder does not exist"
    if isinstance(error, PermissionError):
        return "it is protected, or open in another program"
    return (error.strerror or "the system refused").lower()
