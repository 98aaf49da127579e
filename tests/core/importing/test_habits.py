"""Layouts and habits of real files. Each is a drawn cohort written down so, and must give that cohort."""

from dataclasses import replace
from datetime import timedelta
from itertools import accumulate

import pytest
from openpyxl import load_workbook
from openpyxl.comments import Comment
from openpyxl.styles import Font

import instar
import lab_sheets as lab
from cohorts import random_cohort, result_of

KEYS = ("r", "R0", "preadult", "preadult_survival", "lifespan", "female_longevity")


@pytest.fixture(params=range(3))
def cohort(request):
    return replace(random_cohort(20 + request.param), hatched=None, prey=None)


@pytest.fixture
def read(tmp_path):
    return lambda sheets, **answers: instar.read(lab.write_workbook(tmp_path / "a.xlsx", sheets), **answers)


def assert_gives(study, cohort, keys=KEYS):
    (found,), expected = map(result_of, study.cohorts), result_of(cohort)
    assert [found.value(key) for key in keys] == pytest.approx(
        [expected.value(key) for key in keys], rel=1e-12
    )


def questions(study):
    return [one for one in study.problems if one.is_open_question]


def days(one):
    return [spent for spent in (*one.durations, one.adult) if spent]


def test_a_daily_log(read, cohort):
    rows = [["ID", "Day", "Stage", "Sex", "Eggs"]]
    for one in cohort.individuals:
        stages = [
            name
            for name, spent in zip((*cohort.stages, "Adult"), days(one), strict=False)
            for _ in range(int(spent))
        ]
        eggs = [None] * int(sum(one.durations)) + list(one.eggs or [None] * int(one.adult))
        rows += [
            [one.id, day, stage, one.sex, laid]
            for day, (stage, laid) in enumerate(zip(stages, eggs, strict=True), 1)
        ]
    assert_gives(read({"Log": rows}, strict=True), cohort)


def test_a_row_for_each_stage(read, cohort):
    rows = [
        [one.id, one.sex, *pair]
        for one in cohort.individuals
        for pair in zip((*cohort.stages, "Adult"), days(one), strict=False)
    ]
    sheets = {"Data": [["ID", "Sex", "Stage", "Duration"], *rows], "Eggs": lab.wide(cohort, "eggs")}
    assert_gives(read(sheets, strict=True), cohort)


def test_ages_at_events(read, cohort):
    rows = [["ID", "Sex", "Age at hatching", "Days to pupation", "Time to emergence", "Age at death"]]
    for one in cohort.individuals:
        *events, death = accumulate(days(one))
        rows.append([one.id, one.sex, *events, *[None] * (3 - len(events)), death])
    assert_gives(read({"Data": rows, "Eggs": lab.wide(cohort, "eggs")}), cohort)


def test_one_end_date_and_an_outcome_among_masses(read, cohort):
    rows = [["ID", "date_end", "outcome", "laid", "hatch", "mass_1", "pupation", "mass_2", "eclosion", "sex"]]
    for one in cohort.individuals:
        *began, end = (lab.birthday(one) + timedelta(age) for age in accumulate(days(one), initial=0))
        laid, hatch, pupation, eclosion = began + [None] * (4 - len(began))
        rows.append([one.id, end, "died", laid, hatch, 1.2, pupation, 30.5, eclosion, one.sex])
    assert_gives(read({"Data": rows, "Eggs": lab.wide(cohort, "eggs")}, strict=True), cohort)


def test_completed_times_with_the_deaths_in_another_file(tmp_path, cohort):
    completed, ends = (
        [["ID", *cohort.stages]],
        [["ID", "Female", "Male", *(f"died_{one.lower()}" for one in cohort.stages)]],
    )
    for one in cohort.individuals:
        *whole, last = days(one)
        completed.append([one.id, *whole])
        ends.append(
            [
                one.id,
                *(last * (one.sex == sex) or None for sex in "FM"),
                *(last * (len(whole) == n) or None for n in range(3)),
            ]
        )
    files = {"stages": completed, "ends": ends, "eggs": lab.wide(cohort, "eggs")}
    assert_gives(
        instar.read(
            *(lab.write_csv(tmp_path / f"{name}.csv", rows) for name, rows in files.items()), strict=True
        ),
        cohort,
    )


def test_ids_of_two_columns_join_the_eggs(read, cohort):
    def keyed(rows):
        return [
            ["Tray", "Well", *rows[0][1:]],
            *([row[0] // 5 + 1, "ABCDE"[row[0] % 5], *row[1:]] for row in rows[1:]),
        ]

    assert_gives(
        read({"Data": keyed(lab.durations(cohort)), "Eggs": keyed(lab.wide(cohort, "eggs"))}, strict=True),
        cohort,
    )


@pytest.mark.parametrize(("every", "header"), [(2, "{last}"), (3, "{first}-{last}"), (7, "Week {number}")])
def test_counts_of_several_days_are_spread_over_those_that_she_lived(read, cohort, every, header):
    females = [one for one in cohort.individuals if one.eggs]
    starts = range(0, 14, every)
    rows = [
        ["ID", *(header.format(first=day + 1, last=day + every, number=day // every + 1) for day in starts)]
    ]
    rows += [
        [one.id, *(sum(one.eggs[day : day + every]) for day in starts if day < one.adult)] for one in females
    ]
    (found,) = read({"Data": lab.durations(cohort), "Eggs": rows}, strict=True).cohorts
    for one in females:
        runs = [one.eggs[day : day + every] for day in starts]
        expected = [sum(run) / len(run) for run in runs for _ in run]
        assert next(own.eggs for own in found.individuals if own.id == one.id) == pytest.approx(expected)


def test_counts_from_the_first_egg(read, cohort):
    waits = {
        one: next(day for day, eggs in enumerate(one.eggs) if eggs)
        for one in cohort.individuals
        if any(one.eggs)
    }
    lives = [
        [*row, waits.get(one)] for row, one in zip(lab.durations(cohort)[1:], cohort.individuals, strict=True)
    ]
    eggs = [
        [None, "Day of oviposition"],
        ["ID", *range(1, 13)],
        *([one.id, *one.eggs[wait:]] for one, wait in waits.items()),
    ]
    assert_gives(read({"Data": [[*lab.durations(cohort)[0], "APOP"], *lives], "Eggs": eggs}), cohort)


def test_prey_as_offered_and_left(read):
    cohort = replace(random_cohort(4), eggs=None, hatched=None)
    rows = [
        [one.id, day, 40, 40 - eaten] for one in cohort.individuals for day, eaten in enumerate(one.prey, 1)
    ]
    study = read(
        {"Data": lab.durations(cohort), "Prey": [["ID", "Day", "Offered", "Left"], *rows]}, strict=True
    )
    assert_gives(study, cohort, ("C0", "prey:Larva"))


@pytest.mark.parametrize("codes", [(1, 2), (2, 1), (0, 1), ("A", "B")])
def test_only_females_lay_so_the_data_settle_the_sexes(read, cohort, codes):
    header, *rows = lab.one_table(cohort)
    rows = [[row[0], dict(zip("FM", codes, strict=True)).get(row[1]), *row[2:]] for row in rows]
    assert_gives(read({"Data": [header, *rows]}, strict=True), cohort)


@pytest.mark.parametrize("mark", ["hidden", "struck", "comment", "remark"])
def test_a_marked_row_raises_a_question(tmp_path, cohort, mark):
    path = lab.write_workbook(
        tmp_path / "a.xlsx", {"Data": [[*lab.durations(cohort)[0], "Notes"], *lab.durations(cohort)[1:]]}
    )
    book = load_workbook(path)
    sheet = book.active
    sheet.row_dimensions[3].hidden = mark == "hidden"
    sheet["C3"].font = Font(strike=mark == "struck")
    sheet["C3"].comment = Comment("dropped the dish", "") if mark == "comment" else None
    sheet["G3"] = "exclude" if mark == "remark" else None
    book.save(path)
    (question,) = questions(instar.read(path))
    assert question.cell[1:] == "3"
    sizes = {
        len(instar.read(path, strict=True, **{one.option: one.value}).cohorts[0].individuals)
        for one in question.answers
    }
    assert sizes == {23, 24}


@pytest.mark.parametrize(
    "remark", ["left antenna missing", "lost a leg", "removed cuticle by hand", "count missing on day 3"]
)
def test_a_remark_that_merely_holds_such_a_word_loses_nobody(read, cohort, remark):
    header, first, *rest = lab.durations(cohort)
    assert len(read({"Data": [[*header, "Notes"], [*first, remark], *rest]}).cohorts[0].individuals) == 24


def test_names_keep_their_signs(read, cohort):
    names = ["W+", "W", "W-", "-5 °C", "5 °C"]
    assert [one.name for one in read(dict.fromkeys(names, lab.durations(cohort))).cohorts] == names


def test_a_slip_in_a_treatments_name_is_offered_at_its_cell(read, cohort):
    header, *rows = lab.durations(cohort)
    study = read(
        {"Data": [["Host", *header], *(["Cucmber" if row[0] == 7 else "Cucumber", *row] for row in rows)]}
    )
    assert [(one.cell, len(study.cohorts)) for one in questions(study)] == [("A8", 1)]


def test_letters_that_could_be_garbled_raise_the_encoding_question(tmp_path, cohort):
    header, *rows = lab.durations(cohort)
    path = lab.write_csv(
        tmp_path / "a.csv", [["Host", *header], *(["Łąka", *row] for row in rows)], encoding="cp1250"
    )
    assert [one.question for one in questions(instar.read(path))] == ["encoding"]
    assert instar.read(path, encoding="cp1250", strict=True).cohorts[0].name == "Łąka"


def test_a_missing_date_between_two_others_is_asked_about(read, cohort):
    rows = lab.dates(cohort)
    rows[1][4] = None
    assert [one.question for one in questions(read({"Data": rows}))] == ["missing dates"]


def test_one_taken_in_as_a_larva_gives_no_preadult_time(read):
    rows = [["ID", "Egg", "Larva", "Pupa"], [1, 4, 10, 6], [2, None, 8, 6], [3, 4, 12, 6]]
    result = result_of(read({"Data": rows}).cohorts[0])
    assert (result.value("preadult"), result.value("duration:Larva")) == (21, 10)


def test_a_mended_stage_code_gives_the_clean_result(read, cohort):
    eggs, grid = lab.wide(cohort, "eggs", from_birth=True), lab.stage_grid(cohort, names=("E", "N1", "N2"))
    grid[1][grid[1].index("N2")] = "N22"
    study = read({"Data": grid, "Eggs": eggs})
    (question,) = questions(study)
    assert_gives(study, cohort)
    assert_gives(
        read({"Data": grid, "Eggs": eggs}, cell={f"Data!{question.cell}": "N2"}, strict=True), cohort
    )


def test_errors_of_one_kind_are_one_problem_and_can_be_left_out(read, cohort):
    rows = lab.durations(cohort)
    for row in rows[3:7]:
        row[2] = "?x"
    with pytest.raises(instar.InputError) as caught:
        read({"Data": rows})
    assert [one.cells for one in caught.value.problems if one.level == "error"] == [("C4", "C5", "C6", "C7")]
    assert read({"Data": rows}, faulty="exclude").cohorts[0].excluded == ("3", "4", "5", "6")


def test_hundreds_of_errors_are_one_about_the_reading(read):
    with pytest.raises(instar.InputError) as caught:
        read({"Data": lab.one_table(random_cohort(1, 300))}, column={"Sex": "stage:Sex"})
    (error,) = (one for one in caught.value.problems if one.level == "error")
    assert "probably misread" in error.cause
