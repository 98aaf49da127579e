"""Drawn studies with factors, or with several kinds of consumption."""

from dataclasses import replace

import numpy as np

import lab_sheets as lab
from cohorts import random_cohort

KINDS = ("host feeding", "parasitism", "stinging")


def factorial(folder, hosts=("Bean", "Pea"), temperatures=(15, 20, 25), best=None):
    """Each stage takes longer, the further it is from the best temperature, which is usually the hottest."""
    rows = []
    for seed, (host, degrees) in enumerate((host, one) for host in hosts for one in temperatures):
        cohort, slower = random_cohort(seed, 40), abs((best or max(temperatures)) - degrees) // 2
        lives = (
            replace(one, durations=tuple(days and days + slower for days in one.durations))
            for one in cohort.individuals
        )
        header, *own = lab.one_table(replace(cohort, individuals=tuple(lives)))
        rows += [[host, degrees, *row] for row in own]
    return lab.write_workbook(
        folder / "factorial.xlsx", {"Data": [["Host", "Temperature", *header[:6], *range(1, 13)], *rows]}
    )


def split_by_kind(cohort, seed=1):
    """A cohort for each kind, whose prey adds up to this one's."""
    random = np.random.default_rng(seed)
    parts = [
        random.multinomial(np.array(one.prey, dtype=int), (0.2, 0.5, 0.3)).T for one in cohort.individuals
    ]
    return {
        kind: replace(
            cohort,
            individuals=tuple(
                replace(one, prey=tuple(map(float, own[index])))
                for one, own in zip(cohort.individuals, parts, strict=True)
            ),
        )
        for index, kind in enumerate(KINDS)
    }


def parasitoid(folder, cohort, title="Prey - {}".format):
    sheets = {title(kind): lab.wide(own, "prey") for kind, own in split_by_kind(cohort).items()}
    return lab.write_workbook(
        folder / "parasitoid.xlsx",
        {"Individuals": lab.durations(cohort), "Eggs": lab.wide(cohort, "eggs"), **sheets},
    )
