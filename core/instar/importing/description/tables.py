"""The description of a table, and the whole reading of which it is a part."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from instar.cohort import ADULT, FEMALE, MALE
from instar.importing.description.slots import LIVES, RowIs, Slot
from instar.importing.grids.grid import Grid


@dataclass(frozen=True)
class Column:
    index: int
    slot: Slot
    header: str = ""
    # The stage or sex that it is of; for prey, its kind; and for checks, what a number among them counts.
    name: str = ""
    unit: str = "days"

    @property
    def stage(self) -> str:
        return ADULT if self.name in (FEMALE, MALE) or self.slot is Slot.ADULT else self.name

    @property
    def series(self) -> str:
        """Return the key under which a record keeps the counts of this column."""
        if self.slot is Slot.CHECK:
            return self.name
        return f"prey:{self.name}" if self.slot is Slot.PREY and self.name else self.slot.value


@dataclass(frozen=True)
class Fill:
    """One value that fills a slot for every row: from a cell, from the sheet's name, or as it was typed."""

    slot: Slot
    name: str = ""
    typed: str = ""
    cell: str = ""

    @property
    def is_sheet_name(self) -> bool:
        return not (self.typed or self.cell)


@dataclass(frozen=True)
class SheetTable:
    """Rows and columns count from 0, after a table that stands sideways has been turned."""

    sheet: str
    shape: RowIs
    header: int  # −1 if it has none
    first: int
    last: int
    columns: tuple[Column, ...]
    fills: tuple[Fill, ...] = ()
    transposed: bool = False
    shared: int = 0  # how many of its first columns also serve the tables beside it
    treatment: str = ""  # for the rows to which no column or label gives one
    title: str = ""  # the text that the treatment was named after
    origin: str = ""  # the day from which its counts are numbered: a key of ORIGINS
    first_stage: str = ""  # the stage from birth until the first event that has a column
    completed: bool = False  # every number is a completed stage, also where a row ends early
    couples: bool = False  # a row holds a female and a male
    running_totals: bool = False  # deaths, losses and emergences are sums so far
    grows: bool = True  # rows that are added below belong to it

    def having(self, *slots: Slot) -> list[Column]:
        """List the columns of these slots. A fill stands among them as a column with a negative index."""
        if slots not in self._by_slots:  # readers ask in every row, and there may be hundreds of columns
            unit = next((column.unit for column in self.columns if column.slot in (*LIVES, Slot.DAY)), "days")
            fills = (Column(~at, fill.slot, "", fill.name, unit) for at, fill in enumerate(self.fills))
            self._by_slots[slots] = [column for column in (*fills, *self.columns) if column.slot in slots]
        return list(self._by_slots[slots])

    @cached_property
    def _by_slots(self) -> dict[tuple[Slot, ...], list[Column]]:
        return {}

    @cached_property
    def has_lives(self) -> bool:
        return bool(self.having(*LIVES))

    @property
    def has_immatures(self) -> bool:
        staged = any(column.stage != ADULT for column in self.having(Slot.STAGE, Slot.START, Slot.END))
        return staged or bool(self.having(Slot.CHECK, Slot.STATE, Slot.EMERGED) or self.first_stage)

    @property
    def has_adult_deaths(self) -> bool:
        staged = any(column.stage == ADULT for column in self.having(Slot.END, Slot.DIED))
        ends = self.having(Slot.ADULT, Slot.PERIOD, Slot.DEATH, Slot.LIFESPAN, Slot.CHECK, Slot.STATE)
        return staged or bool(ends)

    @property
    def span(self) -> range:
        """Return the block's own columns, without those that it shares."""
        own = self.columns[self.shared :] or self.columns
        return range(own[0].index, own[-1].index + 1) if own else range(1)

    @property
    def area(self) -> tuple[range, range]:
        """Return the table's rows and columns as the owner sees the sheet, with the header."""
        lines = range(self.header if self.header >= 0 else self.first, max(self.last, self.header, 0) + 1)
        return (self.span, lines) if self.transposed else (lines, self.span)

    def column_at(self, row: int, column: int) -> Column | None:
        """Find the column that covers a cell of the sheet as its owner sees it."""
        line, index = (column, row) if self.transposed else (row, column)
        return self._by_index.get(index) if line == self.header or self.first <= line <= self.last else None

    @cached_property
    def _by_index(self) -> dict[int, Column]:
        return {column.index: column for column in self.columns}


@dataclass(frozen=True)
class Outline:
    """What the owner says of a whole table: where it is, which way it stands, and what a row is."""

    sheet: str  # empty for every sheet
    area: str  # such as 'A2:H40'; empty for all the filled cells
    shape: RowIs | None  # None if it is not to be read
    sideways: bool = False
    headed: bool = True


@dataclass(frozen=True)
class Correction:
    """A source cell's new text. It lapses when the cell no longer holds the old one."""

    sheet: str
    cell: str
    text: str
    was: str | None = None


@dataclass(frozen=True, kw_only=True)
class Reading:
    """All that was said of some sheets. Whatever it leaves unsaid is proposed, unless it is closed."""

    tables: tuple[SheetTable, ...] = ()
    skipped: tuple[str, ...] = ()  # sheets
    outlines: tuple[Outline, ...] = ()
    columns: dict[str, str] = field(default_factory=dict)  # '[SHEET!]HEADER[@CELL]': 'SLOT[:NAME]'
    slots: dict[str, str] = field(default_factory=dict)  # '[SHEET!]SLOT[@CELL]': one value for every row
    codes: dict[str, str] = field(default_factory=dict)  # 'HEADER:VALUE': 'MEANING'
    answers: dict[str, str] = field(default_factory=dict)  # to the other questions
    corrections: tuple[Correction, ...] = ()
    closed: bool = False


def overlap(area: tuple[range, range], other: tuple[range, range]) -> bool:
    return all(a.start < b.stop and b.start < a.stop for a, b in zip(area, other, strict=True))


def blanked(grid: Grid, areas: Sequence[tuple[range, range]]) -> Grid:
    """Return the sheet without the cells in these rows and columns."""
    if not areas:
        return grid
    rows = [list(row) for row in grid.rows]
    for down, across in areas:
        for row in rows[down.start : down.stop]:
            row[across.start : across.stop] = [None] * len(row[across.start : across.stop])
    return replace(grid, rows=rows)
