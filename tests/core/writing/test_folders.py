"""Exports never destroy or mix."""

import json
import os
from pathlib import Path

import pytest

import instar
from instar.writing.folders import RECORD, staged


def export(folder, files):
    with staged(folder) as staging:
        for name, text in files.items():
            (staging.path / name).parent.mkdir(exist_ok=True)
            (staging.path / name).write_text(text)
    return staging.notes


def held(folder):
    files = (one for one in folder.rglob("*") if one.is_file() and one.name != RECORD)
    return {one.relative_to(folder).as_posix(): one.read_text() for one in files}


def test_a_second_export_removes_the_first_ones_files_and_no_others(tmp_path):
    export(tmp_path, {"report.docx": "1", "figures/a.pdf": "1", "figures/b.pdf": "1", "figures/c.pdf": "1"})
    for name in ("figures/b.pdf", "figures/c.pdf", "notes.txt"):
        (tmp_path / name).write_text("mine")
    notes = export(tmp_path, {"report.docx": "2", "figures/c.pdf": "2"})
    mine = dict.fromkeys(("figures/b.pdf", "figures/c (set aside).pdf", "notes.txt"), "mine")
    assert held(tmp_path) == {"report.docx": "2", "figures/c.pdf": "2"} | mine
    assert len(notes) == 1 and "figures/c (set aside).pdf" in notes[0]


@pytest.mark.parametrize(
    "record", [None, "not JSON", json.dumps({"files": {"../outside.txt": "0", "report.docx": ""}})]
)
def test_files_that_no_record_vouches_for_are_set_aside(tmp_path, record):
    for name in ("report.docx", "report (set aside).docx", "figures"):
        (tmp_path / name).write_text(f"my {name}")
    if record:
        (tmp_path / RECORD).write_text(record)
    assert len(export(tmp_path, {"report.docx": "new", "figures/a.pdf": "new"})) == 2
    assert held(tmp_path) == {
        "report.docx": "new",
        "figures/a.pdf": "new",
        "report (set aside).docx": "my report (set aside).docx",
        "report (set aside 2).docx": "my report.docx",
        "figures (set aside)": "my figures",
    }


def lock(monkeypatch, is_locked):
    move = Path.replace

    def refusing(origin, destination):
        if is_locked(origin, destination):
            raise PermissionError(13, "Locked", str(origin), None, str(destination))
        return move(origin, destination)

    monkeypatch.setattr(Path, "replace", refusing)


def test_a_locked_file_is_named_and_nothing_changes(tmp_path, monkeypatch):
    export(tmp_path, old := {"report.docx": "old", "results.xlsx": "old"})
    lock(monkeypatch, lambda origin, _: origin == tmp_path / "results.xlsx")
    with pytest.raises(instar.InputError, match=r"^results\.xlsx: .* Nothing was changed"):
        export(tmp_path, dict.fromkeys(old, "new"))
    assert held(tmp_path) == old


def test_files_that_cannot_be_put_back_are_kept_in_view(tmp_path, monkeypatch):
    export(tmp_path, old := {"report.docx": "old report", "results.xlsx": "old results"})
    lock(
        monkeypatch, lambda origin, to: origin == tmp_path / "results.xlsx" or to == tmp_path / "report.docx"
    )
    with pytest.raises(
        instar.InputError, match=r"report\.docx could not be put back.*Earlier export"
    ) as raised:
        export(tmp_path, dict.fromkeys(old, "new"))
    assert "Nothing was changed" not in str(raised.value)
    assert held(tmp_path) == {
        "results.xlsx": "old results",
        "Earlier export (rescued)/report.docx": "old report",
    }


def test_scratch_that_a_kill_left_is_cleared_but_not_that_of_a_running_export(tmp_path):
    for name in (".instar-0123abcd/new/a.pdf", ".instar-0123abcd/old/b.pdf", ".instar-ffffffff/new/c.pdf"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text("left")
    for path in (killed := tmp_path / ".instar-0123abcd", *killed.rglob("*")):
        os.utime(path, (1e9, 1e9))
    export(tmp_path, {"report.docx": "new"})
    assert set(held(tmp_path)) == {
        "report.docx",
        "Earlier export (rescued)/b.pdf",
        ".instar-ffffffff/new/c.pdf",
    }
