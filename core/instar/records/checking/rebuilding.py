"""Individuals that stand for the counts of a group: as many in each stage at each age, laying as much."""

from typing import NamedTuple

import numpy as np

from instar.arrays import Floats, Ints
from instar.cohort import Individual, Sex


class Census(NamedTuple):
    steps: Ints  # the age of each count
    per_day: int
    alive: Ints  # counts × stages: the immature ones, females, males
    eggs: Floats  # by step
    deaths: Ints | None  # by stage, between each count and the next


def _moults(before: Ints, after: Ints) -> tuple[list[tuple[int, int, int]], Ints]:
    """Find the fewest moults that fit (from, to, how many), and the insects that no stage can supply."""
    immature, moults = len(before) - 2, []
    wanted = np.maximum(after - before, 0)
    wanted[:immature] = 0
    for stage in reversed(range(immature)):
        free = int(before[stage])
        for target in reversed(range(stage + 1, len(before))):
            if number := min(free, int(wanted[target])):
                moults.append((stage, target, number))
                free, wanted[target] = free - number, wanted[target] - number
        wanted[stage] = max(after[stage] - free, 0)
    return moults, wanted


def with_none_missed(alive: Ints) -> Ints:
    """Raise the counts so that any insect that turns up from nowhere was there at the count before."""
    raised = alive.copy()
    for position in reversed(range(len(alive) - 1)):
        raised[position] += _moults(raised[position], raised[position + 1])[1]
    return raised


def rebuilt(census: Census, cage: str) -> list[Individual]:
    """Make individuals that fit the counts. The longest in a stage moult first, and the next die."""
    alive, stages = census.alive, census.alive.shape[1]
    ends = np.cumsum(alive[0])
    queues = [list(range(end - count, end)) for end, count in zip(ends, alive[0], strict=True)]
    stage_at = np.full((ends[-1], census.steps[-1] + 1), -1)
    for position, (first, end) in enumerate(
        zip(census.steps, [*census.steps[1:], census.steps[-1] + 1], strict=True)
    ):
        for stage, queue in enumerate(queues):
            stage_at[queue, first:end] = stage
        if position + 1 == len(alive):
            break
        dead = census.deaths[position] if census.deaths is not None else 0
        arriving: list[list[int]] = [[] for _ in queues]
        for stage, target, number in _moults(alive[position], alive[position + 1] + dead)[0]:
            arriving[target] += queues[stage][:number]
            del queues[stage][:number]
        for stage, new in enumerate(arriving):
            # One that moulted and died between two counts gets a step in its new stage, if there is one.
            dying = len(queues[stage]) + len(new) - alive[position + 1, stage]
            if end - first > 1:
                stage_at[new[: max(dying - len(queues[stage]), 0)], end - 1] = stage
            queues[stage] = (queues[stage] + new)[dying:]
    females = stage_at == stages - 2
    eggs = females * (census.eggs / np.maximum(females.sum(axis=0), 1))
    return [
        _individual(own, laid, census, cage, number)
        for number, (own, laid) in enumerate(zip(stage_at, eggs, strict=True), 1)
    ]


def _individual(stage_at: Ints, eggs: Floats, census: Census, cage: str, number: int) -> Individual:
    *durations, female, male = (
        np.bincount(stage_at[stage_at >= 0], minlength=census.alive.shape[1]) / census.per_day
    ).tolist()
    sex: Sex = "F" if female else "M" if male else "N"
    laid = tuple(eggs[stage_at >= 0].tolist()) if female else ()
    return Individual(
        f"{cage}-{number}".lstrip("-"),
        sex,
        tuple(durations),
        female + male,
        laid,
        lost=bool(stage_at[-1] >= 0),
        cage=cage,
    )
