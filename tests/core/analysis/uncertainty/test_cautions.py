"""The cautions on estimates and tests that rest on too little."""

import pytest

import instar
from cohorts import analysis_of, laying, random_cohort
from instar import Settings
from instar.analysis.comparing.comparison import compare
from instar.analysis.comparing.pair_tests import Group
from instar.analysis.uncertainty import cautions, claims
from instar.reporting.figures.estimates import interval_figure
from instar.reporting.json_output import analysis_json
from instar.reporting.tables.contrasts import pairs_table
from instar.reporting.tables.parameters import parameter_table, parameters_in
from instar.reporting.text import plain


def test_a_pooled_test_points_to_games_howell_which_tells_the_instars_apart():
    rows = zip(("L1", "L2", "L3", "Adult"), (130, 204, 487, 14_000), (4, 6, 12, 600), strict=True)
    groups = [Group(name, mean, se, 80) for name, mean, se in rows]
    pooled, apart = (compare(groups, Settings(test=test)) for test in ("tukey", "games-howell"))
    assert (len(set(pooled.letters.values())), pooled.cautions) == (2, (cautions.VARIANCES,))
    assert (len(set(apart.letters.values())), apart.cautions) == (4, ())


def test_one_laying_female_gives_no_error_or_letter_for_what_rests_on_her():
    analysis = analysis_of(laying(100, males=9), laying(90, 70, 80, name="B"))
    for key in ("T", "F", "APOP", "TPOP"):
        assert (analysis[0][key].se, analysis[0][key].caution) == (None, cautions.ONE)
        assert analysis.compare(key).letters == {}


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
