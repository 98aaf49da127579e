from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import instar
from cohorts import analysis_of, cohort_of, random_cohort
from instar.analysis.study.survival_curves import NO_DEATHS, SHARED_CAGES, times_of
from instar.reporting.study_analyses.survival_curves import survival_of
from instar_resources import OTHER_DESIGNS
from outside import FOLDER, close_to, expected, needs_cases


@needs_cases
@pytest.mark.parametrize(
    ("lives", "key"),
    [("lifespan", "whole_life"), ("female_longevity", "adult_females"), ("male_longevity", "adult_males")],
)
def test_curves_medians_and_tests_are_those_of_r(lives, key):
    analysis = instar.analyze(instar.read(FOLDER / "survival.csv", lost="censor"), resamples=0)
    found, right = survival_of(analysis)[lives], expected("survival.csv")[key]
    for name, group in right["groups"].items():
        curve, median = found.curves[name], found.curves[name].median
        assert (median.n, curve.censored, curve.days.tolist()) == (
            group["n"],
            group["censored"],
            group["time"],
        )
        assert [median.value, median.low, median.high] == [
            group[f"median{end}"] for end in ("", "_low", "_high")
        ]
        for field in ("survival", "se", "low", "high"):
            assert getattr(curve, field).tolist() == close_to(group[field], 1e-8)
    assert list(found.test) == close_to([right["log_rank"][field] for field in ("chi2", "df", "p")], 1e-8)
    for pair, other in zip(found.pairs, right["pairs"], strict=True):
        assert list(pair[2:]) == close_to([other["chi2"], other["p"], other["p_holm"]], 1e-8)


@pytest.mark.parametrize("seed", range(10))
def test_drawn_cohorts_with_losses_agree_with_scipy(seed):
    def with_losses(cohort):
        return replace(
            cohort,
            individuals=tuple(
                replace(life, lost=row % 5 == 4) for row, life in enumerate(cohort.individuals)
            ),
        )

    cohorts = [
        with_losses(random_cohort(seed + 50 * more, 40, 1 + seed % 2, name=str(more))) for more in (0, 1)
    ]
    analysis = analysis_of(*cohorts, resamples=0)
    found = survival_of(analysis)["lifespan"]
    samples = [
        stats.CensoredData.right_censored(times.days, ~times.died)
        for times in (times_of(result, "lifespan") for result in analysis.treatments)
    ]
    assert found.test.p == pytest.approx(stats.logrank(*samples).pvalue, rel=1e-9)
    curve = found.curves["0"]
    assert curve.survival == pytest.approx(stats.ecdf(samples[0]).sf.evaluate(curve.days), abs=1e-12)


@pytest.mark.parametrize("eggs", ["all", "hatched"])
def test_with_nobody_lost_the_curve_is_l_x(eggs):
    analysis = analysis_of(random_cohort(3, 60), resamples=0, eggs=eggs)
    curve = survival_of(analysis)["lifespan"].curves["A"]
    assert curve.at(analysis[0].ages) == pytest.approx(analysis[0].curves["l_x"], abs=1e-12)


def test_each_design_gives_the_curves_that_it_can():
    def of(name):
        return survival_of(instar.analyze(OTHER_DESIGNS[name], resamples=0))

    adults = ["female_longevity", "male_longevity"]
    assert (
        list(of("Fruit fly adults alone"))
        == list(of("Fruit fly immatures, and adults of another batch"))
        == adults
    )
    assert list(of("Water fleas, by age alone")) == ["lifespan"]
    (cages,) = of("Mosquitoes reared in cages").values()
    assert (cages.test, cages.untested) == (None, SHARED_CAGES)
    assert all(np.isnan(curve.low).all() and curve.median.value for curve in cages.curves.values())
    with pytest.raises(instar.InputError, match="day on which each insect died"):
        of("Fruit fly immatures alone")


def test_lives_that_all_end_at_once_give_no_test():
    alike = [cohort_of([("M", (1, 2, 3), 4)] * 5, name=name) for name in "AB"]
    assert survival_of(analysis_of(*alike, resamples=0))["lifespan"].untested == NO_DEATHS
