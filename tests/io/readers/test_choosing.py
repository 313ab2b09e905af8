from pathlib import Path

import pytest

from eisbreaker.io.readers.choosing import files_in

FILES = (
    *("c10.mpt", "c2.mpt", "c2.mpr", "c3.mpr", "c[2]_a.csv", "c2_a.csv"),
    *("day1/x.csv", "day2/x.csv", "day2/late/x.csv"),
    *("report.pdf", ".hidden", "day1/Thumbs.db", "day1/~$x.csv", "day1/__MACOSX/x.csv"),
)


@pytest.mark.parametrize(
    ("given", "found"),
    [
        (".", "c2.mpt c2_a.csv c3.mpr c10.mpt c[2]_a.csv day1/x.csv day2/late/x.csv day2/x.csv"),
        ("c[2]*.csv", "c[2]_a.csv"),
        ("c[23].mp?", "c2.mpr c2.mpt c3.mpr"),
        ("day*/*.csv", "day1/x.csv day2/x.csv"),
        ("day1/*", "day1/x.csv"),
        ("**/x.csv", "day1/x.csv day2/late/x.csv day2/x.csv"),
        ("night*/x.csv", "night*/x.csv"),
    ],
)
def test_folders_and_wildcards_give_measurements_in_natural_order(
    given, found, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    for file in map(Path, FILES):
        file.parent.mkdir(exist_ok=True)
        file.touch()
    assert [file.as_posix() for file in files_in([Path(given)])] == found.split()
