"""The planner of releases, against exhaustive search."""

from dataclasses import replace
from functools import partial
from itertools import combinations_with_replacement

import numpy as np
import pytest

import instar
from cohorts import TEN_EGGS, random_cohort, result_of
from instar import Control, Release, Scenario, plan_releases, project
from instar.problems import Cancelled
from instar.projection import solver


def courses(result, scenario, period):
    """p(t) over the period; and what one egg on each day adds, each from a projection of its own."""
    scenario, days = replace(scenario, days=period[1]), range(period[1] + 1)
    gains = [project(result, replace(scenario, releases=(Release(day, "Egg", 0, 1),))).p for day in days]
    return project(result, scenario).p[period[0] :], np.array(gains)[:, period[0] :]


@pytest.mark.parametrize("count", [1, 2, 3])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_planner_finds_the_best_days(seed, count):
    result, period = result_of(random_cohort(seed)), (7, 22)
    scenario = Scenario(days=22, releases=TEN_EGGS, controls=(Control(12, (("Larva", 0.4),)),))
    base, gains = courses(result, scenario, period)
    best = max(
        (base + 3 * gains[list(days)].sum(axis=0)).min()
        for days in combinations_with_replacement(range(23), count)
    )
    plan = plan_releases(result, scenario, stage="Egg", age=0, period=period, count=count, number=3)
    followed = project(result, replace(scenario, releases=(*TEN_EGGS, *plan.releases)))
    assert (plan.lowest, followed.p[7:].min()) == pytest.approx((best, best), rel=1e-7)


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_planner_finds_the_fewest_individuals(seed, count):
    result, scenario, period = result_of(random_cohort(seed)), Scenario(releases=TEN_EGGS), (9, 15)
    base, gains = courses(result, scenario, period)

    def enough(total):
        splits = range(total + 1) if count == 2 else [total]
        return any(
            (base + first * gains[:, None] + (total - first) * gains[None] >= 70).all(axis=2).any()
            for first in splits
        )

    plan = plan_releases(result, scenario, stage="Egg", age=0, period=period, count=count, hold=70)
    assert sum(release.number for release in plan.releases) == next(filter(enough, range(500))) > 0
    assert plan.lowest >= 70 and len(plan.releases) <= count


def test_a_long_search_goes_on_in_a_helper_and_can_be_cancelled(ladybird, monkeypatch):
    monkeypatch.setattr(solver, "_QUICKLY", 1e-9)
    scenario = instar.Scenario(releases=(instar.Release(0, "Egg", 3, 10),))
    plan = partial(
        instar.plan_releases,
        ladybird["25 °C"],
        scenario,
        stage="Egg",
        age=3,
        period=(5, 40),
        count=3,
        number=10,
    )
    assert plan(progress=lambda _: None) == plan()

    def cancel(_):
        raise Cancelled

    with pytest.raises(Cancelled):
        plan(progress=cancel)
