"""Instar's own layouts, which are recognised by their headers alone and involve no guessing."""

import re

from instar.importing.grids.grid import Grid
from instar.importing.proposing import evidence
from instar.importing.proposing.fields import Field
from instar.importing.proposing.frames import Frame, fields_under, frame_of
from instar.importing.proposing.proposal import Proposal
from instar.vocabulary.stages import PUPA_RANK, rank_of

_KEYS = {"Treatment": "treatment", "ID": "id", "Sex": "sex"}
_EXTRAS = {"Mate": "mate", "Lost": "lost", "Remarks": "remark", "Excluded": "excluded"}
_SERIES = re.compile(r"(Eggs|Hatched|Prey)(?: \(from (birth|emergence)\))?(?: \(\d+\))?")


def own_frame(grid: Grid) -> Frame | None:
    """The whole sheet under its first row, if the file is Instar's or TWOSEX-MSChart's."""
    if not grid.strict or "ID" not in grid.rows[0][:2]:
        return None
    return frame_of(grid, 0, len(grid.rows) - 1, fields_under(grid, 0, 0))


def propose(proposal: Proposal) -> bool:
    for one in proposal.free():
        if role := (_KEYS if one.index < 3 else _EXTRAS).get(one.header):
            proposal.give(one, role if one.filled or role != "treatment" else "ignore")
    days = [one for one in proposal.free() if isinstance(one.heading, float) or one.heading is None]
    named = [one for one in proposal.free() if one not in days]
    series = _SERIES.fullmatch(proposal.frame.grid.title)
    if series and not named:
        proposal.origin = series[2] or ("birth" if series[1] == "Prey" else "")
    elif not _lives(proposal, named) or any(one.index < named[-1].index for one in days):
        return False
    for one in days:
        proposal.give(one, series[1].lower() if series else "eggs")
    return all(one.may_hold_numbers for one in days)


def _lives(proposal: Proposal, named: list[Field]) -> bool:
    stages = named[:-1] if named and named[-1].header == "Adult" else named
    if not stages or not all(
        _is_plainly_a_stage(one, stages[:position]) for position, one in enumerate(stages)
    ):
        return False
    for one in named:
        proposal.give(one, *(("stage", one.header) if one in stages else ("adult",)))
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
