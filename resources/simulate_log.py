"""Simulate the example of a rearing that is halfway through: `python resources/simulate_log.py`.

The moth is invented. No individual here ever lived.
"""

from datetime import date

import numpy as np

from instar.cohort import ADULT
from instar.records.checks import DAY, Check, RearingLog, date_of
from instar.records.log.subjects import Subject, subjects_of, with_subjects
from instar.records.model import Treatment
from instar.storage.blank import Outline, new_rearing
from instar.storage.log_workbook import log_workbook_bytes
from instar_resources import RUNNING_EXAMPLE

STAGES = ("Egg", "L1", "L2", "L3", "L4", "Pupa")
MEAN_DAYS = {"Cabbage": (3, 2.4, 2, 2.1, 2.8, 4.3), "Radish": (3, 2.9, 2.5, 2.6, 3.4, 4.8)}
DAYS_SO_FAR, DAYS_TO_HATCH, SUNDAY = 23, 3, 6


def _followed(subject: Subject, mean_days: tuple[float, ...], random: np.random.Generator) -> Subject:
    days = np.maximum(np.floor(random.normal(mean_days, 0.4) + random.random(len(STAGES))), 1).astype(int)
    stage_at = [*np.repeat(STAGES, days).tolist(), *[ADULT] * round(random.normal(12, 3))]
    death, sex = min(len(stage_at), random.geometric(0.012)), "F" if random.random() < 0.5 else "M"
    checks, eggs = [subject.checks[0]], 0
    for age in range(1, DAYS_SO_FAR + 1):
        time, adult_age = checks[0].time + age * DAY, age - days.sum()
        is_laying = sex == "F" and adult_age >= 0 and age < death
        eggs += random.poisson(35 * adult_age / 2 * np.exp(1 - adult_age / 2)) if is_laying else 0
        if date_of(time).weekday() == SUNDAY:
            continue
        check = (
            Check(time, end="dead")
            if age >= death
            else Check(time, stage_at[age], sex if adult_age >= 0 else "")
        )
        if not check.end and stage_at[age - 1] not in (checks[-1].stage, check.stage):
            check = check._replace(passed=(stage_at[age - 1],))
        if is_laying or eggs:
            has_hatched = eggs and age <= DAYS_SO_FAR - DAYS_TO_HATCH
            hatched = float(random.binomial(eggs, 0.9)) if has_hatched else None
            check, eggs = check.with_counts({"eggs": float(eggs), "hatched": hatched}), 0
        checks.append(check)
        if check.end:
            break
    return subject._replace(checks=tuple(checks))


def rearing() -> list[Treatment]:
    random, outline = np.random.default_rng(22), Outline("individuals", tuple(MEAN_DAYS), STAGES, 30)
    return [
        with_subjects(
            blank, [_followed(subject, MEAN_DAYS[blank.name], random) for subject in subjects_of(blank)]
        )
        for blank in new_rearing(outline, RearingLog(series=("eggs", "hatched")), date(2026, 3, 2))
    ]


if __name__ == "__main__":
    RUNNING_EXAMPLE.write_bytes(log_workbook_bytes(rearing()))
