"""Bias, coverage and false positives of whatever each design prints with no mark. The cohorts are simulated.

`python packaging/dev.py python tests/benchmarks/standings.py [PAIRS]` prints the table of docs/validation.md.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from cohorts import result_of
from instar.analysis.comparing.comparison import compare, group_of
from instar.analysis.uncertainty.resampling import with_errors
from instar.reporting.wording import marks_of
from recordings import OF_AGES_ALONE, RECORDINGS, population, sample

SIZE, RESAMPLES = 100, 1_000
KEYS = {
    "r": "r",
    "R0": "R0",
    "T": "T",
    "F": "F",
    "duration:Larva": "Larval time",
    "preadult_survival": "Preadult survival",
    "female_longevity": "Female longevity",
    "oviposition_days": "Oviposition days",
    "C0": "C0",
}


def row_of(pairs, name):
    truth, random = result_of(population()), np.random.default_rng([1, *name.encode()])
    found = {key: ([], [], [], []) for key in KEYS}
    for trial in range(pairs):
        cohorts = [RECORDINGS[name](partial(sample, random, SIZE), random) for _ in "AB"]
        results = [
            with_errors(result_of(replace(cohort, name=own), resamples=RESAMPLES, seed=trial))
            for cohort, own in zip(cohorts, "AB", strict=True)
        ]
        for key, (misses, covers, differs, marks) in found.items():
            if key not in results[0].parameters or (name == "Ages alone" and key not in OF_AGES_ALONE):
                continue
            estimates = [result[key] for result in results if result[key].value is not None]
            marks += [marks_of(estimate)[:1] for estimate in estimates]
            unmarked = [estimate for estimate in estimates if not estimate.caution]
            misses += [estimate.value / truth.value(key) - 1 for estimate in unmarked]
            covers += [estimate.low <= truth.value(key) <= estimate.high for estimate in unmarked]
            if len(unmarked) == 2:
                letters = compare([group_of(result, key) for result in results], results[0].settings).letters
                differs.append(letters["A"] != letters["B"])
    return f"| {name} | {' | '.join(cell_of(*found[key]) for key in KEYS)} |"


def cell_of(misses, covers, differs, marks):
    """Where nearly all are marked, the commonest mark stands for them."""
    if len(misses) <= len(marks) / 4:
        return max(sorted(set(marks) - {""}), key=marks.count, default="–")
    cell = f"{100 * np.mean(misses):+z.1f} / {100 * np.mean(covers):.0f} / {100 * np.mean(differs):.1f}"
    unmarked = len(misses) / len(marks)
    return cell.replace("-", "−") + (f" ({unmarked:.0%})" if unmarked < 0.95 else "")


def main(pairs=1_000):
    print(f"| Design | {' | '.join(KEYS.values())} |\n|{' --- |' * (len(KEYS) + 1)}", flush=True)
    with ProcessPoolExecutor() as pool:
        for row in pool.map(partial(row_of, int(pairs)), RECORDINGS):
            print(row, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
