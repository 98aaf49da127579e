"""Tests between two groups, against SciPy and published values."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from cohorts import analysis_of, cohort_of, random_cohort
from instar import Settings
from instar.analysis.comparing import studentized_range
from instar.analysis.comparing.comparison import compare
from instar.analysis.comparing.pair_tests import Group


@pytest.mark.parametrize(
    ("two_sex", "female", "t", "p"),
    [((1127.98, 98.4), (1503.1, 159.6), 2.102, 0.037), ((745.1, 96.1), (796.5, 36.2), 0.378, 0.706)],
)
def test_farhadi_2011s_t_values(two_sex, female, t, p):
    (found,) = compare([Group("a", *two_sex, 123), Group("b", *female, 64)], Settings(test="t")).pairs
    assert (found.statistic, found.p) == pytest.approx((t, p), abs=0.001)


def samples():
    random = np.random.default_rng(3)
    drawn = [random.normal(mean, 1, size) for mean, size in ((0, 12), (0.7, 20), (1.1, 9))]
    return drawn, [
        Group(name, one.mean(), stats.sem(one), len(one)) for name, one in zip("abc", drawn, strict=True)
    ]


def test_tukey_kramer_agrees_with_scipy_on_raw_values():
    drawn, groups = samples()
    expected = stats.tukey_hsd(*drawn)
    for pair, cell in zip(
        compare(groups, Settings(test="tukey")).pairs, combinations(range(3), 2), strict=True
    ):
        assert (pair.p, pair.low) == pytest.approx(
            (expected.pvalue[cell], expected.confidence_interval().low[cell]), rel=1e-8
        )


def test_holm_multiplies_the_ordered_p_values():
    drawn, groups = samples()
    raw = sorted(stats.ttest_ind(a, b).pvalue for a, b in combinations(drawn, 2))
    adjusted = sorted(pair.p for pair in compare(groups, Settings(test="t", holm=True)).pairs)
    assert adjusted == pytest.approx(np.maximum.accumulate(np.multiply(raw, [3, 2, 1])), rel=1e-10)


def test_the_paired_bootstrap_uses_differences_of_resamples():
    analysis = analysis_of(random_cohort(1, name="A"), random_cohort(2, fertility=9, name="B"))
    (pair,) = analysis.compare("R0").pairs
    differences = analysis["A"].resamples["R0"] - analysis["B"].resamples["R0"]
    assert [pair.low, pair.high] == pytest.approx(np.quantile(differences, [0.025, 0.975]))
    assert pair.p == pytest.approx(2 * min((differences >= 0).mean(), (differences <= 0).mean()), abs=0.0021)


def test_p_is_never_zero_and_equal_constants_do_not_differ():
    slow, fast = (
        cohort_of([("F", (3, days), 2, (4, 4))] * 5, ("Egg", "Larva"), name)
        for days, name in ((9, "slow"), (4, "fast"))
    )
    analysis = analysis_of(slow, fast, resamples=999)
    assert analysis.compare("duration:Larva").pairs[0].p == 0.002
    assert analysis.compare("duration:Larva").letters == {"slow": "a", "fast": "b"}
    assert analysis.compare("duration:Egg").letters == {"slow": "a", "fast": "a"}


def unequal():
    random = np.random.default_rng(5)
    drawn = [random.normal(mean, sd, n) for mean, sd, n in ((0, 0.3, 16), (0.5, 1, 20), (2, 4, 17))]
    return drawn, [Group(name, x.mean(), stats.sem(x), len(x)) for name, x in zip("abc", drawn, strict=True)]


def test_welch_agrees_with_scipy():
    drawn, groups = unequal()
    for pair, raw in zip(compare(groups, Settings(test="welch")).pairs, combinations(drawn, 2), strict=True):
        expected = stats.ttest_ind(*raw, equal_var=False)
        assert (pair.p, pair.low) == pytest.approx(
            (expected.pvalue, expected.confidence_interval().low), 1e-10
        )


def test_games_howell_is_the_studentized_range_with_welchs_degrees_of_freedom():
    drawn, groups = unequal()
    found = compare(groups, Settings(test="games-howell")).pairs
    for pair, raw in zip(found, combinations(drawn, 2), strict=True):
        welch = stats.ttest_ind(*raw, equal_var=False)
        expected = stats.studentized_range.sf(abs(welch.statistic) * 2**0.5, 3, welch.df)
        assert pair.p == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(("q", "groups", "freedom"), [(3.5, 3, 12), (1, 12, 1), (5, 12, 1188), (9, 2, 2.4)])
def test_the_studentized_range_agrees_with_scipy(q, groups, freedom):
    expected = stats.studentized_range.sf(q, groups, freedom)
    assert studentized_range.tail(q, groups, freedom) == pytest.approx(expected, rel=1e-7)
