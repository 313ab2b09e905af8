"""Reading and writing whole files safely."""

import errno
import math
import os
import shutil
import uuid
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from eisbreaker.io.disk.paths import check_name, reachable
from eisbreaker.io.disk.sharing import patiently, sole_writer
from eisbreaker.models.base.errors import InputError

MEGABYTE = 1 << 20
_DRAFTS = f".{'[0-9a-f]' * 12}.part"
# Windows' codes for a server, a share or a connection that is not there.
_NO_NETWORK = {51, 53, 59, 64, 67, 1222, 1231}


def read_bytes(path: Path, limit: int) -> bytes:
    path = reachable(path)
    try:
        if path.is_dir():
            raise InputError("This is a folder, not a file.")
        if (size := path.stat().st_size) > limit:
            raise InputError(
                f"The file has {math.ceil(size / MEGABYTE):,} MB, past the limit of "
                f"{limit // MEGABYTE:,} MB."
            )
        if not path.is_file():
            raise InputError("This is not an ordinary file.")
        return patiently(path.read_bytes)
    except OSError as error:
        if isinstance(error, FileNotFoundError) and not _is_offline(error):
            raise InputError("There is no such file.") from None
        raise InputError(f"The file cannot be read: {cause_of(error)}.") from None


def write_bytes(
    path: Path,
    content: bytes,
    protected: Iterable[str] = (),
    before_replacing: Callable[[Path], None] = lambda _: None,
) -> None:
    """Writes all or nothing: a kill or a full disk leaves the previous file as it was.

    `protected` names source files, which must never be written over. `before_replacing` gets the
    file that is about to go, while no other process of this program can write it.
    """
    check_name(path)
    try:
        check_not_a_source(path, protected)
        # Resolving fails on some Windows drives, so it is kept for the links that need it.
        target = reachable(path.resolve() if reachable(path).is_symlink() else path)
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError
        with sole_writer(target.parent) as alone:
            # With no other writer at work, a draft is what a kill left behind.
            for abandoned in target.parent.glob(_DRAFTS) if alone else ():
                with suppress(OSError):
                    abandoned.unlink()
            _replace(target, content, before_replacing)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {cause_of(error)}.") from None


def _replace(target: Path, content: bytes, before_replacing: Callable[[Path], None]) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            _flush_to_disk(stream.fileno())
        if target.exists():
            before_replacing(target)
            with suppress(OSError):
                shutil.copymode(target, draft)
        patiently(lambda: draft.replace(target))
    finally:
        with suppress(OSError):
            draft.unlink()


def _flush_to_disk(descriptor: int) -> None:
    try:
        os.fsync(descriptor)
    except OSError as error:
        # Some network shares take the data but have no such call.
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise


def check_not_a_source(path: Path, sources: Iterable[str]) -> None:
    if is_file(path) and any(is_same(path, Path(source)) for source in set(sources)):
        raise InputError(f"{path.name} is a source of this work: choose another name.")


def is_file(path: Path) -> bool:
    try:
        return reachable(path).is_file()
    except OSError:
        return False


def is_same(path: Path, other: Path) -> bool:
    """False too where either does not exist."""
    try:
        first, second = reachable(path).stat(), reachable(other).stat()
    except (OSError, ValueError):
        return False
    # Some network shares and cloud drives give all their files the number 0.
    if not first.st_ino:
        return _spelling(path) == _spelling(other)
    return os.path.samestat(first, second)


def _spelling(path: Path) -> str:
    return os.path.normcase(os.path.normpath(reachable(path).absolute()))


def _is_offline(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _NO_NETWORK


def cause_of(error: OSError) -> str:
    if _is_offline(error):
        return "its network folder cannot be reached"
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "its folder does not exist"
    if isinstance(error, PermissionError):
        return "it is protected, or open in another program"
    return (error.strerror or "the system refused").lower().rstrip(".")
