"""Making a study from nothing, and changing its treatments and stages."""

from dataclasses import replace

import pytest
from openpyxl import load_workbook

import instar
import lab_sheets as lab
import studies
from cohorts import approximately, random_cohort, result_of, values
from instar.importing.description.tables import Reading
from instar.importing.files.loading import read_file
from instar.importing.source import Import
from instar.reporting.study_analyses.thermal_line import thermal_table
from instar.reporting.text import plain
from instar.storage import arranging
from instar.storage.blank import WITHOUT_STAGES, Outline, outline_of_template
from instar.storage.opening import open_files, ticked_study
from instar.storage.templates import TEMPLATES, template_bytes


def project_of(tmp_path, name, cohort, from_birth=False):
    eggs = "Eggs (from birth)" if from_birth else "Eggs"
    sheets = {
        "Individuals": lab.durations(cohort),
        eggs: lab.wide(cohort, "eggs", from_birth),
        "Prey": lab.wide(cohort, "prey"),
    }
    return open_files([lab.write_workbook(tmp_path / f"{name}.xlsx", sheets)])


def analysed(project, resamples=0):
    return instar.analyze(ticked_study(project), resamples=resamples)


@pytest.mark.parametrize("seed", range(4))
def test_merged_treatments_are_the_pooled_cohort_whatever_their_ids_and_starts(tmp_path, seed):
    a, b = random_cohort(seed), random_cohort(seed + 10)
    both = arranging.with_another(project_of(tmp_path, "A", a), project_of(tmp_path, "B", b, seed % 2))
    (merged,) = analysed(arranging.moved(both, "B", "A")).treatments
    assert values(merged) == approximately(
        values(result_of(replace(a, individuals=a.individuals + b.individuals)))
    )
    some = analysed(arranging.moved(both, "B", "A", range(5)))
    assert values(some["B"]) == approximately(values(result_of(replace(b, individuals=b.individuals[5:]))))
    assert [one.id for one in some["A"].cohort.individuals[-5:]] == ["1b", "2b", "3b", "4b", "5b"]


def test_renaming_keeps_the_resamples_and_no_two_treatments_share_them(tmp_path):
    project = project_of(tmp_path, "A", random_cohort(1))
    project = replace(project, settings=replace(project.settings, relative_to="A"))
    renamed = arranging.renamed(project, "A", "Bean")
    before, after = analysed(project, 200)[0], analysed(arranging.duplicated(renamed, "Bean", "A"), 200)
    assert after["Bean"].resamples["r"].tolist() == before.resamples["r"].tolist()
    assert after["A"].resamples["r"].tolist() != before.resamples["r"].tolist()
    assert renamed.settings.relative_to == "Bean"


def test_a_stage_joined_to_another_changes_no_age(tmp_path):
    project = project_of(tmp_path, "A", random_cohort(1))
    control = instar.Control(3, (("Pupa", 0.5), ("Egg", 0.1)))
    project = replace(
        project,
        scenarios=(instar.Scenario(releases=(instar.Release(0, "Pupa", 12, 1),), controls=(control,)),),
    )
    joined = arranging.stage_renamed(project, "Pupa", "Larva")
    before, after = analysed(project)[0], analysed(joined)[0]
    assert after.stages == ("Egg", "Larva", "Female", "Male")
    assert list(map(after.value, ("r", "C0", "preadult"))) == pytest.approx(
        list(map(before.value, ("r", "C0", "preadult"))), 1e-12
    )
    assert (joined.scenarios[0].releases[0].stage, joined.scenarios[0].controls[0].mortality[0]) == (
        "Larva",
        ("Larva", 0.5),
    )


def test_a_group_that_a_new_order_would_break_is_dropped(tmp_path):
    project = project_of(tmp_path, "A", random_cohort(1))
    project = replace(
        project, settings=replace(project.settings, groups=(instar.StageGroup("Young", ("Egg", "Larva")),))
    )
    assert arranging.stage_renamed(project, "Egg", "Ovum").settings.groups[0].stages == ("Ovum", "Larva")
    assert arranging.stage_shifted(project, "Pupa", -1).settings.groups == ()


def test_files_with_opposite_answers_are_not_joined(tmp_path):
    a, b = (project_of(tmp_path, name, random_cohort(1)) for name in "AB")
    a = replace(a, data=replace(a.data, choices=replace(a.data.choices, lost="dead")))
    with pytest.raises(instar.InputError, match="one answer for all its files"):
        arranging.with_another(
            a, replace(b, data=replace(b.data, choices=replace(b.data.choices, lost="censor")))
        )


@pytest.mark.parametrize("design", TEMPLATES)
def test_an_unfilled_workbook_for_the_bench_gives_its_outline_back(tmp_path, design):
    outline = Outline(design, ("=A", "25 °C"), () if design in WITHOUT_STAGES else ("Egg", "L1", "L2"), 7)
    (path := tmp_path / "bench.xlsx").write_bytes(template_bytes(design, outline))
    assert outline_of_template(Import([read_file(path)]).grids(Reading())) == outline


def test_a_filled_workbook_for_the_bench_opens_with_no_question(tmp_path):
    cohort = random_cohort(3)
    (path := tmp_path / "bench.xlsx").write_bytes(
        template_bytes("individuals", Outline(treatments=("A",), size=24))
    )
    book = load_workbook(path)
    for row, one in enumerate(cohort.individuals, 2):
        for title, cells in (
            ("Individuals", (one.sex, *(days or None for days in (*one.durations, one.adult)))),
            ("Eggs", one.eggs),
        ):
            for column, value in enumerate(cells, 3):
                book[title].cell(row, column, value)
    book.save(path)
    study = instar.read(path, strict=True)
    assert [one for one in study.problems if one.level != "note"] == []
    assert instar.analyze(study, resamples=0)["A"].value("r") == pytest.approx(
        result_of(cohort).value("r"), 1e-12
    )


def test_a_name_made_of_levels_takes_its_levels_along(tmp_path):
    project = arranging.renamed(open_files([studies.factorial(tmp_path)]), "Bean / 25", "Bean / 27")
    project = arranging.duplicated(arranging.duplicated(project, "Pea / 25", "Pea / 27"), "Pea / 25", "Spare")
    analysis = analysed(arranging.renamed(project, "Pea / 15", "Cold"))
    levels = [analysis.factors.level(name, "Temperature") for name in ("Bean / 27", "Pea / 27", "Cold")]
    assert levels == ["27", "27", "15"]
    assert "lack of a level of Temperature: Spare." in plain(thermal_table(analysis).footnote)
