"""Instar's own layouts, which are recognised by their headers alone and involve no guessing."""

import re

from instar.importing.grids.grid import Grid
from instar.importing.proposing import evidence
from instar.importing.proposing.fields import Field
from instar.importing.proposing.frames import Frame, fields_under, frame_of
from instar.importing.proposing.proposal import Proposal
from instar.records.model import COUNTED, FACTOR
from instar.vocabulary.stages import PUPA_RANK, rank_of

_KEYS = {"Treatment": "treatment", "ID": "id", "Sex": "sex"}
_EXTRAS = {
    "Mate": "mate",
    "Lost": "lost",
    "Remarks": "remark",
    "Excluded": "excluded",
    "Counted as": "ending",
    "Cage": "cage",
    "Preadult time": "preadult",
    "Preadult survival": "preadult_survival",
    "Share of females": "female_share",
}
_SERIES = re.compile(
    r"(Eggs|Hatched|Prey)(?: - .+?)?(?: \((?:from )?(birth|emergence|adult)\))?(?: \(\d+\))?"
)


def own_frame(grid: Grid) -> Frame | None:
    """The whole sheet under its first row, if the file is Instar's or TWOSEX-MSChart's."""
    if not grid.is_own or not {"ID", "Age"} & set(grid.rows[0][:3]):
        return None
    return frame_of(grid, 0, len(grid.rows) - 1, fields_under(grid, 0, 0))


def propose(proposal: Proposal) -> bool:
    for one in proposal.free():
        if role := (_KEYS | _EXTRAS if one.index < 3 else _EXTRAS).get(one.header):
            proposal.give(one, role if one.levels or role in ("id", "sex") else "ignore")
        elif one.header.startswith(FACTOR):
            proposal.give(one, "factor")
    if not proposal.having("id"):
        return _group(proposal)
    days = [one for one in proposal.free() if isinstance(one.heading, float) or one.heading is None]
    named = [one for one in proposal.free() if one not in days]
    series = _SERIES.fullmatch(proposal.frame.grid.title)
    if series and not named:
        proposal.origin = {"adult": "emergence"}.get(series[2], series[2]) or (
            "birth" if series[1] == "Prey" else ""
        )
    elif not _lives(proposal, named) or any(one.index < named[-1].index for one in days):
        return False
    for one in days:
        proposal.give(one, series[1].lower() if series else "eggs")
    return all(one.may_hold_numbers for one in days)


def _group(proposal: Proposal) -> bool:
    proposal.layout, headers = "group counts", [one.header for one in proposal.free()]
    if (
        not proposal.frame.grid.title.startswith("Group")
        or headers[:1] != ["Age"]
        or "Eggs" not in headers[1:]
    ):
        return False
    proposal.origin = "emergence" if "emergence" in proposal.frame.grid.title else "birth"
    eggs = len(headers) - 1 - headers[::-1].index("Eggs")
    for position, one in enumerate(proposal.free()):
        role = (
            "day" if not position else "alive" if position < eggs else "eggs" if position == eggs else "dead"
        )
        if role == "dead" and not one.header.startswith("Dead "):
            return False
        proposal.give(
            one,
            role if one.filled or role != "dead" else "ignore",
            one.header.removeprefix("Dead ") * (role in ("alive", "dead")),
        )
    return True


def _lives(proposal: Proposal, named: list[Field]) -> bool:
    of_adults = proposal.frame.grid.title.startswith("Adults")
    last = (
        {"Adult": "adult", "Life span": "lifespan", COUNTED: "adult" if of_adults else "lifespan"}.get(
            named[-1].header
        )
        if named
        else None
    )
    stages = named[:-1] if last else named
    if not named or not all(
        _is_plainly_a_stage(one, stages[:position]) for position, one in enumerate(stages)
    ):
        return False
    for one in named:
        proposal.give(one, *(("stage", one.header) if one in stages else (last or "",)))
    return True


def _is_plainly_a_stage(one: Field, before: list[Field]) -> bool:
    """A user may have added a total or a mass to the template, and then it is a sheet like any other."""
    if not one.may_hold_numbers or (
        len(before) > 1
        and len(one.counts) > 1
        and any(evidence.is_sum(one, before[first:]) for first in range(len(before) - 1))
    ):
        return False
    if one.meaning in ("stage", "preadult"):
        return all(other.header != one.header for other in before)
    after_pupa = any(rank_of(other.label) == PUPA_RANK for other in before)
    return one.meaning == "" and not after_pupa and evidence.is_like_durations(one, before)
