"""All the tables of a sheet, whichever way round they stand."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from instar.importing.grids.grid import Grid
from instar.importing.grids.headings import titles_above
from instar.importing.grids.notation import Habits, Notation
from instar.importing.proposing import evidence, strict
from instar.importing.proposing.candidates import CANDIDATES, Candidate
from instar.importing.proposing.candidates.ages import weigh_ages
from instar.importing.proposing.candidates.stage_grid import find_stage_grids
from instar.importing.proposing.frames import Frame, find_frames
from instar.importing.proposing.keys import Precedents, give_other_keys, give_plain_keys
from instar.importing.proposing.proposal import Proposal
from instar.importing.proposing.titles import with_treatments
from instar.importing.reading.asking import Asker
from instar.importing.reading.description import COUNTS, LIFE, Reading, Table, blanked
from instar.importing.reading.options import with_told_roles
from instar.importing.reading.pointing import over
from instar.vocabulary.headings import counted_in, meaning_of

_DATA = (*LIFE, *COUNTS, "count", "day", "birth")


class Sheet:
    """What is found on a sheet whatever the answers are, kept for trying each answer."""

    def __init__(self, grid: Grid, habits: Habits) -> None:
        self.grid, self.habits = grid, habits
        self._sideways: dict[object, list[Frame]] = {}

    @cached_property
    def own(self) -> Frame | None:
        return strict.own_frame(self.grid)

    @cached_property
    def stage_grids(self) -> list[Table]:
        return find_stage_grids(self.grid)

    @cached_property
    def frames(self) -> list[Frame]:
        return find_frames(blanked(self.grid, self.stage_grids))

    def frames_sideways(self, tables: Sequence[Table]) -> list[Frame]:
        """Among the cells that these tables leave."""
        known = self._sideways
        key = tuple((table.header, table.last, table.span) for table in tables)
        if key not in known:
            rest = blanked(self.grid, tables)
            known[key] = (
                find_frames(rest.flipped)
                if any(meaning_of(text) in ("time", "id", "number") for text in rest.texts)
                else []
            )
        return known[key]


def propose_tables(sheet: Sheet, asker: Asker, precedents: Precedents) -> list[Table]:
    def attempt(frame: Frame, candidate: Candidate, asker: Asker) -> Proposal | None:
        proposal = Proposal(frame, asker, Notation(sheet.habits, Asker(asker.reading)))
        told = set(proposal.columns)
        if candidate is not strict.propose:
            give_plain_keys(proposal)
        if not candidate(proposal):
            return None
        if candidate is strict.propose:
            weigh_ages(proposal, told)
        else:
            give_other_keys(proposal, precedents)
        return None if proposal.table().lacking else proposal

    def best(
        frame: Frame, candidates: Sequence[Candidate] = CANDIDATES
    ) -> list[tuple[Table, tuple[str, ...]]]:
        askers = [asker.fresh() for _ in candidates]
        tried = [attempt(frame, *pair) for pair in zip(candidates, askers, strict=True)]
        winner = max(filter(None, tried), key=_explained, default=None)
        if sheet.stage_grids and any(key.startswith("counts in ") for one in askers for key in one.doubts):
            return []  # the numbers beside a grid of codes are counted from it
        # Where the answer to a question turned every candidate down, the question still stands.
        for one in [winner.asker] if winner and _explained(winner) else askers:
            asker.adopt(one, only="" if winner and _explained(winner) else "counts in ")
        return [(winner.table(), frame.titles)] if winner and frame.rows else []

    if sheet.own and ((found := best(sheet.own, [strict.propose])) or not sheet.own.rows):
        return [table for table, _ in found]
    grids = [
        (with_told_roles(table, sheet.grid, asker), _titles_of(sheet.grid, table))
        for table in sheet.stage_grids
    ]
    found = [pair for frame in sheet.frames for pair in best(frame)]
    upright = [table for table, _ in (*grids, *found) if table.having(*_DATA)]
    sideways = [
        (table, titles or _titles_of(sheet.grid, table))
        for frame in sheet.frames_sideways(upright)
        for table, titles in best(frame)
    ]
    if any(table.having(*_DATA) for table, _ in sideways):
        found = [pair for pair in (*found, *sideways) if pair[0].having(*_DATA)]
    if grids:
        found = [(table, titles) for table, titles in found if not table.has_lives]
    return with_treatments(sheet.grid, [*grids, *found], asker)


def table_among(grid: Grid, rows: range, columns: range) -> Table:
    """The table that these cells hold; with no roles yet, if none is found."""
    inside = [
        [cell if row in rows and index in columns else None for index, cell in enumerate(line)]
        for row, line in enumerate(grid.rows)
    ]
    part = replace(grid, rows=inside)
    sheet = Sheet(part, Habits([part]))
    found = propose_tables(sheet, Asker(Reading()), {})
    rows = range(sheet.frames[0].header, rows.stop) if sheet.frames else rows
    return found[0] if found else over(grid, rows, columns)


def _explained(proposal: Proposal) -> int:
    """Its columns of data. Lives count for more, and a log whose IDs repeat for more still."""
    keys = proposal.having("treatment", "id")
    if proposal.layout == "group counts":
        return 1_000
    if proposal.layout == "stage log" and evidence.repeats([*keys, *proposal.having("state")]):
        return 0
    is_log = proposal.layout != "individuals" and (
        any(map(counted_in, proposal.frame.names))
        or (
            (evidence.repeats(keys) or any(map(evidence.is_written_once, keys)))
            and not evidence.repeats([*keys, *proposal.having("day", "kind", "state")])
        )
    )
    return len(proposal.having(*_DATA)) + 100 * bool(proposal.having(*LIFE)) + 200 * is_log


def _titles_of(grid: Grid, table: Table) -> tuple[str, ...]:
    """The text just above a table, as the user sees the sheet."""
    if table.transposed:
        return titles_above(grid, table.span.start, range(table.header, table.header + 1))[:2]
    return titles_above(grid, table.header, range(table.span.start, table.span.start + 1))[:2]
