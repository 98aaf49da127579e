"""What an estimate may claim. Everything that shows, tests or builds on a number obeys its standing."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple


class Standing(StrEnum):
    """From the strongest to the weakest. The values are the words of the JSON."""

    MEASURED = "measured"
    UNCERTAIN_ERROR = "uncertain error"  # the value is right, but the resamples miss some of its variation
    ASSUMED = "assumed"  # the value rests on something that was not recorded
    BOUND = "bound"  # the true value is at least this
    NOT_AVAILABLE = "not available"

    @property
    def is_right(self) -> bool:
        """Tell whether the value itself can be trusted, and so be planned with."""
        return self in (Standing.MEASURED, Standing.UNCERTAIN_ERROR)

    @property
    def has_error(self) -> bool:
        return self not in (Standing.BOUND, Standing.NOT_AVAILABLE)

    def may_be_tested(self, also_uncertain: bool) -> bool:
        """Tell whether a value of this standing gets letters, tests and ratios."""
        return self.is_right if also_uncertain else self is Standing.MEASURED


class Claim(NamedTuple):
    standing: Standing = Standing.MEASURED
    grounds: str = ""  # why it is not simply measured, and what to record or type for that


def weakest(claims: Iterable[Claim]) -> Claim:
    """Return the weakest of several claims, which is the claim of anything worked out from them all."""
    order = list(Standing)
    return max(claims, key=lambda claim: order.index(claim.standing), default=Claim())
