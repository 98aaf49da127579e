"""Tests between groups, their letters, and the check of published values."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from cohorts import analysis_of, cohort_of, random_cohort
from instar import InputError, Settings, check_published
from instar.analysis.comparing.comparison import compare
from instar.analysis.comparing.letters import assign_letters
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


def test_treatments_are_compared_on_the_stages_that_they_share():
    other = cohort_of([("F", (3, 4), 2, (4, 4)), ("F", (4, 5), 2, (1, 4))], ("Egg", "Nymph"), "B")
    analysis = analysis_of(random_cohort(1), other)
    assert [len(analysis.compare(f"duration:{stage}").pairs) for stage in ("Egg", "Larva", "Nymph")] == [
        1,
        0,
        0,
    ]


def test_different_age_steps_are_pointed_out():
    cohorts = random_cohort(1), random_cohort(2, per_day=2, name="B")
    assert [len(analysis_of(*cohorts, resamples=0, step=step).cautions) for step in (None, 0.5)] == [1, 0]


def test_stages_and_sexes_of_one_cohort_share_its_resamples():
    # Each larva takes one day more than its egg, so the difference has no spread, though both vary.
    cohort = cohort_of(
        [(sex, (days, days + 1), 2 + (sex == "M")) for days in range(2, 12) for sex in "FM"], ("Egg", "Larva")
    )
    analysis = analysis_of(cohort)
    pair = analysis.compare_stages("A", "duration").pairs[0]
    assert (pair.a, pair.b, pair.low, pair.high) == ("Egg", "Larva", pytest.approx(-1), pytest.approx(-1))
    assert analysis.compare_sexes("A", "longevity").letters == {"Male": "a", "Female": "b"}


def letters_agree(names, differing):
    letters = assign_letters(names, differing)
    return all(letters.values()) and all(
        bool(set(letters[a]) & set(letters[b])) != (frozenset((a, b)) in differing)
        for a, b in combinations(names, 2)
    )


def test_letters_agree_with_every_pattern_of_five_groups():
    pairs = list(map(frozenset, combinations("vwxyz", 2)))
    for pattern in range(2 ** len(pairs)):
        assert letters_agree("vwxyz", {pair for bit, pair in enumerate(pairs) if pattern >> bit & 1})


@given(st.sets(st.sampled_from(list(map(frozenset, combinations("0123456789", 2))))))
def test_letters_agree_with_patterns_of_ten_groups(differing):
    assert letters_agree("0123456789", differing)


@pytest.mark.parametrize(
    ("figures", "failing"),
    [
        ("GRR=291.60 R0=216.84 l_a=0.5", ["R0 ≤ l_a × GRR"]),  # the three cases that Yu 2005 points out
        ("GRR=20.42 R0=12.48 l_a=0.4", ["R0 ≤ l_a × GRR"]),
        ("r=0.0981 R0=49.94 T=46.62", ["T × r = ln R0"]),
        ("N=84 females=23 F=1013.4 R0=280.8", ["R0 = F × females / N"]),  # Mou 2015
        ("N=83 females=23 F=1013.4 R0=280.8", []),
        ("N=123 females=42 F=1139.2 R0=389.0 GRR=745.1 r=0.2031 lambda=1.2252 T=29.4", []),  # Farhadi 2011
    ],
)
def test_published_values(figures, failing):
    verdicts = check_published(dict(figure.split("=") for figure in figures.split()))
    assert verdicts
    assert [verdict.relation for verdict in verdicts if not verdict.holds] == failing


def test_a_published_value_with_two_readings_is_refused():
    with pytest.raises(InputError, match="two ways"):
        check_published({"F": "1,139"})
