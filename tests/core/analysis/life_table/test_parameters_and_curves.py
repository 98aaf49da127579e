"""The life table and consumption. Expected values are worked by hand beside each test, or are a paper's."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cohorts import (
    analysis_of,
    approximately,
    cohort_of,
    exactly,
    farhadi_cohort,
    random_cohort,
    result_of,
    to_totals,
    values,
)
from exported import methods_of
from instar import InputError, StageGroup
from instar.analysis.life_table.identities import identities

cohorts = st.builds(
    random_cohort,
    st.integers(0, 10**6),
    st.integers(2, 30),
    st.integers(1, 4),
    st.sampled_from([0.01, 0.5, 40.0]),
)


@pytest.fixture
def small():
    """Age   0  1  2  3      prey by age
    1    E  L  F  F      0 2 4 6, with 8 eggs at age 3
    2    E  L  L  M      0 1 3 5
    3    E  L            0 3
    4    E
    """
    individuals = [
        ("F", (1, 1), 2, (0, 8), (0, 2, 4, 6), (0, 6)),
        ("M", (1, 2), 1, (), (0, 1, 3, 5)),
        ("N", (1, 1), 0, (), (0, 3)),
        ("N", (1, 0), 0),
    ]
    return cohort_of(individuals, ("Egg", "Larva"))


def test_a_small_cohort_by_hand(small):
    result, lam = result_of(small), 2**0.25  # 2 exp(−4r) = 1
    stable = np.array([1, 0.75 / lam, 0.5 / lam**2, 0.5 / lam**3])
    psi = stable @ [0, 2, 3.5, 5.5] / stable.sum()
    expected = {
        **{"r": math.log(lam), "lambda": lam, "R0": 2, "T": 4, "GRR": 4, "DT": 4},
        **{"F": 8, "APOP": 1, "TPOP": 3, "oviposition_days": 1, "preadult": 2.5, "preadult_survival": 0.5},
        **{"duration:Egg": 1, "duration:Larva": 1.5, "survival:Egg": 0.75, "survival:Larva": 2 / 3},
        **{"female_longevity": 2, "male_longevity": 1, "lifespan": 2.75},
        **{
            "C0": 6,
            "Qp": 3,
            "psi": psi,
            "omega": lam * psi,
            "prey:Larva": 3,
            "c_j:Larva": 9 / 4,
            "c_j:Female": 5,
        },
    }
    assert {key: result.value(key) for key in expected} == approximately(expected)
    assert (result["duration:Egg"].n, result["duration:Larva"].n) == (3, 2)
    curves = result.curves
    assert curves["s_xj"] * 4 == exactly([[4, 0, 0, 0], [0, 3, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1]])
    assert curves["e_xj"] == exactly([[2.75, 0, 0, 0], [0, 7 / 3, 0, 0], [0, 2, 2, 0], [0, 0, 1, 1]])
    assert curves["v_xj"] == exactly(
        [[lam, 0, 0, 0], [0, 8 / 3 / lam**2, 0, 0], [0, 0, 8 / lam, 0], [0, 0, 8, 0]]
    )
    assert curves["a_xj"].sum(axis=1) == exactly(stable / stable.sum())
    assert curves["m_x"] == exactly([0, 0, 0, 4])
    assert curves["C_x"] == exactly([0, 1.5, 3.25, 6])
    assert curves["k_x_sd"][1] == exactly(1)  # of 2, 1 and 3
    assert (curves["E_x"][3], curves["H_x"][3], curves["h_x"][3]) == (8, 6, 0.75)


def test_life_expectancy_is_the_recursion_and_not_the_mean_remaining_life():
    # The slow and the fast egg are both larvae at age 2, from where (1 + 5) / 2 = 3 days remain.
    result = result_of(cohort_of([("N", (2, 1), 0), ("N", (1, 6), 0)], ("Egg", "Larva")))
    assert result.curves["e_xj"][1, :2] == exactly([4, 4])


@given(cohorts)
def test_the_identities(cohort):
    result = result_of(cohort)
    got, everyone = values(result), cohort.individuals
    assert got["R0"] == exactly(sum(sum(one.eggs) for one in everyone) / len(everyone))
    assert got["R0"] == exactly(got["F"] * cohort.adults("F") / result.n)
    assert got["C0"] * result.n == exactly(sum(sum(one.prey) for one in everyone))
    assert got["T"] * got["r"] == pytest.approx(math.log(got["R0"]), abs=1e-10)
    births = result.curves["l_x"] * result.curves["m_x"]
    assert np.exp(-got["r"] * (result.ages + result.step)) @ births == pytest.approx(1, abs=1e-10)
    assert [check.holds for check in identities(result)] == [True] * 10


def test_the_checks_notice_a_wrong_value(small):
    result = result_of(small)
    wrong = replace(result, parameters=result.parameters | {"r": replace(result["r"], value=0.2)})
    assert sum(not check.holds for check in identities(wrong)) == 3


@given(st.integers(0, 10**6))
def test_one_prey_a_day_gives_a_stable_rate_of_one(seed):
    cohort = random_cohort(seed)
    fed = tuple(replace(one, prey=(1.0,) * int(sum(one.durations) + one.adult)) for one in cohort.individuals)
    got = values(result_of(replace(cohort, individuals=fed)))
    assert (got["psi"], got["omega"]) == exactly((1, got["lambda"]))


def test_farhadi_2011():
    two_sex, female = result_of(farhadi_cohort()), result_of(farhadi_cohort(), model="female")
    assert (round(two_sex.value("R0"), 1), round(two_sex.value("C0"), 2)) == (389.0, 1127.98)
    assert (female.n, round(female.value("R0"), 1)) == (64, 387.6)


def test_yu_2005():
    result = result_of(to_totals(100, 31, 30, 939.1, 302_200))
    assert (round(result.value("R0"), 1), round(result.value("Qp"), 1)) == (291.1, 10.4)


@pytest.mark.parametrize(("females", "F", "R0"), [(36, 409.5, 147.4), (43, 229.4, 98.7), (20, 312.3, 62.5)])
def test_yu_2013(females, F, R0):
    rounding = 0.05 + 0.05 * females / 100
    assert result_of(to_totals(100, females, 13, F)).value("R0") == pytest.approx(R0, abs=rounding)


def test_a_constant_hatch_rate_gives_the_same_R0_from_all_and_hatched_eggs():
    """Mou 2015, eq. 24. One in four of this cohort dies as an egg."""
    eggs = (0, 20, 40, 12)
    mother = ("F", (3, 6, 4), 4, eggs, (), [0.75 * count for count in eggs])
    cohort = cohort_of([mother, ("M", (3, 7, 4), 9), ("N", (3, 2, 0), 0), ("N", (3, 0, 0), 0)] * 5)
    hatched = result_of(cohort, eggs="hatched")
    assert (hatched.n, hatched.value("R0"), result_of(cohort).value("R0")) == exactly((15, 18, 18))


def test_viable_eggs_move_the_first_day_of_laying():
    cohort = cohort_of([("F", (3, 6, 4), 4, (5, 5, 5), (), (0, 0, 2))])
    assert [result_of(cohort, eggs=eggs).value("APOP") for eggs in ("all", "hatched")] == [0, 2]


def test_the_female_table_by_hand():
    # Emergence at 4 and 6 becomes 5; w = 2/4, so each lays 10 daughters at age 5, and R0 = 10.
    females = [("F", (2, larva), 1, (20,), [0, 0, *[3] * larva, 1]) for larva in (2, 4)]
    result = result_of(cohort_of([*females, *[("M", (2, 3), 5)] * 2], ("Egg", "Larva")), model="female")
    assert (result.n, result.value("R0"), result.value("r")) == exactly((2, 10, math.log(10) / 6))
    assert result.curves["k_x"] == exactly([0, 0, 3, 3, 3, 1])


@pytest.mark.parametrize(("days", "step"), [((2.5, 3), 1 / 2), ((2.33, 3.67), 1 / 3), ((2.25, 3.5), 1 / 4)])
def test_checks_more_than_once_a_day(days, step):
    result = result_of(cohort_of([("F", days, 2, (12, 0))], ("Egg", "Larva")))
    steps = round(1 / step)
    ages = round(sum(days) * steps) * step + step * np.arange(1, steps + 1)  # the count is split over its day
    assert result.step == exactly(step)
    assert np.exp(-result.value("r") * ages).sum() * 12 / steps == exactly(1)


def test_a_set_step_rounds_by_cumulative_age_and_says_so():
    result = result_of(cohort_of([("F", (1.4, 1.4, 1.4), 2, (3, 3))]), step=1)
    assert [result.value(f"duration:{stage}") for stage in ("Egg", "Larva", "Pupa")] == [1, 2, 1]
    assert "round" in " ".join(problem.cause for problem in result.problems).lower()


def test_a_skipped_instar_and_a_group():
    cohort = cohort_of([("F", (2, 3, 0, 4), 1, (5,)), ("M", (2, 3, 5, 4), 1)], ("Egg", "L1", "L2", "Pupa"))
    result = result_of(cohort, groups=(StageGroup("Larva", ("L1", "L2")),))
    assert [(result[key].value, result[key].n) for key in ("duration:L2", "duration:Larva")] == [
        (5, 1),
        (5.5, 2),
    ]
    with pytest.raises(InputError, match="do not follow one another"):
        result_of(cohort, groups=(StageGroup("Odd", ("Egg", "L2")),))


@pytest.mark.parametrize("adult", [("M", (1, 1, 1), 2), ("F", (1, 1, 1), 2, (0, 0))])
def test_without_offspring_the_rest_is_given(adult):
    result = result_of(cohort_of([adult, ("N", (1, 2, 0), 0, (), (0, 4, 4))]))
    assert (result.value("R0"), result.value("C0"), result.value("preadult")) == (0, 4, 3)
    for key in ("r", "lambda", "T", "DT", "Qp", "psi", "omega"):
        assert result[key].value is None and result[key].reason


def test_a_population_that_just_replaces_itself_or_declines():
    steady, declining = (
        values(result_of(cohort_of([("F", (1, 1, 1), 2, eggs), ("M", (1, 1, 1), 1)])))
        for eggs in ((1, 1), (1, 0))
    )
    assert (steady["r"], steady["T"], steady["DT"]) == (0, 4.5, None)
    assert (declining["r"], declining["T"]) == exactly((math.log(0.5) / 4, 4))


@pytest.mark.parametrize(("first", "R0"), [("L1", 4), ("Egg", 8)])
def test_hatched_eggs_drop_only_those_that_died_as_eggs(first, R0):
    cohort = cohort_of([("F", (2, 2, 2), 1, (10,), (), (8,)), ("N", (1, 0, 0), 0)], (first, "L2", "Pupa"))
    analysis = analysis_of(cohort, eggs="hatched", resamples=0)
    assert analysis[0].value("R0") == R0
    assert f"The records of {analysis[0].n} individuals" in methods_of(analysis)
    assert ("died as eggs" in methods_of(analysis)) == (first == "Egg")
