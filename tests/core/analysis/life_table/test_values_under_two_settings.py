"""Values where two options meet. Each is worked out by hand in its test."""

from dataclasses import replace

import numpy as np
import pytest

import instar
import lab_sheets as lab
from cohorts import analysis_of, cohort_of, random_cohort, result_of
from instar import Control, Estimate, Release, Scenario, StageGroup
from instar.analysis.uncertainty import cautions
from instar.analysis.uncertainty.resampling import drawing
from instar.reporting.contents import Contents
from instar.reporting.report.methods import methods
from instar.reporting.study_analyses.within_cohort import sexes_table
from instar.reporting.text import plain
from instar.reporting.wording import decimals_for


def methods_of(analysis, left_out=(), **more):
    return " ".join(map(plain, methods(Contents(analysis, **more), left_out)))


def test_the_female_tables_jackknife_agrees_with_its_bootstrap(ladybird):
    jackknife, bootstrap = (
        instar.analyze(ladybird.study, model="female", method=method, resamples=4_000)
        for method in ("jackknife", "bootstrap")
    )
    for one, other in zip(jackknife.treatments, bootstrap.treatments, strict=True):
        for key in ("R0", "r", "preadult_survival"):
            assert one[key].se == pytest.approx(other[key].se, rel=0.2)
            assert one[key].mean == pytest.approx(one[key].value, abs=0.25 * one[key].se)


def test_female_resamples_without_a_female_count_as_no_offspring():
    cohort = cohort_of([("F", (2, 2, 2), 2, (5, 5))] * 2 + [("M", (2, 2, 2), 2)] * 8)
    result = analysis_of(cohort, model="female")[0]
    none = drawing(result)(1_000)[:, :2].sum(axis=1) == 0
    assert none.any() and (result.resamples["R0"][none] == 0).all()


def test_the_female_tables_band_shows_variation_in_development():
    cohort = cohort_of([("F", (2, days, 2), 1, (10,)) for days in (2, 4, 6, 8, 10, 12)])
    scenario = Scenario(days=14, releases=(Release(0, "Egg", 0, 1),))
    low, high = instar.project(analysis_of(cohort, model="female")[0], scenario, band=True).band["total"]
    assert (low[11], high[11]) == pytest.approx((1, 10))  # the slow have yet to lay, and the quick have


def test_a_share_that_no_count_of_insects_gives_has_no_n():
    dead = [("N", (2, 0, 0), 0), ("N", (2, 2, 0), 0), ("N", (2, 1, 0), 0)]
    cohort = cohort_of([("F", (2, 2, 2), 2, (5,))] * 2 + [("M", (2, 2, 2), 2)] * 2 + dead)
    result = result_of(cohort, model="female")  # two females, and three deaths that count as two
    assert (result["survival:Egg"].value, result["survival:Egg"].n) == (pytest.approx(5 / 6), None)
    assert (result["preadult_survival"].value, result["preadult_survival"].n) == (0.5, 4)


@pytest.mark.parametrize(("first", "R0"), [("L1", 4), ("Egg", 8)])
def test_hatched_eggs_drop_only_those_that_died_as_eggs(first, R0):
    cohort = cohort_of([("F", (2, 2, 2), 1, (10,), (), (8,)), ("N", (1, 0, 0), 0)], (first, "L2", "Pupa"))
    analysis = analysis_of(cohort, eggs="hatched", resamples=0)
    assert analysis[0].value("R0") == R0
    assert f"The records of {analysis[0].n} individuals" in methods_of(analysis)
    assert ("died as eggs" in methods_of(analysis)) == (first == "Egg")


@pytest.mark.parametrize("holder", [1, 2])
def test_an_excluded_mate_still_takes_its_share(tmp_path, holder):
    sheets = {
        "Individuals": [
            ["ID", "Sex", "Egg", "Adult", "Mate", "Exclude"],
            [1, "F", 1, 3, 2, None],
            [2, "M", 1, 2, 1, "yes"],
        ],
        "Prey": [["ID", 1, 2, 3, 4], [holder, 0, 10, 10, 6]],
    }
    result = instar.analyze(lab.write_workbook(tmp_path / "pair.xlsx", sheets), resamples=0)[0]
    assert (result.n, result.value("C0")) == (1, 5 + 5 + 6)


def test_eggs_and_pupae_do_not_eat_on_the_day_that_they_share_with_a_larva():
    cohort = cohort_of([("F", (1.5, 2, 1), 1.5, (3, 3), (0, 4, 8, 6, 5, 7))])
    eaten = {stage: result_of(cohort).value(f"prey:{stage}") for stage in ("Egg", "Larva", "Pupa", "Female")}
    assert eaten == {"Egg": 0, "Larva": 18, "Pupa": 0, "Female": 12}


@pytest.mark.parametrize("order", [1, -1])
def test_a_stages_own_mortality_wins_over_its_groups(order):
    cohort = cohort_of([("F", (1, 3, 3), 2, (1, 1))], ("Egg", "L3", "L4"))
    result = result_of(cohort, groups=(StageGroup("Larva", ("L3", "L4")),))
    scenario = Scenario(
        days=1,
        releases=(Release(0, "L3", 1, 100), Release(0, "L4", 4, 100)),
        controls=(Control(1, (("L4", 0.9), ("Larva", 0.2))[::order]),),
    )
    stages = instar.project(result, scenario).stages
    assert (stages["L3"][1], stages["L4"][1]) == pytest.approx((80, 10))


def test_doubling_time_has_no_upper_end_when_many_resamples_do_not_grow():
    cohort = cohort_of([("F", (2, 2, 2), 1, (3,))] * 8 + [("N", (2, 0, 0), 0)] * 12)
    result = analysis_of(cohort)[0]
    doubling, fastest = result["DT"], np.nanquantile(result.resamples["r"], 0.975)
    assert (doubling.high, doubling.se, doubling.caution) == (None, None, cautions.UNBOUNDED)
    assert doubling.low == pytest.approx(np.log(2) / fastest, rel=0.02)


def test_one_curve_of_prey_shows_no_difference_between_the_sexes():
    cohort = replace(random_cohort(3), prey=None, prey_by_age=tuple(map(float, range(40))))
    analysis = analysis_of(cohort)
    assert analysis.compare_sexes("A", "prey:Larva").pairs == ()
    assert not any("predation" in str(row[0]) for row in sexes_table(analysis, "A").data)
    assert "on each side" not in methods_of(analysis)
    assert "on each side" in methods_of(analysis_of(replace(cohort, prey_by_age=(1.0, None, 3.0))))


def test_methods_names_the_comparisons_that_the_report_holds():
    analysis = analysis_of(random_cohort(1), random_cohort(2, name="B"), resamples=50)
    assert "Treatments were compared" in methods_of(analysis, ("stages", "sexes"))
    assert "Treatments, stages and sexes were compared" in methods_of(analysis)
    assert ["Student's t" in methods_of(analysis, sides=sides) for sides in ((), ("eggs",))] == [False, True]


def test_a_small_value_without_an_error_keeps_two_digits():
    assert decimals_for(result_of(random_cohort(1)).definitions["R0"], [Estimate(0.002)]) == 4
