"""False positives, coverage, power and speed of the further analyses. The cohorts are simulated.

    python packaging/dev.py python tests/benchmarks/further_analyses.py [TRIALS [PART…]]

It prints the tables of docs/validation.md and docs/limits.md. Each row has random numbers of its own.
"""

import statistics
import sys
import time
from collections import defaultdict
from dataclasses import replace
from functools import cache, partial
from itertools import product
from pathlib import Path

import numpy as np
from scipy.special import ndtr, ndtri

sys.path.insert(0, str(Path(__file__).parents[1]))

from speed import long_lived

import instar
from cohorts import analysis_of, cohort_of, result_of
from designs import lost_at
from instar.analysis.comparing.comparison import compare, group_of
from instar.analysis.comparing.factors import Factors
from instar.analysis.study.contributions import contributions_to
from instar.analysis.study.dose_response import dose_ratio, fit_line
from instar.analysis.study.factor_effects import effects_on
from instar.analysis.study.survival_curves import compare_survival
from instar.analysis.study.thermal_curves import thermal_curves
from instar.analysis.uncertainty.resampling import with_errors
from instar.cohort import Individual
from instar.process_settings import one_thread
from instar.records.checking.cohorts import check
from instar.records.model import Choices
from instar.reporting.study_analyses import STUDY_ANALYSES
from instar.reporting.study_analyses.entry import ExportRequest
from instar.study import Bioassay
from simulate_designs import flies

RESAMPLES, POPULATION, LEVEL = 400, 5_000, 0.05
DAILY_LOSS = 0.007  # which takes about a fifth
DOSES, SLOPE, LC50 = (1.0, 2.0, 4.0, 8.0, 16.0), 2.2, 4.0
DEGREES = (15, 18, 21, 24, 27, 30, 33)
DEAD_EGG = Individual("", "N", (1.0, 0.0, 0.0))


@cache
def population(vigour=1.0):
    return check(flies("Flies", vigour, round(100 * vigour), POPULATION), Choices()).cohort


@cache
def truth(vigour=1.0):
    return result_of(population(vigour))


def reared(random, size, name, change=lambda one: one, vigour=1.0, **more):
    whole = population(vigour)
    lives = (change(whole.individuals[row]) for row in random.integers(POPULATION, size=size))
    numbered = tuple(replace(one, id=str(number)) for number, one in enumerate(lives, 1))
    return replace(whole, name=name, individuals=numbered, **more)


def resampled(random, cohort):
    return with_errors(result_of(cohort, resamples=RESAMPLES, seed=int(random.integers(2**31))))


def laying(share, one):
    return replace(one, eggs=tuple(share * count for count in one.eggs))


def seen(random, daily_loss, one):
    age = int(random.geometric(daily_loss)) if daily_loss else np.inf
    return lost_at(one, age) if age <= sum(one.durations) + one.adult else one


def holds(estimate, value):
    """None stands for an interval that is not given."""
    return None if estimate.low is None or estimate.high is None else estimate.low <= value <= estimate.high


def differ(results, key):
    letters = compare([group_of(result, key) for result in results], results[0].settings).letters
    return not set.intersection(*map(set, letters.values()))


@cache
def true_median(lives):
    everyone = population().individuals
    if lives == "lifespan":
        return np.median([sum(one.durations) + one.adult for one in everyone])
    return np.median([one.adult for one in everyone if one.sex == "F"])


def survival(size, losses, random):
    results = [
        result_of(reared(random, size, name, partial(seen, random, times * DAILY_LOSS)))
        for name, times in zip("ABC", losses, strict=True)
    ]
    for lives, title in (("lifespan", "whole life"), ("female_longevity", "females")):
        found = compare_survival(results, lives, ["ABC"])
        yield f"Log-rank, {title}", found.test.p < LEVEL
        yield f"Any pair, {title}", any(pair.p < LEVEL for pair in found.pairs)
        for curve in found.curves.values():
            median = replace(curve.median, high=curve.median.high or np.inf)  # it may have no upper limit
            yield f"Median, {title}", holds(median, true_median(lives))


def effects(size, eggs_on_pea, random):
    cohorts = [
        reared(
            random,
            size,
            f"{host} {dose}",
            partial(laying, eggs_on_pea if host == "Pea" else 1),
            factors=(("Host", host), ("Dose", dose)),
        )
        for host, dose in product(("Bean", "Pea"), "013")
    ]
    results = [resampled(random, cohort) for cohort in cohorts]
    for key in ("r", "R0"):
        for effect in effects_on(key, results, Factors(cohorts)):
            if eggs_on_pea == 1 or effect.term != "Host":
                yield f"{key}: {effect.term}", effect.test.p < LEVEL


def measurements(size, random):
    def weighed(one):
        """Log-normal, with a mean of 10 and a CV of 25%. Only those that pupated have a weight."""
        return replace(
            one, measures=(10 * random.lognormal(-(0.25**2) / 2, 0.25) if one.durations[2] else None,)
        )

    results = [resampled(random, reared(random, size, name, weighed, measures=("Weight",))) for name in "ABC"]
    for key, title in (("measure:Weight", "all"), ("female_measure:Weight", "females")):
        yield f"Letters of two, {title}", differ(results[:2], key)
        yield f"Letters of three, {title}", differ(results, key)
        for result in results:
            yield f"Mean, {title}", holds(result[key], 10)


def bioassay(size, control, scatter, random):
    def line(middle):
        doses = np.array(DOSES) * middle / LC50
        killed = ndtr(SLOPE * np.log10(doses / middle) + random.normal(0, scatter, len(doses)))
        dead = random.binomial(size, control + (1 - control) * np.append(0, killed)).astype(float)
        return fit_line(Bioassay("A", (0.0, *doses), (size,) * len(dead), tuple(dead)), instar.Settings())

    first, alike, resistant = line(LC50), line(LC50), line(5 * LC50)
    same, fivefold = (dose_ratio(other, first, 50) for other in (alike, resistant))
    yield "χ² of fit", first.fit.p < LEVEL
    yield "Ratio of equal LC50s", same and same.p < LEVEL
    for percent in (10, 50, 90):
        # Scatter between rows flattens the line of the mean mortality, which is the truth.
        true = LC50 * 10 ** (ndtri(percent / 100) * np.hypot(1, scatter) / SLOPE)
        yield f"LC{percent}", holds(first.lethal(percent), true)
    yield "Ratio of 5", fivefold and fivefold.low <= 5 <= fivefold.high


def development(degrees):
    return 4e-5 * degrees * (degrees - 9) * np.sqrt(36 - degrees)


def growth(degrees):
    return np.exp(0.01 * degrees) - np.exp(0.01 * 39 - (39 - degrees) / 2.5) - 1.11


@cache
def true_temperatures(curve):
    degrees = np.arange(1, 36, 0.001)
    values = curve(degrees)
    return degrees[values > 0][0], degrees[values.argmax()], degrees[values > 0][-1]


def in_a_chamber(random, size, label, degrees):
    """A cohort whose expected rate of development, and whose true r, lie on the two curves."""
    mean, rate, shape = 1 / development(degrees), growth(degrees), 100
    schedule = np.array([0, 2, 4, 4, 3, 2, 1, 1])
    # The gamma's Laplace transform. Rounding at random adds a variance of 1/6.
    waiting = (1 + rate * mean / shape) ** -shape * np.exp(rate**2 / 12)
    eggs = schedule / (0.4 * waiting * (schedule @ np.exp(-rate * np.arange(1, len(schedule) + 1))))
    lives = []
    for sex in random.choice(list("FMN"), size, p=(0.4, 0.4, 0.2)).tolist():
        days = float(np.floor(random.gamma(shape, mean / shape) + random.random()))
        laid = random.poisson(eggs * random.gamma(12, 1 / 12)).astype(float).tolist() if sex == "F" else ()
        lives.append((sex, (3.0,), 0.0) if sex == "N" else (sex, (days,), float(len(schedule)), laid))
    return cohort_of(lives, ("Nymph",), str(label), factors=(("Temperature", str(label)),))


def temperatures(size, labels, error, random):
    cohorts = [in_a_chamber(random, size, label, label + random.normal(0, error)) for label in labels]
    found = thermal_curves([resampled(random, cohort) for cohort in cohorts], Factors(cohorts))
    for curve, true in ((found[0], development), (found[-1], growth)):
        for name, limit, value in zip(
            ("Tmin", "Topt", "Tmax"), curve.limits, true_temperatures(true), strict=True
        ):
            yield f"{curve.model.name} {name}", holds(limit, value)


@cache
def true_terms():
    return contributions_to(truth(), [truth(0.8)])[0]


def contributions(size, daily_loss, random):
    control, other = (
        resampled(random, reared(random, size, name, partial(seen, random, daily_loss), vigour))
        for name, vigour in (("A", 1.0), ("B", 0.8))
    )
    (split,) = contributions_to(control, [other])
    for name, term in true_terms().terms.items():
        yield name, holds(split.terms[name], term.value) if name in split.terms else None
    yield "difference", holds(split.difference, true_terms().difference.value)


def power(key, difference, through_deaths, random):
    """Each trial has a pilot of its own, and then one experiment of the size that the pilot advises."""
    births = truth().curves["l_x"] * truth().curves["m_x"]
    if key == "r":
        share = 1 / (births @ np.exp(-(truth().value("r") - difference) * np.arange(1, len(births) + 1)))
    else:
        share, difference = 1 - difference, difference * truth().value("R0")

    def worse(one):
        return (one if random.random() < share else DEAD_EGG) if through_deaths else laying(share, one)

    size = instar.sample_size(result_of(reared(random, 40, "Pilot")), key, difference)
    cohorts = reared(random, size, "A"), reared(random, size, "B", worse)
    yield "Power", differ([resampled(random, cohort) for cohort in cohorts], key)
    yield "Mean N", size / 100  # for every mean is printed as a percentage


# Each part has its rows, and how many times the usual number of trials it gets.
PARTS = {
    "survival": (
        2,
        {
            "N = 30": partial(survival, 30, (0, 0, 0)),
            "N = 60": partial(survival, 60, (0, 0, 0)),
            "N = 60, a fifth lost": partial(survival, 60, (1, 1, 1)),
            "N = 60, unequal losses": partial(survival, 60, (0, 1, 2)),
        },
    ),
    "effects": (
        1,
        {
            "N = 30": partial(effects, 30, 1),
            "N = 60": partial(effects, 60, 1),
            "N = 60, half the eggs on one host": partial(effects, 60, 0.5),
        },
    ),
    "measurements": (1, {f"N = {size}": partial(measurements, size) for size in (30, 60)}),
    "bioassay": (
        2,
        {
            "20 a dose": partial(bioassay, 20, 0, 0),
            "60 a dose": partial(bioassay, 60, 0, 0),
            "60, a tenth of controls die": partial(bioassay, 60, 0.1, 0),
            "60, rows scatter": partial(bioassay, 60, 0, 0.25),
        },
    ),
    "temperatures": (
        0.75,
        {
            "7 temperatures": partial(temperatures, 40, DEGREES, 0),
            "7, chambers off by 0.5 °C": partial(temperatures, 40, DEGREES, 0.5),
            "5 temperatures": partial(temperatures, 40, (15, 20, 25, 30, 33), 0),
        },
    ),
    "contributions": (
        1,
        {
            "N = 30": partial(contributions, 30, 0),
            "N = 60": partial(contributions, 60, 0),
            "N = 60, a fifth lost": partial(contributions, 60, DAILY_LOSS),
        },
    ),
    "power": (
        1,
        {
            "r lower by 0.02, fewer eggs": partial(power, "r", 0.02, False),
            "r lower by 0.02, more deaths": partial(power, "r", 0.02, True),
            "R0 lower by 40%, fewer eggs": partial(power, "R0", 0.4, False),
            "R0 lower by 40%, more deaths": partial(power, "R0", 0.4, True),
        },
    ),
}


def row_of(part, name, trials):
    """Give each percentage. In brackets is the share of trials with an answer, if any in 100 had none."""
    random, found, refused = np.random.default_rng([1, *f"{part} {name}".encode()]), defaultdict(list), 0
    for _ in range(trials):
        try:
            outcomes = list(PARTS[part][1][name](random))
        except instar.InputError:
            refused, outcomes = refused + 1, []
        for what, outcome in outcomes:
            found[what].append(outcome)
    cells = {}
    for what, outcomes in found.items():
        given = [outcome for outcome in outcomes if outcome is not None]
        share = len(given) / len(outcomes) * (1 - refused / trials)
        cells[what] = (
            f"{100 * np.mean(given):.1f}" + (f" ({share:.0%})" if share < 0.99 else "") if given else "–"
        )
    return cells


def twelve():
    """Two hosts at six temperatures, with 100 ladybirds in each, and twelve bioassays."""
    cohorts = []
    for seed, (host, degrees) in enumerate(product(("Bean", "Pea"), (18, 21, 24, 27, 30, 34))):
        cohort, slower = long_lived(100, seed), development(30) / development(degrees)
        lives = tuple(
            replace(
                one,
                durations=tuple(float(round(days * slower)) for days in one.durations),
                prey=(),
                measures=(10.0 + number % 7,),
            )
            for number, one in enumerate(cohort.individuals)
        )
        factors = (("Host", host), ("Temperature", str(degrees)))
        name = f"{host} {degrees}"
        cohorts.append(
            replace(cohort, name=name, individuals=lives, prey=None, factors=factors, measures=("Weight",))
        )
    analysis = analysis_of(*cohorts, resamples=100_000, relative_to="Bean 24")
    assays = tuple(
        Bioassay(str(more), (0.0, *DOSES), (60.0,) * 6, (2.0, 5.0, 12.0 + more, 25.0 + more, 45.0, 55.0))
        for more in range(12)
    )
    return replace(analysis, study=replace(analysis.study, bioassays=assays))


def speed():
    """Time the making of each analysis's tables and figures, but not their drawing."""

    def make(entry, analysis):
        request = ExportRequest(analysis, None)
        return [exported.make() for exported in (*entry.tables(request), *entry.figures(request))]

    keys = ("survival", "effects", "contributions", "thermal curves", "size", "bioassay")
    tasks = {entry.key: partial(make, entry) for entry in STUDY_ANALYSES if entry.key in keys}
    tasks["measurements"] = partial(instar.table, name="measurements", printed=True)
    analysis = twelve()
    print("| Analysis | CPU time |\n| --- | --- |")
    for name, task in tasks.items():
        seconds = []
        for _ in range(5):
            start = time.process_time()
            task(replace(analysis))  # a copy has nothing worked out yet
            seconds.append(time.process_time() - start)
        print(f"| {name} | {statistics.median(seconds):.2f} s; at first {seconds[0]:.2f} s |", flush=True)


def main(trials=400, *parts):
    for part in parts or (*PARTS, "speed"):
        if part == "speed":
            speed()
            continue
        start, count = time.process_time(), round(int(trials) * PARTS[part][0])
        rows = {name: row_of(part, name, count) for name in PARTS[part][1]}
        columns = list(dict.fromkeys(what for cells in rows.values() for what in cells))
        print(f"{part}: {count} trials a row, {time.process_time() - start:.0f} s\n")
        print(f"| | {' | '.join(columns)} |\n|{' --- |' * (len(columns) + 1)}")
        for name, cells in rows.items():
            print(f"| {name} | {' | '.join(cells.get(what, '–') for what in columns)} |")
        print(flush=True)


if __name__ == "__main__":
    with one_thread():
        main(*sys.argv[1:])
