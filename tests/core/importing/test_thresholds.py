"""Each threshold of the proposers, with a case on either side of it."""

import pytest

import instar
import lab_sheets as lab
from instar.importing.finding import evidence
from instar.importing.finding.columns import SheetColumn
from instar.importing.finding.thresholds import most, nearly_all


def column(*cells):
    return SheetColumn(0, "x", "x", cells=[cell if isinstance(cell, str) else float(cell) for cell in cells])


@pytest.fixture
def read(tmp_path):
    return lambda rows: instar.read(lab.write_csv(tmp_path / "a.csv", rows))


def asked(study):
    return [problem.question for problem in study.problems if problem.is_question]


def test_nearly_all_is_nine_in_ten_and_most_is_three_in_four():
    assert [nearly_all(n < true for n in range(100)) for true in (89, 90)] == [False, True]
    assert [most(n < true for n in range(100)) for true in (74, 75)] == [False, True]


def test_three_steps_show_a_pattern():
    assert [evidence.counts_up(column(*range(1, steps + 2))) for steps in (2, 3)] == [False, True]


def test_a_column_of_sexes_has_at_most_four_codes():
    assert [evidence.holds_sexes(column(*("F", "M", "u", "v", "w")[:codes])) for codes in (4, 5)] == [
        True,
        False,
    ]


def test_a_column_of_treatments_has_at_most_forty():
    splits = [evidence.splits_rows(column(*(f"T{n // 5}" for n in range(5 * size)))) for size in (40, 41)]
    assert splits == [True, False]


def test_a_stage_is_at_most_three_times_the_longest_other():
    assert [evidence.is_like_durations(column(days), [column(10)]) for days in (30, 31)] == [True, False]


def test_a_total_may_be_rounded_by_a_hundredth():
    parts = [column(1.33, 2.33), column(1.33, 1.33)]
    assert [evidence.is_sum(column(2.66 + off, 3.66 + off), parts) for off in (0.01, 0.03)] == [True, False]


def test_ten_rises_without_a_fall_may_be_running_totals(read):
    def eggs(days):
        return [["ID", "Sex", "Larva", "Adult", *range(1, days + 1)], [1, "F", 9, days, *range(1, days + 1)]]

    assert [any("running" in key for key in asked(read(eggs(days)))) for days in (10, 11)] == [False, True]


def test_a_name_four_times_rarer_than_a_similar_one_may_be_a_slip(read):
    def diets(common):
        names = [*["Cabbage"] * common, "Cabbaeg", "Cabbaeg"]
        return [["Treatment", "ID", "Larva", "Adult"], *([name, n, 9, 5] for n, name in enumerate(names))]

    assert [bool(asked(read(diets(common)))) for common in (7, 8)] == [False, True]
