"""Intervals and tests for few individuals or unequal variances, and the cautions that point to them."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import instar
from cohorts import analysis_of, cohort_of, random_cohort
from instar import Settings
from instar.analysis.comparing import studentized_range
from instar.analysis.comparing.comparison import compare
from instar.analysis.comparing.pair_tests import Group
from instar.analysis.uncertainty import cautions, claims
from instar.reporting.figures.estimates import interval_figure
from instar.reporting.json_output import analysis_json
from instar.reporting.tables.contrasts import pairs_table
from instar.reporting.tables.parameters import parameter_table, parameters_in
from instar.reporting.text import plain


def laying(*totals, name="A", males=0):
    females = [("F", (3, 6 + row % 2, 4), 4, (0, eggs / 2, eggs / 2)) for row, eggs in enumerate(totals)]
    return cohort_of(females + [("M", (3, 6, 4), 5)] * males, name=name)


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


def test_a_pooled_test_points_to_games_howell_which_tells_the_instars_apart():
    rows = zip(("L1", "L2", "L3", "Adult"), (130, 204, 487, 14_000), (4, 6, 12, 600), strict=True)
    groups = [Group(name, mean, se, 80) for name, mean, se in rows]
    pooled, apart = (compare(groups, Settings(test=test)) for test in ("tukey", "games-howell"))
    assert (len(set(pooled.letters.values())), pooled.cautions) == (2, (cautions.VARIANCES,))
    assert (len(set(apart.letters.values())), apart.cautions) == (4, ())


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


def test_one_laying_female_gives_no_error_or_letter_for_what_rests_on_her():
    analysis = analysis_of(laying(100, males=9), laying(90, 70, 80, name="B"))
    for key in ("T", "F", "APOP", "TPOP"):
        assert (analysis[0][key].se, analysis[0][key].caution) == (None, cautions.ONE)
        assert analysis.compare(key).letters == {}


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


def test_a_value_on_few_females_is_marked_and_explained():
    table = parameter_table(analysis_of(laying(100, 110, 120, males=20)), "population")
    assert table.printed()[1][1].endswith(" †")
    assert f"† {cautions.FEW}" in plain(table.footnote)


@pytest.mark.parametrize("interval", ["percentile", "small-sample"])
def test_c0_of_a_small_cohort_has_a_caution(interval):
    # At N = 20, the mites of docs/validation.md miss with either interval.
    small, enough = (analysis_of(random_cohort(1, size), interval=interval)["A"]["C0"] for size in (29, 30))
    assert (small.caution, enough.caution) == (cautions.FEW_FEEDERS, "")


def test_grr_has_its_caution_wherever_it_is_shown(ladybird):
    shown = (
        parameter_table(ladybird, "population").footnote,
        pairs_table(ladybird.for_scripts(), parameters_in(ladybird, ["population"])).footnote,
        interval_figure(ladybird, "GRR").caption,
        analysis_json(ladybird)["treatments"][0]["parameters"]["GRR"]["caution"],
        next(row for row in instar.table(ladybird, "population") if row[1] == "GRR")[-1],
    )
    assert all(claims.GROWS_WITH_THE_COHORT.grounds in plain(text) for text in shown)


@pytest.mark.parametrize(("resamples", "warned"), [(2_000, True), (3_000, False)])
def test_holm_with_too_few_resamples_is_pointed_out(resamples, warned):
    # 66 pairs, and the least P is 2 / (resamples + 1).
    cohorts = (laying(10 + shift, 12 + shift, name=str(shift)) for shift in range(12))
    analysis = analysis_of(*cohorts, resamples=resamples, holm=True)
    assert any(one.cause == cautions.POWERLESS for one in analysis.problems) == warned
