"""Simulate the example studies: `python resources/simulate.py`.

The ladybird is drawn around the means of Yu et al. (2013), with a hatch rate that rises and falls with the
mother's age as in Mou et al. (2015). The aphid is invented. No individual here ever lived.
"""

from dataclasses import dataclass

import numpy as np

from instar.cohort import Counting
from instar.records.model import Cells, Record, Treatment
from instar.storage.workbook import data_workbook_bytes
from instar_resources import EXAMPLES

STAGES = ("Egg", "L1", "L2", "L3", "L4", "Pupa")
NOTE = (
    "Simulated data",
    "A seeded random simulation made these records, to show how Instar works. They are not observations: "
    "do not cite them.",
)


@dataclass(frozen=True)
class Ladybird:
    completing: tuple[int, ...]  # of 100, by stage
    days: tuple[float, ...]
    females: int
    longevity: tuple[float, float]  # female, male
    fecundity: float
    wait: float  # adult days before laying; no paper gives it, so it is set to bring r near theirs
    larval_prey: tuple[float, ...]
    adult_prey: tuple[float, float]


LADYBIRDS = {
    "15 °C": Ladybird(
        (87, 82, 78, 74, 67, 65),
        (6, 3.9, 3.3, 4.2, 10, 11.4),
        36,
        (91.4, 98.9),
        409.5,
        33,
        (99.4, 169, 435.1, 2175.4),
        (12960, 14326),
    ),
    "20 °C": Ladybird(
        (87, 85, 85, 83, 75, 75),
        (5, 2.4, 2.2, 2.7, 7.5, 7.6),
        43,
        (54.3, 57.6),
        229.4,
        25,
        (133.6, 201.2, 476.1, 2271.5),
        (13665, 14493),
    ),
    "25 °C": Ladybird(
        (71, 71, 70, 63, 34, 33),
        (4, 2, 1.5, 1.8, 5.6, 3.7),
        20,
        (59.6, 63.5),
        312.3,
        17,
        (101, 128.6, 347.5, 1179.2),
        (18355, 19690),
    ),
}


def _cells(values: np.ndarray) -> Cells:
    return Cells(tuple(float(value) for value in values))


def _around(random: np.random.Generator, mean: float, spread: float, count: int) -> np.ndarray:
    """Skewed positive values with exactly this mean."""
    values = random.gamma(1 / spread**2, 1, count)
    return values * mean / values.mean()


def _laying(random: np.random.Generator, adult: int, total: float, wait: int) -> np.ndarray:
    """Batches on some days, fewer with age."""
    age = np.arange(adult)
    effort = (age >= wait) * (random.random(adult) < 0.55) * np.exp(-age / 70) * random.gamma(6, 1, adult)
    return (
        random.multinomial(round(total), effort / effort.sum())
        if effort.any()
        else np.zeros(adult, dtype=int)
    )


def ladybird(name: str, kind: Ladybird, seed: int, size: int = 100) -> Treatment:
    random = np.random.default_rng(seed)
    reached = np.sum([np.arange(size) < count * size / 100 for count in kind.completing], axis=0)
    adults, females = int((reached == 6).sum()), round(kind.females * size / 100)
    longevity = (
        np.concatenate(
            [
                _around(random, kind.longevity[0], 0.28, females),
                _around(random, kind.longevity[1], 0.28, adults - females),
            ]
        )
        .round()
        .astype(int)
    )
    fecundity = _around(random, 1, 0.6, females) * longevity[:females]
    records = []
    for number, row in enumerate(random.permutation(size), 1):
        days = np.maximum(
            1,
            np.floor(
                np.array(kind.days) * random.normal(1, (0, 0.12, 0.12, 0.12, 0.12, 0.06)) + random.random(6)
            ),
        ).astype(int)
        sex, adult = "N", 0
        eggs: np.ndarray = np.zeros(0)
        hatched = eggs
        rates = np.array([0, *kind.larval_prey, 0]) / kind.days
        if reached[row] < 6:
            days[reached[row] + 1 :] = 0
            days[reached[row]] = random.integers(1, days[reached[row]] + 1) if reached[row] else days[0]
        daily = np.repeat(rates, days)
        if reached[row] == 6:
            sex, adult = "F" if row < females else "M", longevity[row]
            appetite = np.minimum(np.arange(1, adult + 1) / 5, 1) * np.exp(-np.arange(adult) / 250)
            daily = np.append(
                daily, appetite / appetite.mean() * kind.adult_prey[sex == "M"] / kind.longevity[sex == "M"]
            )
        if sex == "F":
            eggs = _laying(
                random,
                adult,
                fecundity[row] * kind.fecundity / fecundity.mean(),
                round(random.gamma(25, kind.wait / 25)),
            )
            hatched = random.binomial(
                eggs.astype(int), 0.35 * np.exp(-(((np.arange(adult) - kind.wait - 15) / 15) ** 2))
            )
        prey = random.poisson(daily * random.gamma(80, 1 / 80) * random.gamma(25, 1 / 25, len(daily)))
        lived = Cells(tuple(float(value) or None for value in (*days, adult)))
        records.append(
            Record(
                id=str(number),
                sex=sex,
                days=lived,
                eggs=_cells(eggs),
                hatched=_cells(hatched),
                prey=_cells(prey),
            )
        )
    counting = {"eggs": Counting("emergence"), "hatched": Counting("emergence"), "prey": Counting("birth")}
    return Treatment(name=name, stages=STAGES, records=tuple(records), counting=counting)


def aphid(name: str, instar_days: float, peak: float, seed: int) -> Treatment:
    random, records = np.random.default_rng(seed), []
    for number in range(1, 51):
        days = np.maximum(1, np.floor(random.normal(instar_days, 0.3, 4) + random.random(4)))
        dies_in, adult = random.geometric(0.04) - 1, max(2, round(random.normal(19, 5)))
        if dies_in < 4:
            days[dies_in + 1 :], adult = 0, 0
        age = np.arange(adult)
        young = random.poisson(peak * age / 5 * np.exp(1 - age / 5))
        lived = Cells(tuple(float(value) or None for value in (*days, adult)))
        records.append(Record(id=str(number), sex="F" if adult else "N", days=lived, eggs=_cells(young)))
    return Treatment(
        name=name,
        stages=("N1", "N2", "N3", "N4"),
        records=tuple(records),
        counting={"eggs": Counting("emergence")},
    )


def studies() -> list[list[Treatment]]:
    """In the order of EXAMPLES."""
    return [
        [ladybird(name, kind, seed) for seed, (name, kind) in enumerate(LADYBIRDS.items(), 2013)],
        [aphid("Susceptible plant", 1.5, 5.0, 1), aphid("Resistant plant", 1.9, 3.2, 2)],
    ]


if __name__ == "__main__":
    for path, treatments in zip(EXAMPLES.values(), studies(), strict=True):
        path.write_bytes(data_workbook_bytes(treatments, NOTE))
