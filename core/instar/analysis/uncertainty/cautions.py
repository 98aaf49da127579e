"""When an interval or a test is not to be trusted, and what to use instead.

The limits come from the simulation in docs/validation.md.
"""

from typing import Any, NamedTuple

from instar.analysis.life_table.parameters import Parameter
from instar.analysis.life_table.results import Estimate
from instar.messages import kind_of, say
from instar.settings import Settings

ENOUGH = 15  # with fewer, a 95% percentile interval holds even a normal mean less than 92% of the time
ENOUGH_FOR_SMALL_SAMPLES = 5
ENOUGH_FEEDERS = 30
UNEQUAL = 4  # the largest variance over the smallest

_WHO = say("individuals or cages (for rates of growth and fecundity, laying females)")
FEW = say(
    "Based on fewer than {enough} {who}: too few for the usual intervals and tests.", enough=ENOUGH, who=_WHO
)
VERY_FEW = say(
    "Based on fewer than {enough_for_small_samples} {who}: "
    "even the small-sample interval is only approximate.",
    enough_for_small_samples=ENOUGH_FOR_SMALL_SAMPLES,
    who=_WHO,
)
FEW_TO_TEST = say(
    "Some groups have fewer than {enough} {who}: too few for this test.", enough=ENOUGH, who=_WHO
)
FEW_MOTHERS = say(
    "Based on fewer than {enough} laying females or cages, so its interval is too narrow.", enough=ENOUGH
)
FEW_FEEDERS = say(
    "C0 depends mostly on a few individuals that eat a lot, "
    "so with fewer than {enough_feeders} individuals its interval can be too narrow.",
    enough_feeders=ENOUGH_FEEDERS,
)
ONE = say("Based on a single individual, cage or laying female, so it has no standard error.")
ALL_OR_NONE = say("A share of 0% or 100% does not vary among resamples, so its interval is too narrow.")
NOT_GROWING = say(
    "In some resamples the population never doubles. "
    "Their doubling time counts as infinite in the interval, and is left out of the SE."
)
UNBOUNDED = say(
    "The population may not grow at all, so the interval has no upper limit, and there is no standard error."
)
NO_BOUND = say("There is no interval or standard error, because too many resamples have no finite value.")
NO_SURPLUS = say("R0 may be no more than 1, and then no colony could be harvested continuously.")
POOR_LINE = say(
    "The rates lie far from a line (R² under 0.8). Leave out temperatures where they no longer rise."
)
EXTRAPOLATED = say("It lies outside the range that was tested, and depends on the shape of the curve.")
FLAT_LINE = say("The slope is so uncertain that the lethal concentrations have no confidence limits.")
VARIANCES = say(
    "Some variances differ more than {unequal}-fold, and this test pools them. Welch's t and "
    "Games–Howell do not.",
    unequal=UNEQUAL,
)
POWERLESS = say("With so few resamples for so many pairs, this test cannot find any difference.")
UNLIKE_UNITS = say(
    "Cages, single insects and typed values cannot be shuffled between groups, "
    "so Welch's t was used instead of the permutation test for such pairs."
)
TOO_SMALL = say("Some groups are so small that no permutation test could find a difference between them.")


class Remedy(NamedTuple):
    label: str
    changes: dict[str, Any]  # to the settings
    done: str  # what the user is told afterwards


_SMALL_SAMPLES = Remedy(
    say("Use small-sample methods"),
    {"interval": "small-sample", "test": "permutation"},
    say(
        "All tables and the paper now use small-sample intervals and the permutation test. "
        "Letters may change."
    ),
)
_REMEDIED = {
    FEW: _SMALL_SAMPLES,
    FEW_TO_TEST: _SMALL_SAMPLES,
    VARIANCES: Remedy(
        say("Use Games–Howell"),
        {"test": "games-howell"},
        say("All tables and the paper now use the Games–Howell test."),
    ),
    POWERLESS: Remedy(
        say("Use 100,000 resamples"),
        {"resamples": 100_000},
        say("All tables and the paper now use 100,000 resamples."),
    ),
}


REMEDIES = {kind_of(caution): remedy for caution, remedy in _REMEDIED.items()}


def by_usual_methods(estimate: Estimate) -> Estimate:
    """Mark a small sample for an analysis that has no small-sample form, whatever the settings say."""
    is_few = estimate.se is not None and (estimate.rests_on or ENOUGH) < ENOUGH
    return estimate.cautioned(FEW) if is_few and FEW not in estimate.cautions else estimate


def caution_of(parameter: Parameter, estimate: Estimate, settings: Settings) -> str:
    """Return the caution that an estimate's confidence interval needs, or nothing."""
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
