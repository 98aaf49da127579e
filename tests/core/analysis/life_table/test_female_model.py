"""The female age-specific life table."""

import pytest

import instar
from cohorts import analysis_of, cohort_of, result_of
from instar import Release, Scenario
from instar.analysis.uncertainty.resampling import drawing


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
