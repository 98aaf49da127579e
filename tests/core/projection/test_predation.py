from dataclasses import replace

import numpy as np
import pytest

import instar
from cohorts import TEN_EGGS, cohort_of, random_cohort, result_of
from instar import Attack, Control, Release, Scenario
from instar.projection.predation import kills_of
from outside import expected, needs_cases

EVERY_STAGE = ("Egg", "Larva", "Pupa", "Adult")


@needs_cases
def test_the_kills_are_those_that_r_solved_for():
    for case in expected("kills"):
        assert kills_of(case["prey"], case["demand"], case["search"]) == pytest.approx(
            case["killed"], rel=1e-8
        )


def test_a_case_worked_by_hand():
    """One male eats 3 eggs a day. Of 10 eggs, which last two days, 4 become larvae."""
    predator = result_of(cohort_of([("M", (1, 1, 1), 9, [], [0, 0, 0, *[3] * 9]), ("F", (1, 1, 1), 1, [1])]))
    pest = result_of(cohort_of([("F", (2, 3, 1), 1, [5])]))
    found = instar.project_pest(
        predator,
        Scenario(days=3, releases=(Release(0, "Male", 3, 1),)),
        pest,
        Scenario(releases=TEN_EGGS),
        Attack(("Egg",)),
    )
    assert found.kills.tolist() == pytest.approx([3, 3, 0, 0]) and found.pest.total.tolist() == pytest.approx(
        [10, 7, 4, 4]
    )
    assert found.pest_alone.total.tolist() == [10] * 4 and found.is_upper_bound and found.hungry_days == 2


@pytest.mark.parametrize("seed", range(8))
def test_a_finite_attack_rate_leaves_between_the_bound_and_no_predator(seed):
    predator, pest = result_of(random_cohort(seed)), result_of(random_cohort(seed + 20, per_day=1 + seed % 2))
    pests = Scenario(stable_start=3000, controls=(Control(9, (("Larva", 0.5),)),))

    def projected(attack):
        return instar.project_pest(predator, Scenario(days=50, releases=TEN_EGGS), pest, pests, attack)

    bound, searching = (
        projected(Attack(EVERY_STAGE)),
        projected(Attack(EVERY_STAGE, 0.01, 2, 0.2 if seed > 3 else None)),
    )
    assert (bound.pest.total <= searching.pest.total * (1 + 1e-12)).all()
    assert (searching.pest.total <= bound.pest_alone.total * (1 + 1e-12)).all()
    assert (
        searching.kills.any()
        and (searching.kills <= np.minimum(searching.predator.p, searching.pest.total)).all()
    )
    assert bound.pest_alone.total == pytest.approx(
        instar.project(pest, replace(pests, days=50)).total, rel=1e-12
    )


def test_what_is_no_count_of_prey_is_refused():
    scenario, cohort = Scenario(releases=TEN_EGGS), random_cohort(1)
    for predator, attack in (
        (result_of(cohort, unit="mg"), Attack(("Egg",))),
        (result_of(replace(cohort, prey=None)), Attack(("Egg",))),
        (result_of(cohort), Attack(("Nymph",))),
        (result_of(cohort), Attack(("Egg",), rate=-1)),
    ):
        with pytest.raises(instar.InputError):
            instar.project_pest(predator, scenario, result_of(cohort), scenario, attack)
