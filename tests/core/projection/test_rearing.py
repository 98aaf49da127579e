"""Mass rearing."""

import numpy as np
import pytest

import instar
from cohorts import analysis_of, cohort_of, random_cohort, result_of, to_totals
from instar.projection.engine import Engine


def test_pourarians_harvest():
    """Pourarian et al. 2024 (doi 10.1007/s12600-024-01181-3): R0 19.29, h 0.948, 547 eggs kept for 10,000."""
    values = instar.rear(result_of(to_totals(100, 50, 30, 38.58), resamples=0), "Egg", 10_000).values
    assert (round(values["harvest_rate"].value, 3), round(values["kept"].value)) == (0.948, 547)


def run_colony(result, rearing, days=3_000):
    """The projection's own step, with the harvest taken from those that enter, and old adults removed."""
    engine, table, harvest = Engine(result.model), result.model.table, rearing.harvest
    stages = table.columns(harvest.stage)
    taken = np.isin(engine.stage, table.columns("Adult") if harvest.stage == "Male" else stages)[:, None]
    old = (engine.stage >= table.immature) & (engine.age * result.step > (harvest.discard_age or np.inf))
    state, rate = np.ones((len(engine.age), 1)), rearing.values["harvest_rate"].value
    for _ in range(days * engine.per_day):
        staying = engine.advance(state * taken) * taken * (engine.age > 0)[:, None]
        state = engine.advance(state)
        entering = (state - staying) * taken
        state = (state - rate * entering) * ~old[:, None]
    yielded = rate * entering[np.isin(engine.stage, stages)].sum() * engine.per_day
    return state * harvest.number / yielded, engine


@pytest.mark.parametrize(
    ("seed", "per_day", "stage", "discard_age"),
    [
        (1, 1, "Egg", None),
        (2, 2, "Pupa", None),
        (3, 1, "Larva", 19),
        (4, 1, "Adult", 20),
        (5, 2, "Female", 19.5),
        (6, 1, "Male", None),
    ],
)
def test_a_colony_projected_with_its_harvest_stays_constant(seed, per_day, stage, discard_age):
    result = result_of(random_cohort(seed, 40, per_day), resamples=0)
    rearing = instar.rear(result, stage, 1_000, discard_age=discard_age)
    # It settles from any start, and then neither grows nor shrinks, or the yield would not scale it right.
    state, engine = run_colony(result, rearing)
    assert (engine.in_stage @ state)[:, 0] == pytest.approx(
        [one.value for one in rearing.stages.values()], 1e-6
    )
    assert (state * engine.cell_prey).sum() == pytest.approx(rearing.values["prey"].value, 1e-6)


def test_the_cheapest_discard_age_is_the_least_of_all_that_can_be_chosen():
    result, costs = result_of(random_cohort(1, 40), resamples=0), {"Larva": 0.1, "Adult": 5}
    whole = instar.rear(result, "Pupa", 100, costs=costs)
    ages = whole.discard_ages[~np.isnan(whole.by_age["cost"])]
    sizes = {age: instar.rear(result, "Pupa", 100, discard_age=age).stages for age in ages}
    daily = {
        age: 0.1 * own["Larva"].value + 5 * (own["Female"].value + own["Male"].value)
        for age, own in sizes.items()
    }
    assert ages[0] < whole.cheapest_discard_age == min(daily, key=daily.get) < ages[-1]
    assert np.nanmin(whole.by_age["cost"]) == pytest.approx(min(daily.values()) / 100, 1e-12)


def test_its_errors_come_from_the_life_tables_own_resamples():
    result = analysis_of(random_cohort(2, 60), resamples=2_000)[0]
    rate = instar.rear(result, "Pupa", 100).values["harvest_rate"]
    assert rate.se == pytest.approx((1 - 1 / result.resamples["R0"]).std(ddof=1), 1e-10)


@pytest.mark.parametrize(
    ("lives", "stage", "discard_age", "reason"),
    [
        ([("F", (2, 2, 2), 2, (1, 0)), ("M", (2, 2, 2), 2)], "Pupa", None, "R0 is 0.5"),
        ([("F", (2, 2, 2), 2, (0, 9))], "Pupa", 6, "at least until age 7 d"),
        ([("F", (2, 2, 2), 1, (9,)), ("F", (2, 0, 2), 1, (9,))], "Larva", None, "skip the stage Larva"),
        ([("F", (2, 2, 2), 1, (9,))], "Male", None, "None of this cohort reached"),
    ],
)
def test_a_harvest_that_cannot_be_sustained_is_told_why(lives, stage, discard_age, reason):
    with pytest.raises(instar.InputError, match=reason):
        instar.rear(result_of(cohort_of(lives)), stage, 10, discard_age=discard_age)
