"""Data beyond the limits are refused with a message that names the limit."""

import pytest

import lab_sheets as lab
from instar import limits
from reported import errors_of


@pytest.mark.parametrize(
    ("rows", "limit"),
    [
        ([["ID", "Egg", "Larva", "Adult"], *([n, 2, 3, 4] for n in range(5_001))], "5,000"),
        ([["ID", "Egg", "Larva", "Adult"], [1, 2, 3, 4_000]], "4,000"),
        ([["ID", *(f"L{n}" for n in range(1, 32)), "Adult"], [1] * 33], "30"),
        ([["Treatment", "ID", "Egg", "Larva", "Adult"], *([f"T{n}", 1, 2, 3, 4] for n in range(201))], "200"),
    ],
)
def test_limits(tmp_path, rows, limit):
    assert limit in errors_of(lab.write_csv(tmp_path / "a.csv", rows))[0].cause


def test_limits_of_file_size(tmp_path, book, monkeypatch):
    with (tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    assert "50 MB" in errors_of(tmp_path / "large.csv")[0].cause
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000)
    assert "unpack" in errors_of(book())[0].cause
