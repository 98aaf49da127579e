"""Made-up cohorts for tests."""

import numpy as np
import pytest

from instar import Release
from instar.analysis.life_table.estimating import life_table
from instar.analysis.study_analysis import analyze_study
from instar.cohort import Cohort, Counting, Individual
from instar.settings import Settings
from instar.study import Study

STAGES = ("Egg", "Larva", "Pupa")
TEN_EGGS = (Release(0, "Egg", 0, 10),)


def cohort_of(individuals, stages=STAGES, name="A", **more):
    """Individuals are (sex, durations, adult days[, eggs[, prey[, hatched]]])."""
    fields = ("eggs", "prey", "hatched")
    made = tuple(
        Individual(
            str(number), sex, tuple(days), adult, **dict(zip(fields, map(tuple, series), strict=False))
        )
        for number, (sex, days, adult, *series) in enumerate(individuals, 1)
    )
    counting = {
        field: Counting("birth" if field == "prey" else "emergence")
        for field in fields
        if any(getattr(one, field) for one in made)
    }
    return Cohort(name, stages, made, **(counting | more))


def random_cohort(seed, size=24, per_day=1, fertility=6.0, name="A"):
    """With deaths in every stage, eggs, hatch and prey. The first two are a laying female and a male."""
    random, individuals = np.random.default_rng(seed), []
    for number in range(size):
        days = random.integers((2, 4, 3), (5, 9, 6)) + random.integers(0, per_day, 3) / per_day
        dies_in = 3 if number < 2 else min(random.integers(0, 9), 3)
        days[dies_in + 1 :] = 0
        adult = int(random.integers(4, 13)) * (dies_in == 3)
        sex = "N" if not adult else "FM"[number if number < 2 else random.integers(2)]
        eggs = (
            random.poisson(fertility, adult) * (np.arange(adult) >= random.integers(3)) if sex == "F" else []
        )
        if number == 0:
            eggs[2] += 1
        ages = np.arange(int(days.sum() + adult))
        feeding = ((ages >= days[0]) & (ages + 1 <= days[:2].sum())) | (ages >= days.sum())
        prey = (1 + random.poisson(9, len(ages))) * feeding
        hatched = random.binomial(eggs, 0.6) if sex == "F" else []
        series = ([float(count) for count in counts] for counts in (eggs, prey, hatched))
        individuals.append((sex, [float(day) for day in days], float(adult), *series))
    return cohort_of(individuals, name=name)


def result_of(cohort, **settings):
    return life_table(cohort, Settings(**settings))


def analysis_of(*cohorts, **settings):
    return analyze_study(Study(cohorts), Settings(**{"resamples": 1_000} | settings))


def values(result):
    return {key: estimate.value for key, estimate in result.parameters.items()}


def exactly(expected):
    return pytest.approx(np.array(expected, dtype=float), rel=1e-12, abs=1e-12)


def approximately(expected, rel=1e-12):
    return {
        key: value if value is None else pytest.approx(value, rel=rel, abs=rel)
        for key, value in expected.items()
    }


def to_totals(size, females, males, F, prey=0):
    """A cohort with a paper's totals. How they are spread over ages and individuals is made up."""

    def eaten():
        return (0, 0, 0, prey / size) if prey else ()

    return cohort_of(
        [("F", (3, 6 + number % 3, 4), 4, (0, F / 2, F / 4, F / 4), eaten()) for number in range(females)]
        + [("M", (3, 7, 4), 9, (), eaten())] * males
        + [("N", (3, 2, 0), 0, (), eaten())] * (size - females - males)
    )


def farhadi_cohort():
    return to_totals(123, 42, 39, 1139.2, 138_741)


def laying(*totals, name="A", males=0):
    females = [("F", (3, 6 + row % 2, 4), 4, (0, eggs / 2, eggs / 2)) for row, eggs in enumerate(totals)]
    return cohort_of(females + [("M", (3, 6, 4), 5)] * males, name=name)
