"""Propose the tables of one sheet: let the shapes compete for each block, whichever way round it stands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from instar.importing import own_layouts
from instar.importing.asking import Asker
from instar.importing.description.slots import COUNTS, LIVES, ONE_ROW_EACH, RowIs, Slot
from instar.importing.description.tables import Column, Outline, SheetTable, blanked, overlap
from instar.importing.description.told import names_sheet, told_columns, with_told_columns
from instar.importing.finding import evidence
from instar.importing.finding.blocks import Block, block_within, find_blocks
from instar.importing.finding.code_grids import find_code_grids
from instar.importing.grids.grid import Grid, area_of
from instar.importing.grids.headings import titles_above
from instar.importing.grids.notation import Habits
from instar.importing.proposing.before_adults import give_size_and_spread
from instar.importing.proposing.identities import give_other_columns, give_plain_columns
from instar.importing.proposing.notation import usual_notation
from instar.importing.proposing.proposal import Proposal, Surroundings
from instar.importing.proposing.titles import Titled, with_treatments
from instar.importing.shapes import SHAPES
from instar.vocabulary.headings import counted_in, meaning_of

DATA = (*LIVES, *COUNTS, Slot.COUNT, Slot.DAY, Slot.BIRTH, Slot.DOSE)
_Area = tuple[range, range]


class Sheet:
    """What is found on a sheet whatever the answers are. It is kept while each answer is tried."""

    def __init__(self, grid: Grid, habits: Habits) -> None:
        self.grid, self.habits = grid, habits
        self._sideways: dict[tuple[_Area, ...], list[Block]] = {}
        self.is_as_laid_down = False  # it was read as one of Instar's own layouts
        self._outlined: dict[Outline, Block | None] = {}

    @cached_property
    def own(self) -> Block | None:
        return own_layouts.own_block(self.grid)

    @cached_property
    def code_grids(self) -> list[Block]:
        return find_code_grids(self.grid)

    @cached_property
    def blocks(self) -> list[Block]:
        """List the sheet's grids of codes, and its other blocks that stand upright."""
        rest = blanked(self.grid, [block.area for block in self.code_grids])
        return [*self.code_grids, *(replace(block, grid=self.grid) for block in find_blocks(rest))]

    def sideways(self, taken: tuple[_Area, ...]) -> list[Block]:
        """Find the blocks that stand sideways among the cells that are left."""
        if taken not in self._sideways:
            rest = blanked(self.grid, taken)
            has_corner = any(meaning_of(text) in ("time", "id", "number") for text in rest.texts)
            self._sideways[taken] = [
                self._titled(block) for block in (find_blocks(rest.flipped) if has_corner else ())
            ]
        return self._sideways[taken]

    def _titled(self, block: Block) -> Block:
        rows, columns = block.area
        return replace(block, titles=block.titles or titles_above(self.grid, rows.start, columns[:1])[:2])

    def outlined(self, outline: Outline) -> Block | None:
        """Return the cells of an outline as a block, or None if it holds none."""
        if outline not in self._outlined:
            filled = [row for row, line in enumerate(self.grid.rows) if line.count(None) < len(line)]
            start = min(
                next(at for at, cell in enumerate(self.grid.rows[row]) if cell is not None) for row in filled
            )
            rows, columns = area_of(outline.area) or (
                range(filled[0], filled[-1] + 1),
                range(start, self.grid.width),
            )
            area = (
                range(rows.start, min(rows.stop, len(self.grid.rows))),
                range(columns.start, min(columns.stop, self.grid.width)),
            )
            lines, span = reversed(area) if outline.sideways else area
            view = self.grid.turned(outline.sideways)
            self._outlined[outline] = (
                block_within(view, lines, span, outline.headed) if lines and span else None
            )
        return self._outlined[outline]


@dataclass
class Detector:
    sheet: Sheet
    asker: Asker
    surroundings: Surroundings

    def tables(self, described: Sequence[SheetTable] | None = None) -> list[SheetTable]:
        """List the sheet's tables. One that the owner outlined replaces any other in its cells."""
        grid = self.sheet.grid
        outlines = [
            outline
            for outline in self.asker.reading.outlines
            if not outline.sheet or names_sheet(outline.sheet, grid)
        ]
        outlined: list[tuple[Block, RowIs | None]] = []
        for outline in outlines:
            if block := self._block_for(outline):
                outlined = [
                    *(pair for pair in outlined if not overlap(pair[0].area, block.area)),
                    (block, outline.shape),
                ]
        taken = [block.area for block, _ in outlined]
        if described is None:
            found = self._found(taken) if all(outline.area for outline in outlines) else []
        else:
            found = [
                (self._with_told(table), ())
                for table in described
                if not any(overlap(table.area, area) for area in taken)
            ]
        made = [pair for block, shape in outlined if shape for pair in self._best(block, shape)]
        if described is not None:
            return [*(table for table, _ in found), *with_treatments(grid, made, self.asker)]
        return with_treatments(grid, sorted([*found, *made], key=_place) if made else found, self.asker)

    def _block_for(self, outline: Outline) -> Block | None:
        """Return the block for an outline. One already found there is best, as it knows its titles."""
        blocks = (*self.sheet.blocks, *(self.sheet.sideways(()) if outline.sideways else ()))
        alike = [
            block
            for block in blocks
            if (block.grid.transposed, block.header >= 0) == (outline.sideways, outline.headed)
        ]
        same = (
            block
            for block in alike
            if block.area == area_of(outline.area) or (not outline.area and len(alike) == 1)
        )
        return next(same, None) or self.sheet.outlined(outline)

    def _found(self, taken: list[_Area]) -> list[Titled]:
        def are_free(blocks: Sequence[Block]) -> list[Block]:
            return [block for block in blocks if not any(overlap(block.area, area) for area in taken)]

        sheet = self.sheet
        if sheet.own and are_free([sheet.own]) and (own := self._own(sheet.own)) is not None:
            return own
        found = [pair for block in are_free(sheet.blocks) for pair in self._best(block)]
        has_data = [pair for pair in found if pair[0].having(*DATA)]
        # The owner who names the columns of a block has seen it upright.
        settled = [block.area for block in sheet.blocks if self._told(block)]
        free = sheet.sideways((*(table.area for table, _ in has_data), *settled, *taken))
        sideways = [pair for block in free for pair in self._best(block) if pair[0].having(*DATA)]
        found = [*has_data, *sideways] if sideways else found
        if not (found or sheet.blocks or taken) and (
            whole := sheet.outlined(Outline("", "", None, headed=False))
        ):
            return self._best(whole)
        return [pair for pair in found if not self._is_worked_out(pair[0])]

    def _is_worked_out(self, table: SheetTable) -> bool:
        """Tell whether a table of lives stands beside a grid of codes, and so was counted from it."""
        return bool(self.sheet.code_grids) and table.has_lives and not table.having(Slot.CHECK)

    def _own(self, block: Block) -> list[Titled] | None:
        proposal = self._proposal(block, RowIs.DURATIONS, self._told(block))
        if not own_layouts.propose(proposal):
            return None if block.rows else []
        self._adopt(proposal)
        self.sheet.is_as_laid_down = True
        table = with_told_columns(proposal.table(), dict(proposal.told))
        return [(table, ())] if block.rows and not SHAPES[table.shape].lacking(table) else []

    def _told(self, block: Block) -> dict[int, Column]:
        span = range(block.columns[0].index, block.columns[-1].index + 1)
        headers = dict.fromkeys(span[block.shared and len(span) :], "") | {
            column.index: column.header for column in block.columns
        }
        return told_columns(self.asker.reading, block.grid, block.area, headers, self.asker.used)

    def _with_told(self, table: SheetTable) -> SheetTable:
        view, known = (
            self.sheet.grid.turned(table.transposed),
            {column.index: column.header for column in table.columns},
        )
        return with_told_columns(
            table, told_columns(self.asker.reading, view, table.area, known, self.asker.used)
        )

    def _proposal(self, block: Block, shape: RowIs, told: dict[int, Column]) -> Proposal:
        notation = usual_notation(self.sheet.habits, self.asker)
        return Proposal(block, shape, self.asker.fresh(), notation, self.surroundings, told)

    def _best(self, block: Block, demanded: RowIs | None = None) -> list[Titled]:
        """Propose as if no column had been named, and then change only those that were."""
        told = self._told(block)
        shapes = [demanded] if demanded else [RowIs.CHECKS] if block.checks else list(SHAPES)
        tried = self._tried(block, shapes, told, {}, bool(demanded))
        winner = max((proposal for proposal, fits in tried if fits), key=_explained, default=None)
        if told and not demanded and not (winner and _accepts(winner, told)):
            tried = self._tried(block, shapes, told, told, False)
            winner = max(
                (proposal for proposal, fits in tried if fits and _accepts(proposal, told)),
                key=_explained,
                default=None,
            )
        guesses_counts = [
            proposal for proposal, _ in tried if f"counts in {block.grid.name}" in proposal.asker.doubts
        ]
        if guesses_counts and self.sheet.code_grids and not (demanded or told):
            return []
        if winner and (demanded or (winner.having(*DATA) and not self._is_worked_out(winner.table()))):
            self._adopt(winner)
        elif guesses_counts:  # its answer turned every shape down, but the question still stands
            self.asker.keep(guesses_counts[0].asker.doubts[f"counts in {block.grid.name}"])
        return (
            [(with_told_columns(winner.table(), told), block.titles)]
            if winner and (block.rows or demanded)
            else []
        )

    def _tried(
        self,
        block: Block,
        shapes: list[RowIs],
        told: dict[int, Column],
        given: dict[int, Column],
        is_demanded: bool,
    ) -> list[tuple[Proposal, bool]]:
        tried = []
        for shape in shapes:
            proposal = replace(
                self._proposal(block, shape, told), columns=dict(given), is_demanded=is_demanded
            )
            give_size_and_spread(proposal)
            give_plain_columns(proposal)
            if fits := SHAPES[shape].propose(proposal) or is_demanded:
                give_other_columns(proposal)
            table = proposal.table()
            is_keyed = table.has_lives or table.shape not in ONE_ROW_EACH or table.having(Slot.ID, Slot.PAIR)
            tried.append(
                (proposal, is_demanded or bool(fits and is_keyed and not SHAPES[table.shape].lacking(table)))
            )
        return tried

    def _adopt(self, proposal: Proposal) -> None:
        for doubt in proposal.asker.doubts.values():
            self.asker.keep(doubt)


def _place(pair: Titled) -> tuple[int, int]:
    rows, columns = pair[0].area
    return rows.start, columns.start


def _accepts(proposal: Proposal, told: dict[int, Column]) -> bool:
    """Tell whether the shape has the slots that the owner named, and then lacks none that it needs."""
    shape = SHAPES[proposal.shape]
    has_slots = all(
        column.slot in (*shape.slots, Slot.IGNORE) or column == proposal.columns.get(index)
        for index, column in told.items()
    )
    return has_slots and not shape.lacking(with_told_columns(proposal.table(), told))


def _explained(proposal: Proposal) -> tuple[int, bool, bool, int]:
    """Rank a proposal: a bioassay first, then groups and broods, a log whose IDs repeat, lives, and size."""
    keys = proposal.having(Slot.TREATMENT, Slot.ID)
    if proposal.shape is RowIs.STAGE_LOG and evidence.repeats([*keys, *proposal.having(Slot.STATE)]):
        return False, False, False, 0
    ids_repeat = evidence.repeats(keys) or any(map(evidence.is_written_once, keys))
    has_a_row_a_day = not evidence.repeats(
        [*keys, *proposal.having(Slot.DAY, Slot.CLOCK, Slot.KIND, Slot.STATE)]
    )
    is_log = proposal.shape not in ONE_ROW_EACH and (
        any(map(counted_in, proposal.block.names)) or (ids_repeat and has_a_row_a_day)
    )
    return (
        {RowIs.BIOASSAY: 2, RowIs.GROUP_COUNTS: 1, RowIs.BROODS: 1}.get(proposal.shape, 0),
        is_log,
        proposal.has_lives,
        len(proposal.having(*DATA)),
    )
