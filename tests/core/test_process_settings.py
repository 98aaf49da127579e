"""Instar leaves a script's process as it found it, and makes files that other programs take."""

import gc
import os
import subprocess
import sys
import zipfile
from datetime import UTC, datetime
from pathlib import Path

import pytest
from docx import Document

import instar
import lab_sheets as lab
from cohorts import analysis_of, random_cohort
from instar.writing.workbooks import Sheet, workbook_bytes

FROM_THREADS = """
import gc, logging, sys, warnings
from concurrent.futures import ThreadPoolExecutor
import matplotlib, numpy, scipy.special, threadpoolctl
threadpoolctl.threadpool_limits(2)

def state():
    levels = [logging.getLogger(name).level for name in ("fontTools", "matplotlib.font_manager")]
    threads = {pool["filepath"]: pool["num_threads"] for pool in threadpoolctl.threadpool_info()}
    return levels, threads, gc.get_threshold(), gc.isenabled(), matplotlib.rcParams["pdf.fonttype"]

before = state()
import instar

def work(number):
    analysis = instar.analyze(sys.argv[1], resamples=500 * (1 + number % 3))
    instar.figure(analysis, "s_xj").savefig(f"{sys.argv[1]}{number}.pdf")

with ThreadPoolExecutor(4) as pool:
    list(pool.map(work, range(8)))
assert state() == before, (state(), before)
"""


def test_calls_from_several_threads_change_nothing_for_good_and_embed_truetype(tmp_path):
    path = lab.write_csv(tmp_path / "a.csv", lab.one_table(random_cohort(1, 60)))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-c", FROM_THREADS, path], env=environment, check=True)
    content = (tmp_path / "a.csv0.pdf").read_bytes()
    assert b"/FontFile2" in content and b"/Type3" not in content


def test_the_word_report_is_of_today_and_of_a_modern_word(tmp_path):
    instar.export(analysis_of(random_cohort(1), resamples=0), tmp_path, figure_formats=())
    assert (datetime.now(UTC) - Document(tmp_path / "report.docx").core_properties.created).days == 0
    with zipfile.ZipFile(tmp_path / "report.docx") as report:
        assert b'office/word" w:val="15"' in report.read("word/settings.xml")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="Only Linux has a device that is always full.")
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")  # of openpyxl's open sheet
def test_a_workbook_that_meets_a_full_disk_says_so(tmp_path, monkeypatch):
    (full := tmp_path / "full").symlink_to("/dev/full")
    monkeypatch.setattr("openpyxl.worksheet._writer.create_temporary_file", lambda: str(full))
    with pytest.raises(instar.InputError, match="is full"):
        workbook_bytes([Sheet("A", [["text"] * 20] * 2_000)])
    gc.collect()


def test_a_file_opens_from_a_drive_whose_links_cannot_be_followed(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(1, "Incorrect function")

    path = lab.write_csv(tmp_path / "a.csv", lab.one_table(random_cohort(1)))
    with monkeypatch.context() as patch:
        patch.setattr(Path, "resolve", refuse)
        study = instar.read(path)
    assert study.sources[0].path == str(path)
