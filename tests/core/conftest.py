"""Fixtures that the tests of several subjects share."""

import pytest
from openpyxl import load_workbook

import instar
import lab_sheets as lab
import studies
from cohorts import analysis_of, random_cohort
from exported import figure_of
from instar.reporting.contents import Contents


@pytest.fixture(scope="module")
def crossed(tmp_path_factory):
    return instar.read(studies.factorial(tmp_path_factory.mktemp("study")), strict=True)


@pytest.fixture(scope="module")
def survival(ladybird):
    return figure_of(ladybird, "s_xj, 15 °C")


@pytest.fixture
def sheets():
    return {
        "Individuals": [
            ["ID", "Sex", "Egg", "Larva", "Pupa", "Adult"],
            [1, "F", 3, 6, 4, 4],
            [2, "M", 3, 7, 4, 5],
            [3, "F", 4, 6, 5, 3],
            [4, "N", 3, 2],
        ],
        "Eggs": [["ID", 1, 2, 3, 4], [1, 0, 12, 9, 2], [3, 5, 7, 1]],
        "Hatched": [["ID", 1, 2, 3, 4], [1, 0, 10, 9, 1], [3, 4, 7, 0]],
    }


@pytest.fixture
def book(tmp_path, sheets):
    def write(**cells):
        """Cells are named like Eggs_C2."""
        path = lab.write_workbook(tmp_path / "study.xlsx", sheets)
        opened = load_workbook(path)
        for name, value in cells.items():
            opened[name.split("_")[0]][name.split("_")[1]] = value
        opened.save(path)
        return path

    return write


@pytest.fixture(scope="module")
def figure():
    return next(Contents(analysis_of(random_cohort(1, name="Diet Q"), resamples=0)).figures()).content
