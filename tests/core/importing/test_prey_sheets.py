"""Prey is read from logs, from several sheets and from means by age."""

import pytest

import instar
import lab_sheets as lab
import studies
from cohorts import random_cohort, result_of


def test_kinds_as_the_columns_of_a_log(tmp_path):
    cohort = random_cohort(2)
    kinds = list(studies.split_by_kind(cohort).values())
    rows = [
        [int(lives[0].id), day, *counts]
        for lives in zip(*(one.individuals for one in kinds), strict=True)
        for day, counts in enumerate(zip(*(one.prey for one in lives), strict=True), 1)
    ]
    sheets = {
        "Individuals": lab.one_table(cohort),
        "Log": [["ID", "Day", "Host feeding", "Parasitized", "Stung"], *rows],
    }
    study = instar.read(lab.write_workbook(tmp_path / "a.xlsx", sheets), strict=True)
    for series, expected in (("Stung", kinds[2]), ("", cohort)):
        found = instar.analyze(study, resamples=0, series=series)[0].value("C0")
        assert found == pytest.approx(result_of(expected).value("C0"), 1e-12)


def test_a_second_sheet_of_prey_may_be_a_copy_and_so_is_asked_about(tmp_path):
    cohort = random_cohort(1)
    sheets = {
        "Individuals": lab.one_table(cohort),
        "Prey": lab.wide(cohort, "prey"),
        "Prey (2)": lab.wide(cohort, "prey"),
    }
    path = lab.write_workbook(tmp_path / "a.xlsx", sheets)
    assert [one.question for one in instar.read(path).problems if one.is_open_question] == [
        "several tables of prey"
    ]
    study = instar.read(path, answer={"several tables of prey": "first"}, strict=True)
    assert instar.analyze(study, resamples=0)[0].value("C0") == pytest.approx(
        result_of(cohort).value("C0"), 1e-12
    )


@pytest.mark.parametrize("header", ["Age|Prey", "Age|Mean prey", "Age (d)|Mean", "Age|kx", "Age|n|Mean|SE"])
def test_prey_by_age_from_a_workbook(sheets, book, header):
    names = header.split("|")
    rows = (
        [age, *(30 if name in ("n", "SE") else mean for name in names[1:])]
        for age, mean in ((3, 2), (4, 4), (7, 9))
    )
    sheets["Prey by age"] = [names, *rows]
    result = instar.analyze(book(), resamples=0, gap_window=1)[0]
    assert result.curves["k_x"][:9].tolist() == [0, 0, 0, 2, 4, 6.5, 6.5, 9, 0]
