"""Exports never destroy or mix."""

import json
import os
import sys
import time
from functools import partial
from pathlib import Path

import pytest
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from openpyxl import load_workbook

import instar
import lab_sheets as lab
from cohorts import analysis_of, random_cohort
from instar.options.figure_style import Style
from instar.problems import Cancelled
from instar.reporting.contents import Contents
from instar.reporting.export import save_figure
from instar.reporting.printing import fonts
from instar.reporting.printing.output import figure_bytes
from instar.worker_processes import WorkerPool
from instar.writing.folders import RECORD, staged
from instar.writing.workbooks import Sheet, workbook_bytes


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


@pytest.fixture(scope="module")
def figure():
    return next(Contents(analysis_of(random_cohort(1, name="Diet Q"), resamples=0)).figures()).content


def test_a_figures_numbers_overwrite_nothing(tmp_path, figure):
    (tmp_path / "x numbers.csv").write_text("mine")
    assert save_figure(figure, Style(), tmp_path / "x.svg").name == "x numbers (2).csv"
    assert (tmp_path / "x numbers.csv").read_text() == "mine"


def test_a_figure_of_one_treatment_names_it(figure):
    assert b"Diet Q" in figure_bytes(figure, Style(), "svg")
    assert b"Diet Q" not in figure_bytes(figure, Style(named=False), "svg")


def test_very_long_names_do_not_stop_an_export(tmp_path):
    names = [f"{'Tetranychus urticae on a long-named host 🌱 ' * 12}{number}" for number in range(3)]
    instar.export(
        analysis_of(*(random_cohort(1, name=name) for name in names), resamples=50), tmp_path, dpi=50
    )
    assert len(list(tmp_path.glob("figures/s_xj*.pdf"))) == 4


def test_sheet_names_are_cut_by_utf_16_units(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(workbook_bytes([Sheet("🐞" * 30, [["a"]])] * 2))
    assert load_workbook(tmp_path / "a.xlsx").sheetnames == ["🐞" * 15, "🐞" * 12 + " (2)"]


def test_a_helper_draws_the_same_bytes_in_another_process(figure):
    drawing = partial(figure_bytes, figure, Style(), "pdf")
    with WorkerPool([os.getpid, drawing], 1) as helpers:
        process, content = (helpers.result(index, lambda: None, helping=False) for index in (0, 1))
    assert process != os.getpid() and content == drawing()


def test_a_task_that_fails_in_a_helper_raises_its_error_here():
    with WorkerPool([partial(int, "x")], 1) as helpers, pytest.raises(ValueError, match="invalid literal"):
        helpers.result(0, lambda: None, helping=False)


def test_a_helper_is_ended_when_its_work_is_cancelled():
    def cancel():
        raise Cancelled

    with pytest.raises(Cancelled), WorkerPool([partial(time.sleep, 3_600)], 1) as helpers:
        helpers.result(0, cancel, helping=False)
    assert [process.poll() is not None for process in helpers._processes] == [True]


@pytest.mark.skipif(sys.platform != "win32", reason="Only Windows locks files so.")
def test_a_workbook_that_excel_holds_open_is_read(tmp_path):
    import _winapi

    path = lab.write_csv(tmp_path / "a.csv", lab.one_table(random_cohort(1)))
    read_write_delete = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE | 0x10000
    handle = _winapi.CreateFile(str(path), read_write_delete, 1, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        with pytest.raises(PermissionError):
            path.read_bytes()
        assert len(instar.read(path).cohorts[0].individuals) == 24
    finally:
        _winapi.CloseHandle(handle)


def test_a_font_that_was_installed_later_is_found_and_remembered(tmp_path, monkeypatch):
    font = TTFont(font_manager.findfont("DejaVu Sans"))
    for name in font["name"].names:
        name.string = "Latecomer" if name.nameID in (1, 4, 6, 16) else name.string
    font.save(tmp_path / "late.ttf")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "late.ttf")])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    monkeypatch.setattr(fonts, "_list_file", lambda: tmp_path / "list.json")
    assert "Latecomer" in fonts.installed_fonts.__wrapped__()
    assert "Latecomer" in (tmp_path / "list.json").read_text()
