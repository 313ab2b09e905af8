"""Files that other programs share, and what differs on Windows."""

import errno
import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

from eisbreaker.io.disk import sharing
from eisbreaker.io.disk.files import MEGABYTE, read_bytes, write_bytes
from eisbreaker.io.disk.paths import extended, windows_objection
from eisbreaker.io.readers.choosing import files_in
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import Source

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
NO_SHARING, SHARED_READING = 0, 1


@contextmanager
def held(path, share, seconds=None):
    """Open for writing as Excel, a virus scanner or a potentiostat's program has it."""
    import _winapi

    access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
    handle = _winapi.CreateFile(str(path), access, share, 0, _winapi.OPEN_EXISTING, 0, 0)
    release = threading.Timer(seconds or 0, _winapi.CloseHandle, [handle])
    if seconds:
        release.start()
    yield
    release.join() if seconds else _winapi.CloseHandle(handle)


@pytest.fixture
def file(tmp_path):
    (tmp_path / "file.csv").write_bytes(b"before")
    return tmp_path / "file.csv"


def test_a_draft_is_left_to_its_living_writer_and_removed_after_a_kill(file, monkeypatch):
    script = (
        "import os, sys, time, pathlib; from eisbreaker.io.disk.files import write_bytes\n"
        "os.fsync = lambda _: (print('writing', flush=True), time.sleep(300))\n"
        "write_bytes(pathlib.Path(sys.argv[1]), b'never')"
    )
    with subprocess.Popen([sys.executable, "-c", script, file], stdout=subprocess.PIPE) as writer:
        try:
            assert writer.stdout.readline().strip() == b"writing"
            with monkeypatch.context() as patch, pytest.raises(InputError, match="still writing"):
                patch.setattr(sharing, "_TURN_S", 0.1)
                write_bytes(file, b"too early")
        finally:
            writer.kill()
    assert file.read_bytes() == b"before" and len(list(file.parent.glob(".*.part"))) == 1
    (file.parent / "download.part").touch()
    write_bytes(file.with_name("other.csv"), b"after")
    assert {p.name for p in file.parent.iterdir()} == {"file.csv", "other.csv", "download.part"}


def test_a_share_with_no_locks_and_no_flush_is_written(file, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOTSUP, "Operation not supported")

    def open_and_fail(lock, *_):
        Path(lock.lock_file).touch()
        unsupported()

    monkeypatch.setattr(sharing.FileLock, "acquire", open_and_fail)
    monkeypatch.setattr(os, "fsync", unsupported)
    write_bytes(file, b"after")
    assert [path.read_bytes() for path in file.parent.iterdir()] == [b"after"]


def test_a_lock_is_seen_while_it_is_held_and_leaves_no_file(tmp_path):
    lock = sharing.lock_on(tmp_path / "copy.lock")
    taker = threading.Thread(target=lambda: (lock.acquire(0), lock.acquire(0)))
    taker.start()
    taker.join()
    assert sharing.is_held(tmp_path / "copy.lock")
    sharing.let_go(lock)
    assert not sharing.is_held(tmp_path / "copy.lock") and not list(tmp_path.iterdir())


def test_a_mistyped_folder_is_not_made(tmp_path):
    with pytest.raises(InputError, match="its folder does not exist"):
        write_bytes(tmp_path / "reprots" / "file.csv", b"")
    assert not list(tmp_path.iterdir())


def test_a_file_just_over_the_limit_is_not_said_to_be_at_it(file):
    file.write_bytes(bytes(MEGABYTE + 1))
    with pytest.raises(InputError, match="has 2 MB, past the limit of 1 MB"):
        read_bytes(file, MEGABYTE)
    assert len(read_bytes(file, MEGABYTE + 1)) == MEGABYTE + 1


def test_a_long_path_that_is_not_ascii(tmp_path):
    folder = tmp_path.joinpath(*["Messung Zürich 電池 " * 3 + "Ω"] * 6)
    Path(extended(str(folder)) if sys.platform == "win32" else folder).mkdir(parents=True)
    for content in (b"first", b"second"):
        write_bytes(folder / "r.csv", content)
        assert read_bytes(folder / "r.csv", MEGABYTE) == content
    assert files_in([tmp_path]) == files_in([folder]) == [folder / "r.csv"]
    with pytest.raises(InputError, match="is a source"):
        write_bytes(folder / "r.csv", b"", [str(folder / "r.csv")])


def test_the_long_form_of_a_drive_and_of_a_share():
    assert extended(r"C:\lab\a.csv") == r"\\?\C:\lab\a.csv" == extended(r"\\?\C:\lab\a.csv")
    assert extended(r"\\server\lab\a.csv") == r"\\?\UNC\server\lab\a.csv"


def test_the_names_that_windows_refuses():
    refused = ["CON.pdf", "nul", "aux .csv", "Com1.old.eisb", "12:30.pdf", "why?.csv"]
    assert all(map(windows_objection, refused))
    assert not any(map(windows_objection, ["CONTROL.pdf", "COM10.csv", "a.con", "Ω [1].xlsx"]))


def test_a_backslash_is_a_letter_of_a_name_except_on_windows():
    assert Source("lab/a\\b.csv", location="/home/lab/a\\b.csv").name == "a\\b.csv"
    assert Source("lab\\b.csv", location="C:\\lab\\b.csv").name == "b.csv"


@on_windows
@pytest.mark.parametrize("name", ["NUL.csv", "file.csv:30.csv"])
def test_nothing_is_written_to_a_device_or_a_side_stream(file, name):
    with pytest.raises(InputError, match="Windows"):
        write_bytes(file.parent / name, b"lost")


@on_windows
def test_a_file_that_is_held_for_a_moment_is_waited_for(file):
    with held(file, NO_SHARING, seconds=0.3):
        write_bytes(file, b"after")
    with held(file, NO_SHARING, seconds=0.3):
        assert read_bytes(file, MEGABYTE) == b"after"


@on_windows
def test_a_file_that_stays_open_is_read_but_not_replaced(file, monkeypatch):
    monkeypatch.setattr(sharing, "_MOMENT_S", 0.1)
    with held(file, SHARED_READING):
        assert read_bytes(file, MEGABYTE) == b"before"
        with pytest.raises(InputError, match="open in another program"):
            write_bytes(file, b"after")
    with held(file, NO_SHARING), pytest.raises(InputError, match="open in another program"):
        read_bytes(file, MEGABYTE)
    assert [path.read_bytes() for path in file.parent.iterdir()] == [b"before"]
