"""How far each way of counting the lost misses the truth. The cohorts are simulated.

`python packaging/dev.py python tests/benchmarks/losses.py`
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

sys.path.insert(0, str(Path(__file__).parents[1]))

from cohorts import result_of
from designs import lost_at
from instar.records.checking.cohorts import check
from instar.records.model import Choices
from simulate_designs import flies

COHORTS, SIZE, LOST = 1_000, 100, 0.2
WAYS = {
    "Nobody lost": None,
    "Left out": lambda lives: [one for one in lives if not one.lost],
    "Counted as dead": lambda lives: [replace(one, lost=False) for one in lives],
    "Censored": list,
}


def main():
    population = check(flies("Flies", 1.0, 1, 5_000), Choices()).cohort
    truth, random = result_of(population), np.random.default_rng(1)
    days = np.array([sum(one.durations) + one.adult for one in population.individuals])
    # The same chance of being lost on every day, such that a fifth are.
    chance = brentq(lambda chance: np.mean(1 - (1 - chance) ** days) - LOST, 0, 1)
    found = {way: [] for way in WAYS}
    for _ in range(COHORTS):
        drawn = random.integers(len(days), size=SIZE)
        whole = [replace(population.individuals[row]) for row in drawn]
        seen = [
            lost_at(one, int(age)) if age <= lived else one
            for one, age, lived in zip(whole, random.geometric(chance, SIZE), days[drawn], strict=True)
        ]
        for way, counted in WAYS.items():
            result = result_of(replace(population, individuals=tuple(counted(seen) if counted else whole)))
            found[way].append([result.value(key) / truth.value(key) - 1 for key in ("r", "R0")])
    print(
        f"True r {truth.value('r'):.4f}, R0 {truth.value('R0'):.1f}. Mean miss ± its SE, and root mean "
        "square, in %:"
    )
    for way, misses in found.items():
        columns = 100 * np.array(misses).T
        print(
            f"{way:<16}",
            *(
                f"{one.mean():+6.1f} ± {one.std() / COHORTS**0.5:.1f} {np.sqrt(np.mean(one**2)):5.1f}  "
                for one in columns
            ),
        )


if __name__ == "__main__":
    main()
