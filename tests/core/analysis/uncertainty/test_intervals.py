"""Confidence intervals for few individuals, and those with no upper end."""

import numpy as np
import pytest
from scipy import stats

from cohorts import analysis_of, cohort_of, laying, random_cohort
from instar.analysis.uncertainty import cautions


def test_doubling_time_has_no_upper_end_when_many_resamples_do_not_grow():
    cohort = cohort_of([("F", (2, 2, 2), 1, (3,))] * 8 + [("N", (2, 0, 0), 0)] * 12)
    result = analysis_of(cohort)[0]
    doubling, fastest = result["DT"], np.nanquantile(result.resamples["r"], 0.975)
    assert (doubling.high, doubling.se, doubling.caution) == (None, None, cautions.UNBOUNDED)
    assert doubling.low == pytest.approx(np.log(2) / fastest, rel=0.02)


def test_survival_of_twenty_in_twenty():
    usual, small = (
        analysis_of(laying(*range(20, 40)), interval=kind)[0]["preadult_survival"]
        for kind in ("percentile", "small-sample")
    )
    assert usual.caution == cautions.ALL_OR_NONE
    assert (small.low, small.high) == pytest.approx(stats.binomtest(20, 20).proportion_ci(method="wilson"))


def test_the_small_sample_interval_of_a_mean_is_students():
    cohort = random_cohort(4)
    days = [sum(one.durations) for one in cohort.individuals if one.adult]
    found = analysis_of(cohort, interval="small-sample")[0]["preadult"]
    assert (found.low, found.high) == pytest.approx(
        tuple(stats.ttest_1samp(days, 0).confidence_interval()), 1e-9
    )
