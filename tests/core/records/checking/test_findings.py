"""Mistakes in the records are named with their cells."""

import pytest

import instar
import lab_sheets as lab
from cohorts import random_cohort
from reported import errors_of


@pytest.mark.parametrize(
    ("cells", "where", "cause"),
    [
        ({"Individuals_D2": "six"}, "Individuals D2", "not a number"),
        ({"Individuals_D2": "=3+3"}, "Individuals D2", "no saved value"),
        ({"Individuals_D2": "#DIV/0!"}, "Individuals D2", "#DIV/0!"),
        ({"Individuals_A5": 2}, "Individuals A5", "ID"),
        ({"Eggs_C2": -12}, "Eggs C2", "negative"),
        ({"Eggs_E3": 6}, "Eggs E3", "after"),
        ({"Eggs_A4": 2, "Eggs_B4": 6}, "Eggs B4", "male"),
        ({"Eggs_A4": 9, "Eggs_B4": 6}, "Eggs A4", "9"),
        ({"Hatched_C2": 13}, "Hatched C2", "hatched"),
    ],
)
def test_a_mistake_is_named_with_its_cell(book, cells, where, cause):
    error = errors_of(book(**cells))[0]
    assert f"{error.sheet} {error.cell}" == where
    assert cause in error.cause and error.remedy


def test_all_mistakes_come_at_once(book):
    errors = errors_of(book(Individuals_D3="?x", Eggs_B3=-1, Hatched_C2=13))
    assert {"D3", "B3", "C2"} <= {error.cell for error in errors}


def test_an_outlier_is_a_warning(tmp_path):
    rows = lab.durations(random_cohort(1, 60))
    rows[2][3] = 66
    study = instar.read(lab.write_csv(tmp_path / "a.csv", rows))
    assert [problem.cell for problem in study.problems if problem.level == "warning"] == ["D3"]
