"""One drawn cohort, as each other design would have recorded it."""

from dataclasses import replace

import numpy as np

from instar.cohort import PreadultValues
from instar.design import Counted, Drawn, Followed


def followed(cohort, part):
    return replace(cohort.design, followed=part)


def with_losses(cohort, seed, share=0.2):
    """Each of that share is lost at a day of its life drawn by chance."""
    random = np.random.default_rng(seed)
    lives = (
        lost_at(one, int(random.integers(1, sum(one.durations) + one.adult + 1)))
        if random.random() < share
        else one
        for one in cohort.individuals
    )
    return replace(cohort, individuals=tuple(lives))


def lost_at(one, age):
    *durations, adult = np.diff(np.minimum(np.cumsum([0, *one.durations, one.adult]), age)).tolist()
    eggs, hatched = one.eggs[: int(adult)], one.hatched[: int(adult)]
    return replace(
        one,
        sex=one.sex if adult else "N",
        durations=tuple(durations),
        adult=adult,
        eggs=eggs,
        hatched=hatched,
        prey=one.prey[:age],
        lost=True,
    )


def as_immature(one):
    return replace(
        one,
        adult=0.0,
        eggs=(),
        hatched=(),
        prey=one.prey[: int(sum(one.durations))],
        emerged=one.adult > 0,
        lost=one.lost and not one.adult,
    )


def as_adult(one, stages):
    return replace(one, id=f"A{one.id}", durations=(0.0,) * stages, prey=one.prey[int(sum(one.durations)) :])


def separate(young, old):
    adults = (as_adult(one, len(old.stages)) for one in old.individuals if one.adult)
    return replace(
        young,
        individuals=(*map(as_immature, young.individuals), *adults),
        design=followed(young, Followed.SEPARATE),
    )


def adults_alone(cohort, start=None):
    adults = tuple(as_adult(one, 0) for one in cohort.individuals if one.adult)
    return replace(
        cohort,
        stages=(),
        individuals=adults,
        design=followed(cohort, Followed.ADULTS),
        start=start or PreadultValues(),
    )


def in_cages(cohort, cages):
    lives = (replace(one, cage=str(number % cages)) for number, one in enumerate(cohort.individuals))
    return replace(cohort, individuals=tuple(lives), design=replace(cohort.design, drawn=Drawn.CAGES))


def group_counts(cohort, cages=1, deaths=False, per_day=1):
    """As the rows of a sheet."""
    names = (*cohort.stages, "Female", "Male")
    rows = [["Cage", "Age", *names, "Eggs", *(f"Dead {name}" for name in names * deaths)]]
    for cage in range(cages):
        own = cohort.individuals[cage::cages]
        counts = np.zeros(
            (round(max(sum(one.durations) + one.adult for one in own) * per_day) + 1, 2 * len(names) + 1)
        )
        for one in own:
            days = (*one.durations, one.adult * (one.sex == "F"), one.adult * (one.sex == "M"))
            stages = np.repeat(np.arange(len(names)), np.rint(np.array(days) * per_day).astype(int))
            counts[np.arange(len(stages)), stages] += 1
            counts[np.flatnonzero(stages == len(names) - 2), len(names)] += (
                np.repeat(one.eggs, per_day) / per_day if one.eggs else 0
            )
            counts[len(stages), len(names) + 1 + stages[-1]] += 1
        rows += [
            [cage + 1, step / per_day, *line[: len(rows[0]) - 2].tolist()] for step, line in enumerate(counts)
        ]
    return rows


def immatures_alone(cohort):
    young = (replace(as_immature(one), prey=()) for one in cohort.individuals)
    return replace(
        cohort,
        individuals=tuple(young),
        eggs=None,
        hatched=None,
        prey=None,
        design=followed(cohort, Followed.IMMATURES),
    )


def ages_alone(cohort):
    def lived(one):
        young = (0.0,) * int(sum(one.durations))
        days = len(young) + one.adult
        return replace(
            one, sex="F", durations=(), adult=days, eggs=young + one.eggs, hatched=young + one.hatched
        )

    return replace(
        cohort,
        stages=(),
        individuals=tuple(map(lived, cohort.individuals)),
        design=followed(cohort, Followed.AGES),
    )


def rebuilt(cohort):
    """As counts of a group come out of the checks: individuals with no hatch or prey of their own."""
    lives = (replace(one, hatched=(), prey=()) for one in cohort.individuals)
    return replace(
        cohort,
        individuals=tuple(lives),
        hatched=None,
        prey=None,
        design=replace(cohort.design, counted=Counted.IN_GROUPS_WITH_DEATHS),
    )
