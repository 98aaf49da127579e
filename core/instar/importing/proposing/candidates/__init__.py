"""The ways to read a header. Each gives roles to the columns that it can explain, and says if it applies.

The one that explains the most wins, and the earlier of equals. A new one is a file and a line here.
"""

from collections.abc import Callable

from instar.importing.proposing.candidates import (
    by_day,
    by_stage,
    day_counts,
    details,
    durations,
    events,
    groups,
)
from instar.importing.proposing.proposal import Proposal

Candidate = Callable[[Proposal], bool]
CANDIDATES: tuple[Candidate, ...] = (
    groups.propose,
    by_day.propose,
    by_stage.propose,
    events.propose,
    durations.propose,
    day_counts.propose,
    details.propose,
)
