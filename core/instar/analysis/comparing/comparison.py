"""Groups compared pair by pair, with letters: treatments, the stages of one cohort, or its sexes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from math import isfinite

from instar.analysis.comparing.chi_square import holm_adjusted
from instar.analysis.comparing.letters import assign_letters
from instar.analysis.comparing.pair_tests import TESTS, Group, Outcome
from instar.analysis.comparing.permutation import permutations_of
from instar.analysis.life_table.results import Result
from instar.analysis.uncertainty import cautions
from instar.arrays import NOISE
from instar.settings import Settings


@dataclass(frozen=True)
class Difference:
    """a − b, with its interval and two-sided P. An end is None where the interval has none."""

    a: str
    b: str
    difference: float
    low: float | None
    high: float | None
    p: float
    statistic: float | None = None  # t, or q


@dataclass(frozen=True)
class Comparison:
    letters: dict[str, str] = field(default_factory=dict)
    cautions: tuple[str, ...] = ()
    _pairs: Callable[[], tuple[Difference, ...]] = field(default=tuple, repr=False, compare=False)

    @cached_property
    def pairs(self) -> tuple[Difference, ...]:
        """Return the differences between pairs of groups.

        They are worked out when first asked for, since intervals take far longer than letters.
        """
        return self._pairs()


def group_of(result: Result, key: str, name: str | None = None, also_uncertain: bool = False) -> Group | None:
    """Make a group to test. Return None if the value is absent, has no error, or may not be tested."""
    estimate = result.parameters.get(key)
    if estimate is None or estimate.value is None or estimate.se is None:
        return None
    if not estimate.standing.may_be_tested(also_uncertain or result.settings.letters == "all"):
        return None
    size = (
        min(estimate.n or result.n, result.model.records.units) if result.cohort.design.draws_cages else None
    )
    return Group(
        name or result.name, estimate.value, estimate.se, size or estimate.n or result.n, result, key
    )


def compare(candidates: Sequence[Group | None], settings: Settings) -> Comparison:
    groups = [group for group in candidates if group is not None and group.n > 1]
    if len(groups) < 2:
        return Comparison()
    pairs, level = list(combinations(groups, 2)), 1 - settings.confidence - NOISE
    outcomes = []
    for index, a in enumerate(groups, 1):
        outcomes += [TESTS[settings.test_used](a, b, groups, settings) for b in groups[index:]]
        a.free_memory()
    if settings.adjusts_by_holm:
        adjusted = holm_adjusted([outcome.p for outcome in outcomes])
        outcomes = [replace(outcome, p=p) for outcome, p in zip(outcomes, adjusted, strict=True)]
    differing = {
        frozenset((a.name, b.name))
        for (a, b), each_outcome in zip(pairs, outcomes, strict=True)
        if each_outcome.p < level
    }
    ranked = [group.name for group in sorted(groups, key=lambda group: (-group.mean, group.name))]

    def difference(a: Group, b: Group, outcome: Outcome) -> Difference:
        low, high = (end if isfinite(end) else None for end in outcome.interval())
        return Difference(a.name, b.name, a.minus(b), low, high, outcome.p, outcome.statistic)

    def differences() -> tuple[Difference, ...]:
        found = tuple(difference(*pair, outcome) for pair, outcome in zip(pairs, outcomes, strict=True))
        for group in groups:
            group.free_memory()
        return found

    return Comparison(assign_letters(ranked, differing), _cautions(groups, outcomes, settings), differences)


def together(comparisons: Sequence[Comparison]) -> Comparison:
    """Merge the comparisons of sets of groups that were compared apart."""
    return Comparison(
        {name: letters for comparison in comparisons for name, letters in comparison.letters.items()},
        tuple(dict.fromkeys(text for comparison in comparisons for text in comparison.cautions)),
        lambda: tuple(pair for comparison in comparisons for pair in comparison.pairs),
    )


def is_powerless(settings: Settings, groups: int) -> bool:
    """Tell whether the least P that the resamples allow is no difference."""
    least = {"bootstrap": 2 / (settings.resamples + 1), "permutation": 1 / (permutations_of(settings) + 1)}
    pairs = groups * (groups - 1) // 2 if settings.adjusts_by_holm else 1
    return least.get(settings.test_used, 0) * pairs >= 1 - settings.confidence - NOISE


def _cautions(groups: Sequence[Group], outcomes: Sequence[Outcome], settings: Settings) -> tuple[str, ...]:
    variances, test = [group.n * group.se**2 for group in groups], settings.test_used
    least_p = max(outcome.least_p for outcome in outcomes) * (
        len(outcomes) if settings.adjusts_by_holm else 1
    )
    applies = {
        cautions.POWERLESS: is_powerless(settings, len(groups)),
        cautions.VARIANCES: test in ("t", "tukey") and max(variances) > cautions.UNEQUAL * min(variances),
        cautions.TOO_SMALL: least_p >= 1 - settings.confidence - NOISE,
        cautions.UNLIKE_UNITS: test == "permutation"
        and not all(a.can_be_dealt_with(b) for a, b in combinations(groups, 2)),
        cautions.FEW_TO_TEST: test != "permutation" and any(group.is_few for group in groups),
    }
    grounds = dict.fromkeys(group.result[group.key].grounds for group in groups if group.result)
    return (*filter(None, grounds), *(text for text, holds in applies.items() if holds))
