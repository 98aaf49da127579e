"""Simulate the example of an insecticide study: `python resources/simulate_insecticide.py`.

The moth and the insecticide are invented. No individual here ever lived.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from instar.cohort import Counting
from instar.records.model import Cells, DoseRow, Record, Treatment
from instar.storage.workbook import data_workbook_bytes
from instar_resources import FURTHER_EXAMPLES
from simulate import NOTE

STAGES, MEAN_DAYS = ("Egg", "L1", "L2", "L3", "L4", "Pupa"), np.array([3, 2.2, 1.9, 2.1, 2.6, 4.4])
SLOPE, LC50 = 2.1, {"Susceptible strain": 1.2, "Field population": 9.5}
SUBLETHAL = {"Control": 0.0, "LC10": 0.1, "LC30": 0.3}
CARRIED_OVER = {"F0": 1.0, "F1": 0.55}  # the share of the effect that each generation shows


def bioassay(random: np.random.Generator) -> list[DoseRow]:
    rows = []
    for name, middle in LC50.items():
        for dose in (0.0, *(2.0 ** (round(np.log2(middle)) + step) for step in range(-3, 3))):
            killed = ndtr(SLOPE * np.log10(dose / middle)) if dose else 0
            dead = float(random.binomial(60, 0.03 + 0.97 * killed))
            rows.append(DoseRow(name, Cells((dose, 60.0, dead)), "mg/L"))
    return rows


def _individual(random: np.random.Generator, number: int, harm: float) -> Record:
    days = np.maximum(np.floor(random.normal(MEAN_DAYS * (1 + 0.45 * harm), 0.35) + random.random(6)), 1)
    dies_in, sex, adult = random.geometric(0.02 + 0.16 * harm) - 1, "N", 0
    if dies_in < len(STAGES):
        days[dies_in + 1 :] = 0
    else:
        sex = "F" if random.random() < 0.5 else "M"
        adult = max(round(random.normal((13 if sex == "F" else 15) * (1 - 0.7 * harm), 2.6)), 2)
    age = np.arange(adult if sex == "F" else 0)
    eggs = random.poisson(random.gamma(14, 1 / 14) * 30 * (1 - harm) * age / 2.2 * np.exp(1 - age / 2.2))
    weight = round(random.normal((6.4 if sex == "F" else 5.3) * (1 - 0.5 * harm), 0.5), 1)
    return Record(
        id=str(number),
        sex=sex,
        days=Cells(tuple(float(value) or None for value in (*days, adult))),
        eggs=Cells(tuple(map(float, eggs))),
        measures={"Pupal weight (mg)": weight if days[-1] else None},
    )


def treatments(random: np.random.Generator) -> list[Treatment]:
    blank = Treatment(name="", stages=STAGES, records=(), counting={"eggs": Counting("emergence")})
    return [
        replace(
            blank,
            name=f"{generation} {name}",
            records=tuple(_individual(random, number, share * killed) for number in range(1, 81)),
            factors={"Generation": generation, "Dose": f"{dose:.2g} mg/L"},
        )
        for generation, share in CARRIED_OVER.items()
        for name, killed in SUBLETHAL.items()
        for dose in [LC50["Susceptible strain"] * 10 ** (ndtri(killed) / SLOPE)]
    ]


if __name__ == "__main__":
    generator = np.random.default_rng(23)
    for path in FURTHER_EXAMPLES.values():
        path.write_bytes(data_workbook_bytes(treatments(generator), NOTE, bioassay(generator)))
