"""A bioassay, a predator and a pest whose results can be worked out by hand."""

import numpy as np
from scipy.stats import norm

import lab_sheets as lab

HEADER = ["Treatment", "Dose", "N", "Dead"]
# Doubling doses kill 20, 50 and 80%, which lie exactly on a probit line. The field needs five times as much.
LAB = [["Lab", dose, 50, dead] for dose, dead in ((0, 0), (1, 10), (2, 25), (4, 40))]
FIELD = [["Field", 5 * dose, treated, dead] for _, dose, treated, dead in LAB]
SLOPE = norm.ppf(0.8) / np.log10(2)


def assay_file(folder, rows=(*LAB, *FIELD)):
    return lab.write_csv(folder / "doses.csv", [HEADER, *rows])


def lc50_by_hand():
    """Return the Lab's LC50 and Fieller's limits. In a symmetric assay, the line's height and slope are
    uncorrelated, and their variances are 1/Σw and 1/Σwx², with the probit weights w = nφ²/pq."""
    killed, x, z = np.array([0.2, 0.5, 0.8]), np.log10([0.5, 1, 2]), norm.ppf(0.975)
    weights = 50 * norm.pdf(norm.ppf(killed)) ** 2 / (killed * (1 - killed))
    g = z**2 / (weights @ x**2) / SLOPE**2
    margin = z / SLOPE / np.sqrt(weights.sum() * (1 - g))
    return [2, 2 / 10**margin, 2 * 10**margin]


def predator_file(folder):
    """The adults, which emerge at age 2, eat 3 prey a day."""
    sheets = {
        "Individuals": [["ID", "Sex", "Egg", "Larva", "Adult"], [1, "F", 1, 1, 9], [2, "M", 1, 1, 9]],
        "Eggs": [["ID", *range(1, 10)], [1, *[0] * 8, 2]],
        "Prey": [["ID", *range(1, 12)], *([number, 0, 0, *[3] * 9] for number in (1, 2))],
    }
    return lab.write_workbook(folder / "Beetle.xlsx", sheets)


def pest_file(folder):
    """Its eggs last two days, and none of the immatures dies."""
    sheets = {
        "Individuals": [["ID", "Sex", "Egg", "Nymph", "Adult"], [1, "F", 2, 4, 1], [2, "M", 2, 4, 1]],
        "Eggs": [["ID", 1], [1, 5]],
    }
    return lab.write_workbook(folder / "Mite.xlsx", sheets)
