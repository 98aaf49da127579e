"""Workbooks are written with valid sheet names, or fail with a message."""

import gc
from pathlib import Path

import pytest
from openpyxl import load_workbook

import instar
from instar.writing.workbooks import Sheet, workbook_bytes


def test_sheet_names_are_cut_by_utf_16_units(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(workbook_bytes([Sheet("🐞" * 30, [["a"]])] * 2))
    assert load_workbook(tmp_path / "a.xlsx").sheetnames == ["🐞" * 15, "🐞" * 12 + " (2)"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="Only Linux has a device that is always full.")
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")  # of openpyxl's open sheet
def test_a_workbook_that_meets_a_full_disk_says_so(tmp_path, monkeypatch):
    (full := tmp_path / "full").symlink_to("/dev/full")
    monkeypatch.setattr("openpyxl.worksheet._writer.create_temporary_file", lambda: str(full))
    with pytest.raises(instar.InputError, match="is full"):
        workbook_bytes([Sheet("A", [["text"] * 20] * 2_000)])
    gc.collect()
