"""What treatments are compared on."""

from cohorts import analysis_of, cohort_of, random_cohort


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
