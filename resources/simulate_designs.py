"""Simulate an example of each other design: `python resources/simulate_designs.py`. All are invented."""

from dataclasses import replace

import numpy as np

from instar.cohort import Counting, PreadultValues
from instar.records.model import Cells, Record, Treatment
from instar.storage.workbook import data_workbook_bytes
from instar_resources import OTHER_DESIGNS
from simulate import NOTE, aphid

STAGES = ("Egg", "Larva", "Pupa")
DIETS = {"Rich diet": 1.0, "Poor diet": 0.75}  # how well they do


def _cells(*values: float) -> Cells:
    return Cells(tuple(float(value) or None for value in values))


def flies(name: str, vigour: float, seed: int, size: int) -> Treatment:
    random, records = np.random.default_rng(seed), []
    for number in range(1, size + 1):
        days = np.maximum(1, random.normal(np.array([2, 7, 6]) / vigour**0.5, (0.4, 1, 0.7)).round())
        dies_in, sex, adult = (
            random.geometric(0.08 / vigour**2) - 1,
            str(random.choice(["F", "M"])),
            max(2, round(random.normal(24 * vigour, 6))),
        )
        if dies_in < 3:
            days[dies_in], days[dies_in + 1 :], sex, adult = random.integers(1, days[dies_in] + 1), 0, "N", 0
        age = np.maximum(np.arange(adult * (sex == "F")) - 2, 0)
        eggs = random.poisson(random.gamma(12, vigour) * age / 6 * np.exp(1 - age / 6))
        records.append(
            Record(id=str(number), sex=sex, days=_cells(*days, adult), eggs=Cells(tuple(map(float, eggs))))
        )
    return Treatment(
        name=name, stages=STAGES, records=tuple(records), counting={"eggs": Counting("emergence")}
    )


def immatures(whole: Treatment) -> Treatment:
    records = []
    for record in whole.records:
        days = [value if isinstance(value, float) else 0.0 for value in record.days.values]
        if not days[-1]:
            days[np.flatnonzero(days)[-1]] *= -1
        records.append(replace(record, days=_cells(*days[:-1], 0), eggs=Cells()))
    return replace(whole, records=tuple(records), has_adults=False, counting={})


def adults(whole: Treatment) -> Treatment:
    grown = (record for record in whole.records if record.days.values[-1])
    records = (
        replace(one, id=f"A{number}", days=Cells(one.days.values[-1:])) for number, one in enumerate(grown, 1)
    )
    return replace(whole, stages=(), records=tuple(records), design="adults")


def separate(young: Treatment, old: Treatment) -> Treatment:
    grown = (replace(one, days=Cells((None,) * len(STAGES) + one.days.values)) for one in adults(old).records)
    return replace(old, records=(*immatures(young).records, *grown), design="separate")


def in_cages(whole: Treatment, cages: int) -> Treatment:
    records = []
    for cage in range(cages):
        counts = np.zeros((90, len(STAGES) + 3))
        for record in whole.records[cage::cages]:
            ends = np.cumsum([int(value or 0) for value in record.days.values])
            for stage, (first, end) in enumerate(zip([0, *ends], ends, strict=False)):
                counts[first:end, stage + (stage == 3 and record.sex == "M")] += 1
            counts[ends[2] : ends[2] + len(record.eggs.values), -1] += np.array(
                record.eggs.values, dtype=float
            )
        ages = range(np.flatnonzero(counts.any(axis=1))[-1] + 2)
        records += [
            Record(id="", cage=str(cage + 1), days=Cells((float(age), *counts[age].tolist()))) for age in ages
        ]
    return Treatment(name=whole.name, stages=STAGES, records=tuple(records), design="groups")


def by_age(whole: Treatment) -> Treatment:
    records = []
    for record in whole.records:
        *young, adult = (int(value or 0) for value in record.days.values)
        records.append(
            replace(
                record,
                sex="F",
                days=_cells(sum(young) + adult),
                eggs=Cells((0.0,) * sum(young) + record.eggs.values),
            )
        )
    return replace(
        whole, stages=(), records=tuple(records), design="ages", counting={"eggs": Counting("birth")}
    )


def with_escapes(whole: Treatment, seed: int) -> Treatment:
    random, records = np.random.default_rng(seed), []
    for record in whole.records:
        *young, adult = (int(value or 0) for value in record.days.values)
        seen = int(random.geometric(0.012))
        escaped = replace(
            record,
            days=_cells(*young, seen),
            eggs=Cells(record.eggs.values[:seen]),
            fate="escaped",
            ending="censor",
        )
        records.append(escaped if seen < adult else record)
    return replace(whole, records=tuple(records))


def studies() -> list[list[Treatment]]:
    """In the order of OTHER_DESIGNS."""
    diets = [(name, vigour, seed) for seed, (name, vigour) in enumerate(DIETS.items(), 1)]
    starts = (PreadultValues(15, 0.78, 0.5), PreadultValues(17.5, 0.63, 0.5))
    return [
        [in_cages(flies(*diet, 150), 6) for diet in diets],
        [
            separate(flies(name, vigour, seed, 100), flies(name, vigour, seed + 10, 50))
            for name, vigour, seed in diets
        ],
        [replace(adults(flies(*diet, 60)), start=start) for diet, start in zip(diets, starts, strict=True)],
        [immatures(flies(*diet, 100)) for diet in diets],
        [by_age(aphid("Control", 1.8, 4.0, 3)), by_age(aphid("Exposed", 2.1, 2.6, 4))],
        [
            with_escapes(aphid("Susceptible plant", 1.5, 5.0, 1), 1),
            with_escapes(aphid("Resistant plant", 1.9, 3.2, 2), 2),
        ],
    ]


if __name__ == "__main__":
    for path, treatments in zip(OTHER_DESIGNS.values(), studies(), strict=True):
        path.write_bytes(data_workbook_bytes(treatments, NOTE))
