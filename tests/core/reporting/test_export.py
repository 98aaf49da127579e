"""What an export writes, whatever the names, and what it leaves alone."""

import csv
from dataclasses import replace

import pytest
from openpyxl import load_workbook

import instar
from cohorts import analysis_of, random_cohort
from exported import figure_of, pdf_text, word_text
from instar.options.export import ExportOptions
from instar.options.figure_style import Style
from instar.problems import Cancelled
from instar.reporting.contents import Contents
from instar.reporting.export import export_all, save_figure
from instar.reporting.printing.output import figure_bytes
from instar.reporting.report.outline import PARTS

ODD_NAMES = ("=1+1", "25/30 °C", "25:30 °C", "<b>", "$x$")


@pytest.fixture(scope="module")
def odd():
    cohorts = (
        replace(random_cohort(seed, name=name), stages=("=A1", "$L_1$", "<i>"))
        for seed, name in enumerate(ODD_NAMES)
    )
    return analysis_of(*cohorts, resamples=50)


def test_users_names_stay_as_typed(odd, tmp_path):
    left_out = tuple(PARTS.keys() - {"development"})
    export_all(Contents(odd), tmp_path, ExportOptions(figure_formats=(), resamples=True, left_out=left_out))
    cells = [cell for page in load_workbook(tmp_path / "results.xlsx") for row in page.rows for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n"}
    assert set(ODD_NAMES) <= {cell.value for cell in cells}
    assert len(list(tmp_path.glob("resamples*.csv"))) == len(ODD_NAMES)
    for text in (
        word_text((tmp_path / "report.docx").read_bytes()),
        pdf_text(figure_bytes(figure_of(odd, "s_xj"), Style(), "pdf")),
    ):
        assert all(name in text for name in (*ODD_NAMES, "$L_1$", "<i>"))
    assert "&lt;b&gt;" in next(Contents(odd).tables()).content.as_html()


def test_each_figure_comes_with_its_numbers(tmp_path):
    analysis = analysis_of(random_cohort(1, name="=1+1"), resamples=0)
    export_all(
        Contents(analysis), tmp_path, ExportOptions(workbook=False, reports=(), figure_formats=("svg",))
    )
    assert {path.stem for path in tmp_path.glob("*/*.svg")} == {
        path.stem for path in tmp_path.glob("*/*.csv")
    }
    _, *rows = csv.reader((tmp_path / "figures" / "l_x_m_x.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [float(row[1]) for row in rows] == analysis[0].curves["l_x"].tolist()


def test_a_cancelled_export_leaves_the_folder_as_it_was(ladybird, tmp_path):
    (tmp_path / "results.xlsx").write_text("earlier")

    def cancel(share):
        if share > 0.52:
            raise Cancelled

    with pytest.raises(Cancelled):
        export_all(Contents(ladybird), tmp_path, ExportOptions(reports=()), cancel)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("results.xlsx", "earlier")]


def test_a_figures_numbers_overwrite_nothing(tmp_path, figure):
    (tmp_path / "x numbers.csv").write_text("mine")
    assert save_figure(figure, Style(), tmp_path / "x.svg").name == "x numbers (2).csv"
    assert (tmp_path / "x numbers.csv").read_text() == "mine"


def test_very_long_names_do_not_stop_an_export(tmp_path):
    names = [f"{'Tetranychus urticae on a long-named host 🌱 ' * 12}{number}" for number in range(3)]
    instar.export(
        analysis_of(*(random_cohort(1, name=name) for name in names), resamples=50), tmp_path, dpi=50
    )
    assert len(list(tmp_path.glob("figures/s_xj*.pdf"))) == 4
