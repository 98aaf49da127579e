"""When an interval or a test is not to be trusted, and what to use instead.

The limits come from the simulation in docs/validation.md.
"""

from typing import Any, NamedTuple

from instar.analysis.life_table.parameters import Parameter
from instar.analysis.life_table.results import Estimate
from instar.settings import Settings

ENOUGH = 15  # with fewer, a 95% percentile interval holds even a normal mean less than 92% of the time
ENOUGH_FOR_SMALL_SAMPLES = 5
ENOUGH_FEEDERS = 30
UNEQUAL = 4  # the largest variance over the smallest

_WHO = "individuals or cages (for rates of growth and fecundity, laying females)"
FEW = f"Rests on fewer than {ENOUGH} {_WHO}: too few for the usual intervals and tests."
VERY_FEW = f"Rests on fewer than {ENOUGH_FOR_SMALL_SAMPLES} {_WHO}: even the small-sample interval is rough."
FEW_TO_TEST = f"Some groups have fewer than {ENOUGH} {_WHO}: too few for this test."
FEW_MOTHERS = f"Rests on fewer than {ENOUGH} laying females or cages, so its interval is too narrow."
FEW_FEEDERS = (
    f"A few heavy feeders decide C0, so with fewer than {ENOUGH_FEEDERS} individuals its interval "
    "can be too narrow."
)
ONE = "Rests on a single individual, cage or laying female, so it has no standard error."
ALL_OR_NONE = "A share of all or none does not vary among resamples, so its interval is too narrow."
NOT_GROWING = (
    "Some resamples never double. They count as endless in the interval, and are left out of the SE."
)
UNBOUNDED = (
    "The population may not grow at all, so the interval has no upper end, and there is no standard error."
)
NO_BOUND = "It has no finite value in so many resamples that there is no interval or standard error."
NO_SURPLUS = "R0 may be no more than 1, and then no colony could sustain a harvest."
POOR_LINE = (
    "The rates lie far from a line (R² under 0.8). Leave out temperatures where they level off or fall."
)
VARIANCES = (
    f"Some variances differ more than {UNEQUAL}-fold, and this test pools them. Welch's t and Games–Howell "
    "do not."
)
POWERLESS = "With so few resamples for so many pairs, this test cannot find any difference."
UNLIKE_UNITS = (
    "Cages, single insects and typed values cannot be dealt between groups, so Welch's t took the place of "
    "the permutation test for such pairs."
)
TOO_SMALL = "Some groups are so small that no permutation test could find a difference between them."


class Remedy(NamedTuple):
    label: str
    changes: dict[str, Any]  # to the settings


_SMALL_SAMPLES = Remedy("Use small-sample methods", {"interval": "small-sample", "test": "permutation"})
REMEDIES = {
    FEW: _SMALL_SAMPLES,
    FEW_TO_TEST: _SMALL_SAMPLES,
    ALL_OR_NONE: _SMALL_SAMPLES,
    VARIANCES: Remedy("Use Games–Howell", {"test": "games-howell"}),
    POWERLESS: Remedy("Use 100,000 resamples", {"resamples": 100_000}),
}


def caution_of(parameter: Parameter, estimate: Estimate, settings: Settings) -> str:
    """For an estimate that has an interval."""
    assert estimate.rests_on is not None
    if parameter.kind == "GRR":  # whose standing says more
        return ""
    if parameter.kind == "DT" and estimate.undefined and settings.method == "bootstrap":
        return NOT_GROWING
    if settings.interval == "small-sample":
        if estimate.rests_on < ENOUGH_FOR_SMALL_SAMPLES and not parameter.is_share:
            return VERY_FEW
    elif estimate.rests_on < ENOUGH:
        return FEW
    elif parameter.is_share and not estimate.se:
        return ALL_OR_NONE
    return FEW_FEEDERS if parameter.kind == "C0" and estimate.rests_on < ENOUGH_FEEDERS else ""
