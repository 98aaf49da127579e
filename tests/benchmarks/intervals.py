"""How often 95% intervals hold the truth, how often tests cry wolf, and how often they find a difference.

    python packaging/dev.py python tests/benchmarks/intervals.py [TRIALS [POPULATION]]

The truth is a simulated population of 5,000. Each trial rears two cohorts drawn from it, and a third that
fares worse. The small-sample methods were tuned on the ladybirds; the mite only confirms them.
"""

import sys
from collections import defaultdict
from dataclasses import replace

import numpy as np

from instar.analysis.comparing.comparison import compare, group_of
from instar.analysis.life_table.estimating import life_table
from instar.analysis.uncertainty.intervals import summarised
from instar.analysis.uncertainty.resampling import with_errors
from instar.cohort import Cohort, Counting, Individual
from instar.records.checking.cohorts import check
from instar.records.model import Choices
from instar.settings import Settings
from simulate import LADYBIRDS, ladybird

RESAMPLES, POPULATION = 2_000, 5_000
KEYS = ("r", "R0", "T", "F", "preadult", "C0", "psi", "GRR")
TABLES = {
    "Coverage: percentile / small-sample": ("percentile", "small-sample"),
    "False positives: paired bootstrap / permutation": ("bootstrap null", "permutation null"),
    "Power: paired bootstrap / permutation": ("bootstrap worse", "permutation worse"),
    "With a caution: percentile / small-sample": ("percentile caution", "small-sample caution"),
}


def mite(females):
    """Unlike the ladybird: quick to lay, with widely spread life spans, and one female in ten barren."""
    random, individuals = np.random.default_rng(females), []
    for number in range(POPULATION):
        days = 1 + random.poisson((1.5, 0.4, 1.2, 1.6))
        sex = random.choice(list("FMN"), p=(females / 100, 0.7 - females / 100, 0.3))
        adult = 0 if sex == "N" else 2 + int(random.gamma(3, 6))
        if sex == "N":
            days[random.integers(4) + 1 :] = 0
        age, vigour = np.arange(adult), random.lognormal(0, 0.3)
        laying = (age >= 1 + random.poisson(1)) * 3 * np.exp(-age / 25) * vigour * (random.random() > 0.1)
        appetite = np.repeat((0, 0, 3, 5, 12 if sex == "F" else 4), (*days, adult)) * vigour
        eggs, prey = (tuple(map(float, random.poisson(rate))) for rate in (laying * (sex == "F"), appetite))
        individuals.append(Individual(str(number), sex, tuple(map(float, days)), adult, eggs, prey=prey))
    stages = ("Egg", "Larva", "Protonymph", "Deutonymph")
    return Cohort("mite", stages, tuple(individuals), Counting("emergence"), prey=Counting("birth"))


def populations():
    for name in ("20 °C", "25 °C"):
        records = ladybird(name, LADYBIRDS[name], 1, POPULATION)
        yield "Ladybird", LADYBIRDS[name].females, check(records, Choices()).cohort
    for females in (43, 20):
        yield "Mite", females, mite(females)


def worse(one):
    """A day longer in the egg, with 40% fewer eggs and 25% less prey."""
    return replace(
        one,
        durations=(one.durations[0] + 1, *one.durations[1:]),
        eggs=tuple(0.6 * count for count in one.eggs),
        hatched=(),
        prey=(0, *(0.75 * count for count in one.prey)),
    )


def trial(population, truth, size, seed):
    """Yields what was measured, of which parameter, and whether it came true."""
    random, results = np.random.default_rng([size, seed]), []
    settings = Settings(resamples=RESAMPLES, seed=seed)
    for name in ("a", "null", "worse"):
        drawn = [population.individuals[one] for one in random.integers(POPULATION, size=size)]
        drawn = [worse(one) if name == "worse" else replace(one) for one in drawn]
        cohort = replace(population, name=name, individuals=tuple(drawn), hatched=None)
        results.append(with_errors(life_table(cohort, settings)))
    for key in KEYS:
        for result in (one for one in results[:2] if one[key].low is not None):
            small = replace(
                result,
                settings=replace(settings, interval="small-sample"),
                parameters=result.parameters | {key: replace(result[key], caution="")},
            )
            estimates = result[key], summarised(small, result.definitions[key], result.resamples[key])
            for kind, one in zip(("percentile", "small-sample"), estimates, strict=True):
                yield kind, key, one.low <= truth[key].value <= one.high
                yield f"{kind} caution", key, bool(one.caution)
        for other in results[1:]:
            for test in ("bootstrap", "permutation"):
                groups = [group_of(one, key) for one in (results[0], other)]
                letters = compare(groups, replace(settings, test=test)).letters
                if letters:
                    yield f"{test} {other.name}", key, len(set(letters.values())) > 1


def main(trials=1_000, only=""):
    rows = defaultdict(list)
    for name, females, population in populations():
        truth = life_table(population, Settings())
        for size in (20, 50, 100) if only in name else ():
            found = defaultdict(list)
            for seed in range(int(trials)):
                for what, key, outcome in trial(population, truth, size, seed):
                    found[what, key].append(outcome)
            for title, pair in TABLES.items():
                cells = (" / ".join(f"{100 * np.mean(found[one, key]):.1f}" for one in pair) for key in KEYS)
                rows[title].append(" | ".join(("", name, f"{females}%", str(size), *cells, "")).strip())
                print(title[:5], rows[title][-1], file=sys.stderr, flush=True)
    for title, lines in rows.items():
        print(f"\n{title}\n", " | ".join(("| Population", "Females", "N", *KEYS)) + " |", *lines, sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
