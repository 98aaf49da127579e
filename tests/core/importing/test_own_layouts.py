"""Instar's own workbooks are read by position: any study, with any names, comes back whole."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest
from openpyxl import load_workbook

import instar
import lab_sheets as lab
import studies
from cohorts import random_cohort
from instar.cohort import StageGroup
from instar.records.checking.studies import draft_study
from instar.records.model import Dataset, kind_in
from instar.storage.blank import Outline
from instar.storage.opening import open_files
from instar.storage.project import open_project, save_project
from instar.storage.templates import template_bytes
from instar.storage.workbook import data_workbook_bytes
from instar_resources import OTHER_DESIGNS

NAMES = [
    "Prelarva",
    "Feeding",
    "Young larva",
    "N",
    "Preoviposition",
    "Pupa",
    "Egg",
    "Eggs",
    "L2",
    "L1",
    "Total",
    "Mean",
    "Weight (mg)",
    "Lost",
    "Mate",
    "Cage",
    "ID",
    "Sex",
    "Treatment",
    "Life span",
    "Remarks",
    "Excluded",
    "Factor: Host",
    "Dead Egg",
    "Days counted",
    "Longevity",
    "Day 1",
    "1",
    "2.5",
    "007",
    '"',
    "-",
    "NA",
    "n",
    "=1+1",
    "<b>",
    "x",
    "no",
    "25 °C",
    "25°C",
    "25  °C",
    "25/30 C",
    "a / b",
    "F",
    "M",
    "Hours",
    "Egg (h)",
    "Larva in hours",
    "شاهد",
    "第1天",
    "Prey",
    "2025-03-01",
    "Rep 1",
    "Rep 2",
    "Sheet1",
    "same",
    "n/a",
]
KINDS = [
    "a very long name of a kind of consumption",
    "a very long name of a kind of something else",
    "a/b",
    "A/B",
    "x (adult)",
    *NAMES,
]


@cache
def treatments_of(example):
    return open_files([OTHER_DESIGNS[example]]).data.treatments


def drawn_treatment(chance, folder, name):
    if chance.random() < 0.4:
        treatment = open_files(
            [studies.parasitoid(folder, random_cohort(chance.randrange(100), 8))]
        ).data.treatments[0]
        kinds = dict(
            zip(treatment.records[0].kinds, chance.sample(KINDS[: chance.choice([5, 99])], 3), strict=True)
        )
        counting = {
            f"prey:{kinds[kind_in(key)]}" if kind_in(key) else key: how
            for key, how in treatment.counting.items()
        }
        ids = chance.sample([name for name in NAMES if name not in ("-", "N", "1")], 8)
        records = tuple(
            replace(
                record,
                id=own,
                kinds={kinds[kind]: cells for kind, cells in record.kinds.items()},
                fate=chance.choice(["", "", "", *NAMES[-25:]]) * (record.sex == "M"),
            )
            for record, own in zip(treatment.records, ids, strict=True)
        )
        treatment = replace(treatment, records=records, counting=counting)
    else:
        treatment = chance.choice(treatments_of(chance.choice(list(OTHER_DESIGNS))))
    stages = tuple(chance.sample([name for name in NAMES if name != "n"], len(treatment.stages)))
    groups = (
        (StageGroup("Both", stages[:2]),)
        if len(stages) > 1 and treatment.design != "groups" and chance.random() < 0.3
        else ()
    )
    factors = {chance.choice(NAMES): chance.choice(NAMES)} if chance.random() < 0.5 else {}
    return replace(
        treatment,
        name=name,
        stages=stages,
        groups=groups,
        factors=factors,
        first_name=chance.choice(["", "Old"]),
    )


@pytest.mark.parametrize("seed", range(150))
def test_any_study_comes_back_from_its_workbook(tmp_path, seed):
    chance = Random(seed)
    treatments = tuple(
        drawn_treatment(chance, tmp_path, name) for name in chance.sample(NAMES, chance.randint(1, 3))
    )
    (path := tmp_path / "all.xlsx").write_bytes(data_workbook_bytes(treatments))
    data = open_files([path]).data
    assert data.confirmed and not [problem for problem in data.problems if problem.answers]
    before = draft_study(Dataset(treatments=treatments)).cohorts
    assert len(before) == len(treatments) and draft_study(data).cohorts == before
    assert [[record.fate for record in one.records] for one in data.treatments] == [
        [record.fate for record in one.records] for one in treatments
    ]


def filled_template(folder, stages, header=None, values=(28, 31)):
    """The stages are typed over the template's, and a column may be put in before Adult."""
    (path := folder / "mine.xlsx").write_bytes(template_bytes())
    book = load_workbook(path)
    sheet = book["Individuals"]
    for column, name in enumerate(stages, 4):
        sheet.cell(1, column, name)
    rows = [[None, 1, "F", 4, 11, 5, 2], [None, 2, "M", 4, 9, 6, 7]]
    if header:
        sheet.insert_cols(7)
        sheet.cell(1, 7, header)
        rows = [[*row[:6], value, row[6]] for row, value in zip(rows, values, strict=True)]
    for row in rows:
        sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "stages",
    [("Egg", "Prelarva", "Feeding"), ("Pupa", "Cocoon", "Prepupa"), ("N", "Young larva", "Preoviposition")],
)
def test_stages_typed_into_the_template_keep_their_order(tmp_path, stages):
    (cohort,) = instar.read(filled_template(tmp_path, stages), strict=True).cohorts
    assert (cohort.stages, cohort.individuals[0].durations) == (stages, (4, 11, 5))


@pytest.mark.parametrize("header", ["Pupal weight", "PW", "Total"])
def test_an_inserted_column_that_may_be_something_else_is_asked_about(tmp_path, header):
    study = instar.read(filled_template(tmp_path, (), header, (20, 19) if header == "Total" else (48, 51)))
    assert study.cohorts[0].stages == ("Egg", "Larva", "Pupa")
    assert [problem.question for problem in study.problems if problem.is_question] == [f"column {header}"]


def test_a_template_made_for_a_study_keeps_even_a_stage_named_weight(tmp_path):
    outline = Outline(stages=("Lost", "Weight"), treatments=("A",), size=1)
    (path := tmp_path / "a.xlsx").write_bytes(template_bytes(outline=outline))
    book = load_workbook(path)
    for column, value in enumerate(("M", 3, 40, 2), 3):
        book["Individuals"].cell(2, column, value)
    book.save(path)
    study = instar.read(path)
    assert (study.cohorts[0].stages, study.confirmed) == (("Lost", "Weight"), True)


def test_a_sheet_of_another_layout_is_not_confirmed(tmp_path):
    assert not instar.read(lab.write_csv(tmp_path / "a.csv", lab.durations(random_cohort(1)))).confirmed


@pytest.mark.parametrize(
    "make", [studies.factorial, lambda folder: studies.parasitoid(folder, random_cohort(1))]
)
def test_kinds_and_factors_survive_a_project_and_a_workbook(tmp_path, make):
    project = open_files([path := make(tmp_path)])
    save_project(project, tmp_path / "a.instar")
    assert open_project(tmp_path / "a.instar") == project
    (tmp_path / "tidy.xlsx").write_bytes(data_workbook_bytes(project.data.treatments))
    assert instar.read(tmp_path / "tidy.xlsx", strict=True).cohorts == instar.read(path).cohorts
