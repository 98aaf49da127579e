"""Each design is found in a sheet, has a template, and comes back from the data workbook and a project."""

import random
from dataclasses import replace
from functools import cache

import pytest
from openpyxl import load_workbook

import designs
import instar
import lab_sheets as lab
import studies
from cohorts import approximately, random_cohort, result_of, values
from instar.cohort import PreadultValues
from instar.records.checking.studies import draft_study
from instar.records.model import Dataset
from instar.storage.opening import open_files
from instar.storage.project import save_project
from instar.storage.templates import TEMPLATES, template_bytes
from instar.storage.workbook import data_workbook_bytes
from instar_resources import OTHER_DESIGNS


@pytest.fixture(params=range(4))
def cohort(request):
    return replace(random_cohort(30 + request.param, 36), hatched=None, prey=None)


@pytest.fixture
def read(tmp_path):
    return lambda sheets, **answers: instar.read(lab.write_workbook(tmp_path / "a.xlsx", sheets), **answers)


def assert_same(found, expected, keys):
    found, expected = result_of(found), result_of(expected)
    assert {key: found.value(key) for key in keys} == approximately(
        {key: expected.value(key) for key in keys}, 1e-10
    )


@pytest.mark.parametrize(("cages", "turn"), [(1, list), (1, lab.transposed), (6, lab.with_title)])
def test_a_cohort_summed_into_groups_keeps_r_R0_and_T(read, cohort, cages, turn):
    rows = [row[cages == 1 :] for row in designs.group_counts(cohort, cages)]
    (found,) = read({"Counts": turn(rows)}, strict=True).cohorts
    assert (found.design.name, found.design.draws_cages) == ("groups", cages == 6)
    assert_same(found, cohort, ("r", "R0", "T", "GRR", "lifespan"))
    assert result_of(found).curves["s_xj"] == pytest.approx(result_of(cohort).curves["s_xj"], abs=1e-12)
    assert not result_of(found)["APOP"].recorded


def test_deaths_by_stage_fix_the_transitions(read, cohort):
    (found,) = read({"Counts": designs.group_counts(cohort, deaths=True)}, strict=True).cohorts
    assert_same(found, cohort, ("F", "longevity", "survival:Egg", "survival:Larva", "preadult_survival"))
    for curve in ("e_xj", "v_xj"):
        assert result_of(found).curves[curve] == pytest.approx(result_of(cohort).curves[curve], abs=1e-10)


def test_groups_at_fractions_of_a_day(read):
    cohort = replace(random_cohort(5, per_day=3), hatched=None, prey=None)
    rows = [
        [round(cell, 2) if at == 0 and not isinstance(cell, str) else cell for at, cell in enumerate(row[1:])]
        for row in designs.group_counts(cohort, per_day=3)
    ]
    assert_same(read({"Counts": rows}).cohorts[0], cohort, ("r", "R0", "T"))


@pytest.mark.parametrize(
    ("column", "value", "cell", "cause"),
    [(2, 99, "C4", "grows"), (7, 5, "H4", "no female"), (3, 0.5, "D4", "whole"), (1, 1, "B4", "not later")],
)
def test_impossible_counts_are_named_with_their_cells(read, column, value, cell, cause):
    rows = designs.group_counts(random_cohort(1))
    rows[3][column] = value
    with pytest.raises(instar.InputError) as caught:
        read({"Counts": rows})
    assert [(one.cell, cause in one.cause) for one in caught.value.problems if one.level == "error"] == [
        (cell, True)
    ]


def test_one_that_was_missed_at_a_count_is_asked_about(read):
    rows = [
        ["Day", "Larvae", "Females", "Eggs"],
        [0, 5, 0, 0],
        [1, 4, 0, 0],
        [2, 0, 3, 6],
        [3, 0, 4, 8],
        [4, 0, 1, 1],
        [5, 0, 1, 0],
        [6, 0, 0, 0],
    ]
    study = read({"Counts": rows})
    assert [(one.question, one.cell) for one in study.problems if one.is_open_question] == [("rising", "C5")]
    assert result_of(study.cohorts[0]).curves["l_x"] == pytest.approx([1, 0.8, 0.8, 0.8, 0.2, 0.2])


def immature_rows(cohort):
    return [row[:-1] for row in lab.durations(cohort)]


def adult_rows(cohort, prefix=""):
    return [
        ["ID", "Sex", "Longevity"],
        *([f"{prefix}{one.id}", one.sex, one.adult] for one in cohort.individuals if one.adult),
    ]


def test_adults_with_ids_of_their_own_are_another_batch(read, cohort):
    old = replace(random_cohort(9), hatched=None, prey=None)
    eggs = [[f"a{row[0]}" if at else "ID", *row[1:]] for at, row in enumerate(lab.wide(old, "eggs"))]
    (found,) = read(
        {"Immatures": immature_rows(cohort), "Adults": adult_rows(old, "a"), "Eggs": eggs}, strict=True
    ).cohorts
    assert_same(found, designs.separate(cohort, old), ("r", "R0", "preadult_survival", "TPOP"))


def test_adults_that_share_ids_are_asked_about(read, cohort):
    sheets = {
        "Immatures": immature_rows(cohort),
        "Adults": adult_rows(cohort),
        "Eggs": lab.wide(cohort, "eggs"),
    }
    assert [one.question for one in read(sheets).problems if one.is_open_question] == ["adults"]
    assert_same(read(sheets).cohorts[0], cohort, ("r", "R0"))
    assert_same(
        read(sheets, answer="adults=separate").cohorts[0], designs.separate(cohort, cohort), ("r", "R0")
    )


def test_immatures_alone_give_survival_and_the_sex_ratio(read, cohort):
    (found,) = read({"Data": immature_rows(cohort)}, strict=True).cohorts
    assert_same(
        found, cohort, ("preadult", "duration:Larva", "survival:Pupa", "preadult_survival", "sex_ratio")
    )


@pytest.mark.parametrize("layout", ["long", "columns", "births"])
def test_adult_females_alone(read, cohort, layout):
    females = [one for one in cohort.individuals if any(one.eggs)]
    days = [(one.id, day, eggs) for one in females for day, eggs in enumerate(one.eggs, 1)]
    rows = {
        "long": [["Female", "Day", "Eggs"], *days],
        "columns": lab.transposed(
            [["Day", *range(1, 13)], *([f"Female {one.id}", *one.eggs] for one in females)]
        ),
        "births": [
            ["Mother", "Age", "Offspring sex"],
            *([name, day, "fm"[n % 2]] for name, day, eggs in days for n in range(int(eggs))),
        ],
    }[layout]
    (found,) = read({"Eggs": rows}).cohorts
    expected = designs.adults_alone(replace(cohort, individuals=tuple(females)))
    assert found.design.name == "adults" and result_of(found)["longevity"].recorded == (layout != "births")
    assert_same(found, expected, ("F", "APOP", "oviposition_days", *["longevity"] * (layout != "births")))


def test_a_life_span_and_offspring_are_a_table_with_one_stage(read, cohort):
    rows = [
        [one.id, sum(one.durations) + one.adult, *[0] * int(sum(one.durations)), *one.eggs]
        for one in cohort.individuals
    ]
    (found,) = read({"Data": [["ID", "Age at death", *range(1, 31)], *rows]}).cohorts
    assert_same(found, cohort, ("r", "R0", "T"))


def test_the_lost_are_censored_and_can_be_answered_one_by_one(read, cohort):
    lost = designs.with_losses(cohort, 1)
    header, *rows = lab.durations(lost)
    rows = [[*row, "escaped" * one.lost] for row, one in zip(rows, lost.individuals, strict=True)]
    sheets = {"Data": [[*header, "Notes", "Counted as"], *rows], "Eggs": lab.wide(lost, "eggs")}
    assert_same(read(sheets).cohorts[0], lost, ("r", "R0"))
    first, second, *others = (row for row in rows if row[-1])
    first.append("exclude")
    second.append("dead")
    (found,) = read(sheets, lost="censor").cohorts
    assert (found.excluded, sum(one.lost for one in found.individuals)) == ((str(first[0]),), len(others))


def test_a_cage_column_brings_an_offer_to_resample_cages(read, cohort):
    sheets = {"Data": [["Cage" if at == 0 else at % 6, *row] for at, row in enumerate(lab.one_table(cohort))]}
    (offer,) = (one for one in read(sheets, strict=True).problems if one.answers)
    (found,) = read(sheets, **{offer.answers[0].option: offer.answers[0].value}).cohorts
    assert result_of(found).model.records.strata == (6,)


FILLED_IN = {  # R0, worked by hand
    "individuals": ({"Individuals": [[1, "F", 1, 2, 1, 2], [2, "N", 1, 1]], "Eggs": [[1, 2, 4]]}, 3),
    "groups": (
        {
            "Group": [
                [None, 0, 2],
                [None, 1, 0, 2],
                [None, 2, 0, 0, 1],
                [None, 3, 0, 0, 0, 1, 0, 6],
                [None, 4, 0],
            ]
        },
        3,
    ),
    "separate": (
        {"Individuals": [[1, "F", 1, 2, 1], [2, "N", 1, 2, 1]], "Adults": [[1, "F", 2]], "Eggs": [[1, 2, 4]]},
        3,
    ),
    "adults": ({"Adults": [[1, "F", 2, None, 9, 0.8, 0.5], [2, "M", 3]], "Eggs": [[1, 2, 3]]}, 2),
    "immatures": ({"Individuals": [[1, "F", 1, 2, 1], [2, "N", 1, 2, 1]]}, None),
    "ages": ({"Individuals": [[1, 3], [2, 1]], "Eggs (from birth)": [[1, 0, 2, 4], [2, 0]]}, 3),
}


@pytest.mark.parametrize("design", TEMPLATES)
def test_each_template_filled_in_is_read_with_no_question(tmp_path, design):
    (path := tmp_path / "mine.xlsx").write_bytes(template_bytes(design))
    book, (sheets, R0) = load_workbook(path), FILLED_IN[design]
    for title, rows in sheets.items():
        for row in rows:
            book[title].append([None, *row])
    book.save(path)
    (result,) = instar.analyze(instar.read(path, strict=True), resamples=0).treatments
    assert (result.cohort.design.name, result.value("R0")) == (design, R0 and pytest.approx(R0))


@pytest.mark.parametrize("example", OTHER_DESIGNS)
def test_each_example_is_saved_and_exported_whole(tmp_path, example):
    project = open_files([OTHER_DESIGNS[example]])
    save_project(project, tmp_path / "a.instar")
    (tmp_path / "a.xlsx").write_bytes(data_workbook_bytes(project.data.treatments))
    first, *others = (
        instar.analyze(instar.read(path, strict=True), resamples=200)
        for path in (OTHER_DESIGNS[example], tmp_path / "a.instar", tmp_path / "a.xlsx")
    )
    assert all(list(map(values, one.treatments)) == list(map(values, first.treatments)) for one in others)
    instar.export(first, tmp_path / "out", figure_formats=(), dpi=72)
    sheets = load_workbook(tmp_path / "out" / "results.xlsx")
    assert not any(
        str(cell).startswith("Only ") and str(cell).endswith("days.")
        for sheet in sheets
        for row in sheet.values
        for cell in row
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_study_of_several_designs_comes_back_from_its_workbook(tmp_path, seed):
    chance, sources = random.Random(seed), []
    for number, kind in enumerate(chance.sample(range(7), chance.randint(2, 7))):
        cohort = random_cohort(seed * 10 + number)
        if kind == 0:
            sources += open_files([studies.parasitoid(tmp_path, cohort)]).data.treatments
        elif kind == 1:
            sheets = {"Individuals": lab.durations(cohort), "Prey": lab.wide(cohort, "prey")}
            sources += open_files([lab.write_workbook(tmp_path / "one.xlsx", sheets)]).data.treatments
        else:
            sources.append(chance.choice(_treatments_of(list(OTHER_DESIGNS)[kind - 2])))
    treatments = tuple(replace(one, name=f"Diet {number}") for number, one in enumerate(sources))
    (path := tmp_path / "all.xlsx").write_bytes(data_workbook_bytes(treatments))
    before = instar.analyze(draft_study(Dataset(treatments=treatments)), resamples=0)
    after = instar.analyze(path, resamples=0)
    assert {one.name: values(one) for one in after.treatments} == {
        one.name: values(one) for one in before.treatments
    }


@cache
def _treatments_of(example):
    return open_files([OTHER_DESIGNS[example]]).data.treatments


def test_the_columns_for_n_and_sd_are_read_from_any_sheet(tmp_path):
    header = [
        "ID",
        "Sex",
        "Adult",
        "Preadult time",
        "Preadult survival",
        "Share of females",
        "Preadult n",
        "Preadult SD",
    ]
    rows = [header, *([number, "F", 5 + number, 17.5, 0.8, 0.5, 80, 1.7] for number in range(1, 5))]
    (cohort,) = instar.read(lab.write_csv(tmp_path / "a.csv", rows)).cohorts
    assert (cohort.stages, cohort.start) == ((), PreadultValues(17.5, 0.8, 0.5, 80, 1.7))
