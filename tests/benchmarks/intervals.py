"""How often 95% intervals hold the truth, and how often the paired bootstrap test cries wolf.

    python packaging/dev.py python tests/benchmarks/intervals.py

The truth is a simulated population of 5,000 ladybirds. Each trial rears two cohorts drawn from it.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

import instar
from instar.records.checking.cohorts import check
from instar.records.model import Choices
from simulate import LADYBIRDS, ladybird

TRIALS, RESAMPLES = 1_000, 2_000
KEYS = ("r", "R0", "T", "GRR", "F", "preadult", "C0", "psi")


def row(population, truth, size):
    random, covered, alarmed = np.random.default_rng(size), defaultdict(list), defaultdict(list)
    for trial in range(TRIALS):
        picks = (random.integers(len(population.individuals), size=size) for _ in "ab")
        cohorts = tuple(
            replace(population, name=name, individuals=tuple(population.individuals[one] for one in some))
            for name, some in zip("ab", picks, strict=True)
        )
        analysis = instar.analyze(instar.Study(cohorts), resamples=RESAMPLES, seed=trial)
        for key in KEYS:
            estimates = (result[key] for result in analysis.treatments if result[key].low is not None)
            covered[key] += [one.low <= truth[key].value <= one.high for one in estimates]
            alarmed[key] += [pair.p < 0.05 for pair in analysis.compare(key).pairs]
    return [f"{100 * np.mean(covered[key]):.0f} / {100 * np.mean(alarmed[key]):.0f}" for key in KEYS]


if __name__ == "__main__":
    print("Coverage / false positives, in percent")
    print("", "Females", "N", *KEYS, "", sep=" | ")
    for name in ("20 °C", "25 °C"):
        population = check(ladybird(name, LADYBIRDS[name], 1, 5_000), Choices()).cohort
        truth = instar.analyze(instar.Study((population,)), resamples=0)[0]
        for size in (20, 50, 100):
            print(
                "",
                f"{LADYBIRDS[name].females}%",
                size,
                *row(population, truth, size),
                "",
                sep=" | ",
                flush=True,
            )
