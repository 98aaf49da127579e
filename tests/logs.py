"""Daily logs for tests, entered key by key as the window does."""

import re
from datetime import date

import numpy as np

from instar.analysis.life_table.estimating import life_table
from instar.records.checking.cohorts import check
from instar.records.checks import RearingLog, time_of
from instar.records.log import entering
from instar.records.log.doubts import doubt_about
from instar.records.log.entering import Seen
from instar.records.log.subjects import subjects_of
from instar.records.model import Choices
from instar.settings import Settings
from instar.storage.blank import Outline, new_rearing

STAGES = ("Egg", "Larva", "Pupa")
START = date(2026, 3, 2)
FIRST = time_of(START)
KEYS = {".": Seen.SAME, "n": Seen.MOULTED, "f": Seen.FEMALE, "m": Seen.MALE, "d": Seen.DEAD, "l": Seen.LOST}


def rearing(size=1, design="individuals", stages=STAGES, name="A", in_each_cage=10, **log):
    return new_rearing(Outline(design, (name,), stages, size), RearingLog(**log), START, in_each_cage)[0]


def meant(treatment, row, step, key, **counts):
    subject = subjects_of(treatment)[row]
    time = subject.checks[0].time + step * treatment.log.step
    return subject, entering.check_meant(treatment, subject, time, KEYS[key], counts)


def enter(treatment, row, step, key, today=None, **counts):
    """Enter one check, so many steps after the insect's start, and give the first answer to any question."""
    subject, entry = meant(treatment, row, step, key, **counts)
    answered = []
    while doubt := doubt_about(treatment, subject, entry, answered):
        answered.append(doubt.question)
        entry = next(iter(doubt.answers.values()))
    return entering.with_check(treatment, subject, entry, today or entry.time // 1440 * 1440)


def lived(*lives, counted="eggs", **options):
    """Each life is a key for each check after the start: '_' is a missed one, and digits are a count."""
    treatment = rearing(len(lives), **options)
    for row, life in enumerate(lives):
        for step, entry in enumerate(life.split(), 1):
            count, keys = re.fullmatch(r"(\d*)(\D*)", entry).groups()
            for key in (keys or ".").strip("_"):
                treatment = enter(treatment, row, step, key, **({counted: float(count)} if count else {}))
    return treatment


def cohort_in(treatment):
    checked = check(treatment, Choices(lost="censor"))
    assert checked.cohort, checked.problems
    return checked.cohort


def result_in(treatment, **settings):
    return life_table(cohort_in(treatment), Settings(**settings))


def drawn_life(random):
    """Draw a sex, the steps in each stage, and the eggs and prey of each step of age."""
    steps = random.integers(3, 7, 4)
    steps[1 + random.integers(0, 12) :] = 0
    stage_at = np.repeat(np.arange(4), steps)
    sex = "N" if not steps[3] else "FM"[int(random.random() < 0.35)]
    eggs = random.poisson(6, len(stage_at)) * (stage_at == 3) * (sex == "F")
    prey = (3 + random.poisson(5, len(stage_at))) * (stage_at % 2)
    return sex, steps, stage_at, eggs.astype(float), prey.astype(float)
