"""Comparisons of the stages and the sexes within one cohort."""

from dataclasses import replace

import pytest

from cohorts import analysis_of, cohort_of, random_cohort
from exported import methods_of
from instar.reporting.study_analyses.within_cohort import sexes_table


def test_one_curve_of_prey_shows_no_difference_between_the_sexes():
    cohort = replace(random_cohort(3), prey=None, prey_by_age=tuple(map(float, range(40))))
    analysis = analysis_of(cohort)
    assert analysis.compare_sexes("A", "prey:Larva").pairs == ()
    assert not any("predation" in str(row[0]) for row in sexes_table(analysis, "A").data)
    assert "on each side" not in methods_of(analysis)
    assert "on each side" in methods_of(analysis_of(replace(cohort, prey_by_age=(1.0, None, 3.0))))


def test_stages_and_sexes_of_one_cohort_share_its_resamples():
    # Each larva takes one day more than its egg, so the difference has no spread, though both vary.
    cohort = cohort_of(
        [(sex, (days, days + 1), 2 + (sex == "M")) for days in range(2, 12) for sex in "FM"], ("Egg", "Larva")
    )
    analysis = analysis_of(cohort)
    pair = analysis.compare_stages("A", "duration").pairs[0]
    assert (pair.a, pair.b, pair.low, pair.high) == ("Egg", "Larva", pytest.approx(-1), pytest.approx(-1))
    assert analysis.compare_sexes("A", "longevity").letters == {"Male": "a", "Female": "b"}
