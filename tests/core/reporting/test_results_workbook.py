"""The workbook of results is read back."""

import pytest
from openpyxl import load_workbook

from cohorts import approximately, values
from instar.options.export import ExportOptions
from instar.reporting.contents import Contents
from instar.reporting.export import export_all


def test_the_workbook_holds_numbers_at_full_precision(ladybird, tmp_path):
    export_all(Contents(ladybird), tmp_path, ExportOptions(reports=(), figure_formats=()))
    book = load_workbook(tmp_path / "results.xlsx")
    header, *rows = book["Parameters"].values
    found = {(row[2], row[1]): row[header.index("Value")] for row in rows}
    expected = {(one.name, key): value for one in ladybird.treatments for key, value in values(one).items()}
    assert found == approximately(expected, 1e-15)  # Excel itself keeps 15 digits
    header, *rows = book["Curves 25 °C"].values
    assert [row[header.index("m_x (eggs/d)")] for row in rows] == pytest.approx(
        ladybird[2].curves["m_x"], rel=1e-15
    )
