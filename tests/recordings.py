"""Every way to record a simulated population. Each takes `draw`, for a fresh cohort, and a generator."""

from dataclasses import replace
from functools import cache

import numpy as np

import designs
from cohorts import random_cohort
from instar.cohort import PreadultValues
from instar.records.checking.cohorts import check
from instar.records.model import Cells, Choices, Record, Treatment

DAILY_LOSS = 0.014  # which takes about a fifth


@cache
def population():
    """Females differ in how much they lay, as real ones do."""
    cohort, random = random_cohort(7, 5_000), np.random.default_rng(7)

    def varied(one):
        times = float(random.choice((1, 2, 4)))
        eggs, hatched = (tuple(times * count for count in counts) for counts in (one.eggs, one.hatched))
        return replace(one, eggs=eggs, hatched=hatched)

    return replace(cohort, individuals=tuple(map(varied, cohort.individuals)))


def sample(random, size):
    whole = population()
    lives = (whole.individuals[row] for row in random.integers(len(whole.individuals), size=size))
    return replace(whole, individuals=tuple(replace(one, id=str(n)) for n, one in enumerate(lives, 1)))


def _censored(cohort, ages, outlived):
    """One that went missing may have died in its last step. One that outlived it did not."""

    def seen(one, age):
        is_cut = age + outlived <= sum(one.durations) + one.adult
        return replace(designs.lost_at(one, int(age)), outlived=outlived) if is_cut else one

    return replace(cohort, individuals=tuple(map(seen, cohort.individuals, ages)))


def lost(cohort, random, outlived=False):
    return _censored(cohort, random.geometric(DAILY_LOSS, len(cohort.individuals)), outlived)


def stopped(cohort, day):
    return _censored(cohort, [day] * len(cohort.individuals), True)


def typed(young, with_n):
    times = [sum(one.durations) for one in young.individuals if one.adult and one.sex == "F"]
    size, adults = len(young.individuals), sum(one.adult > 0 for one in young.individuals)
    start = PreadultValues(float(np.mean(times)), adults / size, len(times) / adults)
    return replace(start, preadult_n=size, preadult_sd=float(np.std(times, ddof=1))) if with_n else start


def unsexed(cohort, share):
    lives = (replace(one, sex="N") if one.emerged else one for one in cohort.individuals)
    return replace(cohort, individuals=tuple(lives), start=PreadultValues(female_share=share))


def counted_in_groups(cohort, cages, deaths):
    """Through the checks, which rebuild individuals from the counts."""
    records = tuple(
        Record(id="", sex="", cage=str(cage), days=Cells(tuple(map(float, counts))))
        for cage, *counts in designs.group_counts(cohort, cages, deaths)[1:]
    )
    treatment = Treatment(
        name="A", stages=cohort.stages, records=records, design="groups", counted_deaths=deaths
    )
    return check(treatment, Choices(lost="censor", blanks="zero")).cohort


RECORDINGS = {
    "Plain cohort": lambda draw, _: draw(),
    "A fifth went missing": lambda draw, random: lost(draw(), random),
    "A fifth were taken out alive": lambda draw, random: lost(draw(), random, outlived=True),
    "Stopped among the pupae": lambda draw, _: stopped(draw(), 12),
    "Stopped among the adults": lambda draw, _: stopped(draw(), 19),
    "25 cages": lambda draw, _: designs.in_cages(draw(), 25),
    "25 cages, a fifth missing": lambda draw, random: designs.in_cages(lost(draw(), random), 25),
    "3 cages": lambda draw, _: designs.in_cages(draw(), 3),
    "Separate cohorts": lambda draw, _: designs.separate(draw(), draw()),
    "Separate, a fifth missing": lambda draw, random: designs.separate(
        lost(draw(), random), lost(draw(), random)
    ),
    "Separate, unsexed": lambda draw, _: unsexed(designs.separate(draw(), draw()), None),
    "Separate, typed share": lambda draw, _: unsexed(
        designs.separate(draw(), draw()), typed(draw(), False).female_share
    ),
    "Adults, typed values": lambda draw, _: designs.adults_alone(draw(), typed(draw(), False)),
    "Adults, typed with n and SD": lambda draw, _: designs.adults_alone(draw(), typed(draw(), True)),
    "Adults with n and SD, some missing": lambda draw, random: designs.adults_alone(
        lost(draw(), random), typed(draw(), True)
    ),
    "Immatures alone": lambda draw, _: designs.immatures_alone(draw()),
    "Ages alone": lambda draw, _: designs.ages_alone(draw()),
    "One group": lambda draw, _: counted_in_groups(draw(), 1, False),
    "One group, with deaths": lambda draw, _: counted_in_groups(draw(), 1, True),
    "25 groups": lambda draw, _: counted_in_groups(draw(), 25, False),
    "25 groups, with deaths": lambda draw, _: counted_in_groups(draw(), 25, True),
}
# With no stages, every newborn counts as a female, so that the other parameters mean something else.
OF_AGES_ALONE = ("r", "lambda", "R0", "T", "GRR", "DT", "lifespan", "C0", "Qp", "psi", "omega", "TPOP")
