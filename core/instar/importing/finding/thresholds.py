"""Every number on which a proposal depends. The owner confirms a proposal, so these need only be sensible."""

from collections.abc import Iterable

NEARLY_ALL = 0.9  # the rest may be slips of the hand
MOST = 0.75
SHORTEST_RUN = 3  # fewer days in a header, or fewer steps down a column, show no pattern
FEW_CODES = 4  # a column of sexes, or of yes and no, has at most so many different values
MOST_GROUPS = 40  # a column with more different values holds no treatments
SMALLEST_GROUP = 8  # rows; smaller groups are likelier to be cages than treatments
LONG_RUN = 10  # counts that rise so often, and never fall, are probably running totals
LONGEST_RATIO = 3  # a stage is seldom more than so many times as long as the longest of the others
MOST_INSTARS = 20  # a larger number in a cell is no stage's code, nor the days of an egg
RARER = 4  # a spelling that is so many times rarer than a similar one may be a slip
SHORT_TITLE = 5  # words; a longer title is a note, and names neither a treatment nor what is counted


def share(tests: Iterable[object]) -> float:
    """Return the share of the tests that hold, or 0 if there are none."""
    results = [bool(test) for test in tests]
    return sum(results) / len(results) if results else 0.0


def nearly_all(tests: Iterable[object]) -> bool:
    return share(tests) >= NEARLY_ALL


def most(tests: Iterable[object]) -> bool:
    return share(tests) >= MOST


def over_half(tests: Iterable[object]) -> bool:
    return 2 * share(tests) > 1
