"""The Word and PDF reports, and their Methods."""

import hashlib
import zipfile
from datetime import UTC, datetime

import pytest
from docx import Document

import instar
from cohorts import analysis_of, random_cohort
from exported import methods_of, pdf_text, word_text
from instar.reporting.contents import Contents
from instar.reporting.export import report_bytes
from instar.reporting.report.outline import PARTS


@pytest.mark.parametrize(("file_format", "text_of"), [("docx", word_text), ("pdf", pdf_text)])
def test_the_report_says_what_was_run(ladybird_file, file_format, text_of):
    analysis = instar.analyze(ladybird_file, resamples=500, seed=42, eggs="hatched", test="t", holm=True)
    left_out = PARTS.keys() - {"methods", "population", "s_xj", "checks", "source"}
    text = text_of(report_bytes(Contents(analysis), file_format, left_out))
    digest = hashlib.sha256(ladybird_file.read_bytes()).hexdigest()
    for part in (
        "500 resamples",
        "seed 42",
        "hatched",
        "Holm",
        "Table 1.",
        "Figure 1.",
        "Chi H",
        "simulated",
        digest,
    ):
        assert part in text
    assert f"{analysis[0]['r'].value:.4f} ± " in text
    assert "Table 2." not in text and "Figure 2." not in text


def test_the_word_report_is_of_today_and_of_a_modern_word(tmp_path):
    instar.export(analysis_of(random_cohort(1), resamples=0), tmp_path, figure_formats=())
    assert (datetime.now(UTC) - Document(tmp_path / "report.docx").core_properties.created).days == 0
    with zipfile.ZipFile(tmp_path / "report.docx") as report:
        assert b'office/word" w:val="15"' in report.read("word/settings.xml")


def test_methods_names_the_comparisons_that_the_report_holds():
    analysis = analysis_of(random_cohort(1), random_cohort(2, name="B"), resamples=50)
    assert "Treatments were compared" in methods_of(analysis, ("stages", "sexes"))
    assert "Treatments, stages and sexes were compared" in methods_of(analysis)
    assert ["Student's t" in methods_of(analysis, sides=sides) for sides in ((), ("eggs",))] == [False, True]
