"""Ratios to a control treatment, with their errors and intervals."""

import numpy as np
import pytest

import instar
from cohorts import analysis_of, cohort_of, random_cohort


def test_a_ratio_is_taken_resample_by_resample(crossed):
    analysis = instar.analyze(crossed, resamples=2_000, relative_to="Bean / 25")
    ratios, found = (
        analysis[0].resamples["R0"] / analysis[2].resamples["R0"],
        analysis.ratios("R0")["Bean / 15"],
    )
    expected = (
        analysis[0].value("R0") / analysis[2].value("R0"),
        ratios.std(ddof=1),
        *np.quantile(ratios, (0.025, 0.975)),
    )
    assert (found.value, found.se, found.low, found.high) == pytest.approx(expected, 1e-12)


def test_a_ratio_under_the_jackknife_has_the_delta_methods_error(crossed):
    analysis = instar.analyze(crossed, method="jackknife", relative_to="Bean / 25")
    a, b = analysis[0]["R0"], analysis[2]["R0"]
    expected = a.value / b.value * np.hypot(a.se / a.value, b.se / b.value)
    assert analysis.ratios("R0")["Bean / 15"].se == pytest.approx(expected, 1e-7)


def test_a_control_that_often_leaves_nothing_gives_no_interval():
    barren = cohort_of([("F", (2, 2, 2), 1, (30,))] * 2 + [("M", (2, 2, 2), 1)] * 10, name="Control")
    found = analysis_of(random_cohort(1), barren, relative_to="Control").ratios("R0")["A"]
    assert (found.se, found.high, found.caution) == (
        None,
        None,
        instar.analysis.uncertainty.cautions.NO_BOUND,
    )
