"""Cells and headers with more than one meaning are read right, or asked about."""

from itertools import accumulate

import pytest

import instar
import lab_sheets as lab
from cohorts import random_cohort
from reported import questions_of


def test_an_unknown_sex_is_asked_about_at_its_cell(book):
    question = questions_of(book(Individuals_B3="Q"))[0]
    assert (question.cell, "'Q'" in question.cause) == ("B3", True)
    assert instar.read(book(Individuals_B3="Q"), code="Sex:Q=M").cohorts == instar.read(book()).cohorts


def test_a_number_with_two_readings_is_asked_about(book):
    path = book(Eggs_C2="12,250")
    assert [(one.cell, one.question) for one in questions_of(path)] == [("C2", "decimal")]
    assert [instar.read(path, decimal=mark).cohorts[0].individuals[0].eggs[1] for mark in ".,"] == [
        12_250,
        12.25,
    ]


def test_dates_with_two_readings_are_asked_about(tmp_path):
    rows = [
        ["ID", "Sex", "Egg", "Larva", "Adult", "Death"],
        [1, "M", "01/04/25", "03/04/25", "08/04/25", "12/04/25"],
    ]
    path = lab.write_csv(tmp_path / "a.csv", rows)
    assert [one.question for one in questions_of(path)] == ["date_order"]
    assert [
        instar.read(path, date_order=order).cohorts[0].individuals[0].durations for order in ("dmy", "mdy")
    ] == [(2, 5), (59, 153)]


@pytest.mark.parametrize("heading", [None, "n/a"])
def test_a_slip_in_the_first_days_heading_is_asked_about(tmp_path, heading):
    rows = lab.one_table(random_cohort(1))
    rows[0][6] = heading
    assert "may be day 1" in questions_of(lab.write_csv(tmp_path / "a.csv", rows))[0].cause


def test_ages_at_events_are_not_taken_for_durations(tmp_path):
    rows = [["ID", "Sex", "Larva", "Pupa", "Adult", "Death"], [1, "F", 3, 9, 13, 17], [2, "M", 4, 10, 14, 19]]
    study = instar.read(lab.write_csv(tmp_path / "a.csv", rows))
    assert (study.cohorts[0].individuals[0].durations, study.cohorts[0].individuals[0].adult) == (
        (3, 6, 4),
        4,
    )
    assert [one.question for one in questions_of(tmp_path / "a.csv")] == ["stage numbers"]


def test_running_totals_of_eggs_are_pointed_out(tmp_path):
    header, *rows = lab.one_table(random_cohort(1))
    path = lab.write_csv(tmp_path / "a.csv", [header, *([*row[:6], *accumulate(row[6:])] for row in rows)])
    assert any("running totals" in problem.cause for problem in instar.read(path).problems)


def test_counts_may_call_an_individual_female_3(book):
    expected = instar.read(book()).cohorts
    assert instar.read(book(Eggs_A2="♀1", Eggs_A3="Female 3")).cohorts == expected


@pytest.mark.parametrize(("header", "female", "male"), [("Sexo", "H", "M"), ("Cinsiyet", "D", "E")])
def test_initials_of_the_sexes_follow_the_headers_language(book, header, female, male):
    path = book(Individuals_B1=header, Individuals_B2=female, Individuals_B3=male, Individuals_B4=female)
    assert [one.sex for one in instar.read(path).cohorts[0].individuals] == ["F", "M", "F", "N"]


def test_without_a_sex_column_all_adults_are_female(tmp_path):
    study = instar.read(
        lab.write_csv(tmp_path / "a.csv", [["ID", "N1", "N2", "Adult"], [1, 2, 2, 3, 4, 5], [2, 2, 1]])
    )
    assert [one.sex for one in study.cohorts[0].individuals] == ["F", "N"]
    assert any("female" in problem.cause for problem in study.problems)
