from dataclasses import replace

import numpy as np
import pytest

import instar
from cohorts import random_cohort, result_of
from instar.analysis.study.sample_size import size_for, variances_for_one
from outside import FOLDER, expected, needs_cases


@needs_cases
@pytest.mark.parametrize("key", ["r", "R0"])
def test_the_variances_are_those_worked_out_in_r(key):
    for pilot in instar.analyze(FOLDER / "two_hosts.csv", resamples=0).treatments:
        (variance,) = variances_for_one(pilot, key, np.ones((1, pilot.n)))
        assert variance == pytest.approx(expected("two_hosts.csv")[pilot.name][f"variance_{key}"], rel=1e-8)


def test_half_a_standard_deviation_needs_63_in_each_group():
    """This is the textbook value of the normal formula, for a power of 80% at the 5% level."""
    assert size_for(1, 0.5, 0.8, 0.95) == size_for(4, -1, 0.8, 0.95) == 63


def test_pilots_that_cannot_tell_are_refused():
    cohort = random_cohort(1, 40)
    assert instar.sample_size(result_of(cohort), "r", 0.02, power=0.9) > instar.sample_size(
        result_of(cohort), "r", 0.02
    )
    lost = replace(cohort, individuals=(replace(cohort.individuals[0], lost=True), *cohort.individuals[1:]))
    for pilot, key, difference in (
        (result_of(cohort), "r", 0),
        (result_of(cohort), "T", 1),
        (result_of(lost), "r", 1),
        (result_of(random_cohort(1, 6)), "r", 1),
        (result_of(cohort, model="female"), "r", 1),
    ):
        with pytest.raises(instar.InputError):
            instar.sample_size(pilot, key, difference)
