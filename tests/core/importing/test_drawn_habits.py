"""Over drawn cohorts and habits: the right numbers, or a question that names the cause."""

from dataclasses import replace
from random import Random

import pytest

import instar
import lab_sheets as lab
from cohorts import result_of
from drawn import drawn_book, drawn_cohort
from instar.importing.description.tables import Reading
from instar.importing.files.loading import File
from instar.importing.source import Import
from instar.records.checking.studies import draft_study
from instar.storage.workbook import data_workbook_bytes
from instar.writing.workbooks import Sheet, workbook_bytes

KEYS = ("r", "R0", "preadult", "preadult_survival", "lifespan", "female_longevity", "male_longevity")


def numbers(cohorts):
    results = [result_of(cohort) for cohort in cohorts]
    return [
        (
            one.n,
            *(
                value and round(value, 9)
                for value in (one.parameters[key].value if key in one.parameters else None for key in KEYS)
            ),
        )
        for one in results
    ]


def outcome(path, **answers):
    try:
        study = instar.read(path, **answers)
    except instar.InputError as error:
        return None, error.problems
    return numbers(study.cohorts), study.problems


@pytest.mark.parametrize("seed", range(300))
def test_right_or_a_question_that_names_the_cause(tmp_path, seed):
    book = drawn_book(Random(seed))
    found, problems = outcome(lab.write_workbook(tmp_path / "a.xlsx", book.sheets()))
    questions = [one for one in problems if one.is_open_question]
    assert len(questions) <= 3
    if found != numbers([book.cohort]):
        assert any(cause in one.cause for one in questions for cause in book.causes), problems


def read(data, name="a.xlsx"):
    dataset = Import([File(name, data)]).read(Reading()).dataset
    study = draft_study(dataset)
    assert not [one for one in study.problems if one.answers or one.level == "error"]
    return dataset, study


def lives(cohort):
    return [
        (one.id, one.sex, one.durations, one.adult, one.eggs if any(one.eggs) else ())
        for one in cohort.individuals
    ]


@pytest.mark.parametrize("hundred", range(10))
def test_a_thousand_cohorts_come_back_from_each_own_layout_with_no_question(tmp_path, hundred):
    for seed in range(100 * hundred, 100 * hundred + 100):
        cohort = drawn_cohort(chance := Random(seed), "25 °C", size=chance.choice([2, 5, 12]))
        header, *rows = lab.durations(cohort)
        eggs = lab.wide(cohort, "eggs")[1:] if cohort.eggs else []
        template = [
            Sheet("Individuals", [("Treatment", *header), *((cohort.name, *row) for row in rows)]),
            Sheet("Eggs", [("Treatment", "ID", *range(1, 61)), *((cohort.name, *row) for row in eggs)]),
        ]
        dataset, filled_in = read(workbook_bytes(template))
        one_table = lab.write_csv(tmp_path / "a.csv", lab.one_table(cohort, headed=seed % 2))
        for study in (
            filled_in,
            read(data_workbook_bytes(dataset.treatments))[1],
            read(one_table.read_bytes(), "a.csv")[1],
        ):
            assert [(one.stages, lives(one)) for one in study.cohorts] == [(cohort.stages, lives(cohort))], (
                seed
            )


@pytest.mark.parametrize("seed", range(40))
def test_an_unknown_column_never_pools_treatments_in_silence(tmp_path, seed):
    chance = Random(seed)
    first = drawn_cohort(chance, size=12)
    cohorts = [first, drawn_cohort(chance, stages=first.stages, size=12)]
    header, levels = chance.choice(
        [
            ("Sprayed with", ["water", "neem"]),
            ("CO2", [400, 800]),
            ("Wolbachia", ["+", "-"]),
            ("Q", ["Y", "N"]),
            ("Site", [1, 2]),
        ]
    )
    restart, place = chance.random() < 0.5, chance.choice([0, 2, len(first.stages) + 3])
    rows = []
    for offset, cohort, level in zip((0, 0 if restart else 12), cohorts, levels, strict=True):
        for row in lab.durations(cohort)[1:]:
            rows.append([row[0] + offset, *row[1:]])
            rows[-1].insert(place, level)
    names = lab.durations(first)[0]
    rows = (
        rows
        if chance.random() < 0.5
        else [row for pair in zip(rows[:12], rows[12:], strict=True) for row in pair]
    )
    path = lab.write_csv(tmp_path / "a.csv", [[*names[:place], header, *names[place:]], *rows])
    assert any(one.is_open_question and f"'{header}'" in one.cause for one in outcome(path)[1])
    assert outcome(path, column={header: "treatment"})[0] == numbers(
        replace(one, eggs=None) for one in cohorts
    )
