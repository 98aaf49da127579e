"""A count that covers several age steps belongs to those in stages that feed."""

import numpy as np

from instar.arrays import Floats, Ints, Mask, ratio
from instar.cohort import Cohort
from instar.vocabulary.stages import is_resting

_SLACK = 0.011  # days, for thirds typed as 0.33


def feeding_stages(cohort: Cohort) -> Mask:
    """Tell which stages feed, the adult last. The counts decide where they can, and else the name."""
    assert cohort.prey is not None
    stages, interval = len(cohort.stages) + 1, cohort.prey.interval
    whole = interval == 1 and not any(
        days % 1 for individual in cohort.individuals for days in individual.durations
    )
    if whole or cohort.prey.origin == "emergence":  # no count covers two stages
        return np.ones(stages, dtype=bool)
    lives, lengths = cohort.individuals, [len(individual.prey) for individual in cohort.individuals]
    ages = np.cumsum(
        [(0, *individual.durations, np.inf if individual.adult else 0) for individual in lives], axis=1
    )
    ages = np.repeat(ages, lengths, axis=0)  # a row for each count
    starts = np.concatenate([np.arange(length) for length in lengths])[:, None] * interval
    covers = np.minimum(ages[:, 1:], starts + interval) - np.maximum(ages[:, :-1], starts) > _SLACK
    fed = np.concatenate([individual.prey for individual in lives]) > 0
    within = covers.sum(axis=1) == 1
    unknown = ~covers[within].any(axis=0) & [not is_resting(stage) for stage in (*cohort.stages, "")]
    feeds = covers[within & fed].any(axis=0) | unknown
    unexplained = covers[fed & ~covers[:, feeds].any(axis=1)]
    return np.asarray(feeds | unexplained.any(axis=0))


def onto_feeding_steps(prey: Floats, feeds: Mask, width: float) -> Floats:
    """Move one individual's prey from the steps in which it does not feed to those in which it does.

    `prey` runs from birth, with each count split evenly over its `width` steps.
    """
    if not prey[~feeds].any() or not feeds.any():
        return prey
    count: Ints = np.floor(np.arange(len(prey)) / max(width, 1) + 1e-9).astype(np.int64)
    totals, sharing = np.bincount(count, prey)[count], np.bincount(count, feeds)[count]
    shared = np.where(sharing > 0, ratio(totals * feeds, sharing, 0.0), prey)
    # Rounding to a longer step can leave a whole count in a stage that does not feed.
    feeding = np.flatnonzero(feeds)
    nearest = feeding[np.abs(np.arange(len(prey))[:, None] - feeding).argmin(axis=1)]
    return np.bincount(nearest, shared, len(prey))
