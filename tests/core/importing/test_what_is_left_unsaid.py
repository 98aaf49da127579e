"""Sheets that leave something unsaid, which changes the result: each is read right, or asked about."""

import pytest

import designs
import instar
import lab_sheets as lab
from cohorts import random_cohort, result_of
from instar.cohort import Start


def read(tmp_path, rows, **answers):
    return instar.read(lab.write_workbook(tmp_path / "a.xlsx", {"Sheet1": rows}), **answers)


def questions(study):
    return [one.question for one in study.problems if one.is_open_question]


def rate(study):
    return instar.analyze(study, resamples=0)[0].value("r")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("habit", ["once", "every row", "own times"])
def test_what_came_before_adult_life(tmp_path, seed, habit):
    cohort = random_cohort(seed, 40)
    adults = [one for one in cohort.individuals if one.adult]
    rows = [["ID", "Sex", "Adult", "Preadult time", "Preadult survival", "Share of females", *range(1, 13)]]
    for row, one in enumerate(adults):
        start = (
            [sum(one.durations) if habit == "own times" else 17, 0.8, 0.5]
            if habit != "once" or not row
            else [None] * 3
        )
        rows.append([int(one.id), one.sex, one.adult, *start, *one.eggs])
    times = [sum(one.durations) for one in adults if one.sex == "F"] if habit == "own times" else [17]
    expected = result_of(designs.adults_alone(cohort, Start(sum(times) / len(times), 0.8, 0.5)))
    study = read(tmp_path, rows)
    assert rate(study) == pytest.approx(expected.value("r"), 1e-6)
    assert questions(study) == (["adults or lives"] if habit == "own times" else [])


def test_counts_that_end_together_may_be_of_survivors(tmp_path):
    rows = [["Neonates per day, from birth"], ["Replicate", *range(1, 22)]]
    rows += [
        [number, *(0 if day < 8 or day % 3 else number for day in range(21 if number > 3 else 11 + number))]
        for number in range(1, 11)
    ]
    assert questions(read(tmp_path, rows)) == ["end of the counts"]
    study = read(tmp_path, rows, answer={"end of the counts": "alive"}, lost="censor", strict=True)
    assert sum(one.lost for one in study.cohorts[0].individuals) == 7
    result = instar.analyze(study, resamples=0)[0]
    assert (result["GRR"].lower_bound, result["T"].caution) == (True, instar.analysis.cautions.CUT_SHORT)


@pytest.mark.parametrize("header", ["Age", "Days after oviposition", "DAO"])
def test_a_blank_among_a_groups_eggs(tmp_path, header):
    cohort = random_cohort(1, 40)
    rows = [row[1:] for row in designs.group_counts(cohort)]
    rows[0][0] = header
    assert rate(read(tmp_path, rows, strict=True)) == pytest.approx(result_of(cohort).value("r"), 1e-9)
    rows[20][-1], rows[19][-1] = rows[20][-1] + rows[19][-1], None
    assert questions(read(tmp_path, rows)) == ["blanks"]
    spread = instar.analyze(read(tmp_path, rows, blanks="span"), resamples=0)[0]
    assert spread.curves["f_xj"][18, 3] == pytest.approx(spread.curves["f_xj"][19, 3], 1e-12)
    assert spread.value("R0") == pytest.approx(result_of(cohort).value("R0"), 1e-12)


@pytest.mark.parametrize(
    ("remark", "lost"),
    [
        *((text, True) for text in ("not found", "flew away", "esc.", "terminated", "killed accidentally")),
        ("found dead", False),
        ("skin not found", False),
    ],
)
def test_remarks_on_losses(tmp_path, remark, lost):
    header, *rows = lab.durations(random_cohort(1))
    rows = [[*header, "Remarks"], [*rows[0], remark], *rows[1:]]
    assert read(tmp_path, rows).cohorts[0].individuals[0].lost == lost


def test_rows_numbered_under_the_animals_name(tmp_path):
    cohort = designs.ages_alone(random_cohort(2))
    rows = [
        ["Aphid", "Lifespan", *(f"d{day}" for day in range(1, 31))],
        *([int(one.id), one.adult, *one.eggs] for one in cohort.individuals),
    ]
    found = instar.analyze(read(tmp_path, rows), resamples=0)[0]
    assert (found.value("lifespan"), found.value("r")) == pytest.approx(
        tuple(map(result_of(cohort).value, ("lifespan", "r"))), 1e-12
    )
