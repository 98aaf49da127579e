"""The permutation test."""

import pytest
from scipy import stats

from cohorts import analysis_of, laying, random_cohort
from instar.analysis.uncertainty import cautions


def test_two_females_against_two():
    cohorts = laying(100, 110), laying(111, 125, name="B")
    usual, permuted = (analysis_of(*cohorts, test=test).compare("F") for test in ("bootstrap", "permutation"))
    assert usual.cautions == (cautions.FEW_TO_TEST,)
    # Of the six ways to deal four females, two are as extreme.
    assert (permuted.pairs[0].p, permuted.cautions) == (pytest.approx(1 / 3), (cautions.TOO_SMALL,))


def test_the_permutation_test_of_a_mean_agrees_with_scipys_exact_one():
    a, b = (52, 80, 61, 95, 70), (88, 140, 99, 175, 120, 64)
    expected = stats.permutation_test(
        (a, b), lambda x, y: abs(stats.ttest_ind(x, y, equal_var=False).statistic), alternative="greater"
    )
    analysis = analysis_of(laying(*a), laying(*b, name="B"), test="permutation")
    assert [analysis.compare(key).pairs[0].p for key in ("F", "R0")] == pytest.approx([expected.pvalue] * 2)


def test_the_permutation_test_ignores_the_order_of_treatments():
    cohorts = random_cohort(1), random_cohort(2, fertility=8, name="B")
    one, other = (analysis_of(*order, test="permutation") for order in (cohorts, cohorts[::-1]))
    for key in ("r", "T", "psi", "F", "preadult"):
        assert one.compare(key).pairs[0].p == other.compare(key).pairs[0].p
