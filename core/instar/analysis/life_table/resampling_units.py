"""What a resample draws, and how that weighs each row of the timeline."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from instar.arrays import Floats, Ints, Mask
from instar.cohort import Cohort, Individual


class Rows(NamedTuple):
    individuals: list[Individual]
    as_female: Mask  # which of the two adult stages it enters
    share: Floats  # of an individual, that the row stands for


def rows_of(cohort: Cohort, female_share: float | None = None) -> Rows:
    """Make a row for each individual, with its sex and its share.

    An adult that was never sexed has two rows, which share it as typed, or as the sexed adults divide.
    """
    adults = [individual for individual in cohort.individuals if individual.adult or individual.emerged]
    sexed = [
        individual.sex for individual in adults if individual.sex != "N" and any(individual.durations)
    ] or [individual.sex for individual in adults if individual.sex != "N"]
    females = sexed.count("F") / len(sexed) if sexed else 1.0
    females = females if female_share is None else female_share
    rows: list[tuple[Individual, bool, float]] = []
    for other in cohort.individuals:
        split = other.sex == "N" and (other.adult or other.emerged)
        ways = [(True, females), (False, 1 - females)] if split else [(other.sex == "F", 1.0)]
        rows += [(other, as_female, share) for as_female, share in ways if share]
    individuals, as_female, shares = zip(*rows, strict=True)
    return Rows(list(individuals), np.array(as_female), np.array(shares))


def units_of(cohort: Cohort, individuals: list[Individual]) -> tuple[Ints, tuple[int, ...]]:
    """Return each row's resampling unit, and the sizes of the sets of units that are resampled apart.

    In a cohort of adults, the number of each sex was chosen and is no matter of chance.
    """
    by_cage = cohort.design.draws_cages

    def key(individual: Individual) -> tuple[str, object]:
        from_birth = cohort.design.follows_all_from_birth or any(individual.durations)
        stratum = "" if from_birth else "adults" if by_cage else individual.sex
        return stratum, individual.cage if by_cage and individual.cage else id(individual)

    keys = list(map(key, individuals))
    ordered = sorted(dict.fromkeys(keys), key=lambda unit: unit[0])
    numbers = {unit: number for number, unit in enumerate(ordered)}
    return np.array([numbers[unit] for unit in keys]), tuple(
        Counter(stratum for stratum, _ in ordered).values()
    )
