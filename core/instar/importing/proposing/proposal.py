"""A table while its columns are being given their slots."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from instar.importing.asking import Asker, Doubt, Settled
from instar.importing.description.flags import column_as, role_text
from instar.importing.description.slots import LIVES, SLOT_NAMES, RowIs, Slot
from instar.importing.description.tables import Column, Fill, SheetTable
from instar.importing.description.told import place_key
from instar.importing.finding.blocks import Block
from instar.importing.finding.columns import SheetColumn
from instar.importing.finding.thresholds import FEW_CODES
from instar.importing.grids.grid import Where, text_of
from instar.importing.grids.notation import Notation
from instar.messages import in_turn, say
from instar.problems import listed
from instar.vocabulary import words


@dataclass
class Surroundings:
    """What the other tables of the files show."""

    unclear_headers: set[str] = field(default_factory=set)  # those that head columns of unlike tables
    key_slots: dict[str, Slot] = field(default_factory=dict)  # of the life histories, by header
    ids: set[str] = field(default_factory=set)  # of the life histories


@dataclass
class Proposal:
    block: Block
    shape: RowIs
    asker: Asker
    notation: Notation
    surroundings: Surroundings
    told: Mapping[int, Column]  # what the owner said of some columns
    is_demanded: bool = False  # the owner chose the shape, so it need not be proven
    columns: dict[int, Column] = field(default_factory=dict)
    fills: list[Fill] = field(default_factory=list)
    origin: str = ""
    first_stage: str = ""
    completed: bool = False
    couples: bool = False
    running_totals: bool = False

    def free(self, *meanings: str) -> list[SheetColumn]:
        """List the columns without a slot; or only those of them whose headers have these meanings."""
        free = (column for column in self.block.columns if column.index not in self.columns)
        return [
            column for column in free if not meanings or (column.meaning in meanings and not column.is_day)
        ]

    def having(self, *slots: Slot) -> list[SheetColumn]:
        given = {index for index, column in self.columns.items() if column.slot in slots}
        return [column for column in self.block.columns if column.index in given]

    @property
    def has_lives(self) -> bool:
        return bool(self.having(*LIVES))

    def give(self, column: SheetColumn, slot: Slot, name: str = "", unit: str = "days") -> None:
        self.columns[column.index] = Column(column.index, slot, column.header, name, unit)

    def take(self, column: SheetColumn, role: str) -> Column:
        label = column.label or f"Stage in {self.block.grid.column_name(column.index)}"
        self.columns[column.index] = replace(column_as(role, column.index, label), header=column.header)
        return self.columns[column.index]

    def ask(
        self, column: SheetColumn, cause: str, answers: Mapping[str, str], settled: Settled = Settled.BY_OWNER
    ) -> Slot:
        """Give the column the role that its owner said, or else the first of the answers."""
        key, told = self.key_of(column), self.told.get(column.index)
        role = role_text(told) if told else ""
        role = next(
            (
                value
                for value in answers
                if told and column_as(value, 0, column.label) == column_as(role, 0, column.label)
            ),
            role,
        )
        doubt = Doubt(f"column {key}", cause, (), self.where([column]), settled)
        return self.take(column, self.asker.choose(doubt, ("column", f"{key}="), answers, role)).slot

    def choose(
        self, slot: Slot, rivals: Sequence[SheetColumn], settled: Settled = Settled.BY_OWNER
    ) -> SheetColumn | None:
        """Pick the column for a slot that several would fit, the likeliest first."""
        told = [column for column in self.block.columns if column.index in self.told]
        if chosen := next((column for column in told if self.told[column.index].slot is slot), None):
            return chosen
        rivals = [column for column in rivals if column not in told]
        if len(rivals) < 2:
            return next(iter(rivals), None)
        by_value = {f"{self.key_of(column)}={slot}": column for column in rivals[:FEW_CODES]}
        labels = {value: self.name_of(column) for value, column in by_value.items()}
        cause = say("Several columns could be the '{slot}'. Which one is it?", slot=SLOT_NAMES[slot])
        doubt = Doubt(
            f"column {next(iter(by_value))}", cause, (), self.where(by_value.values()), settled, slot=slot
        )
        return by_value[self.asker.choose(doubt, ("column", ""), labels)]

    def key_of(self, column: SheetColumn) -> str:
        """Name a column for a flag: by its header where that is clear, to hold on all like sheets."""
        grid, key = self.block.grid, words.key(column.header)
        if not key or sum(words.key(other.header) == key for other in self.block.columns) > 1:
            headers = (other.header for other in self.block.columns)
            return f"{grid.name}!{place_key(grid, column.index, headers)}"
        return f"{grid.name}!{column.header}" if key in self.surroundings.unclear_headers else column.header

    def name_of(self, column: SheetColumn) -> str:
        place = self.block.grid.column_name(column.index)
        return in_turn((place, f"('{column.header}')")) if column.header else place

    def where(self, columns: Iterable[SheetColumn]) -> Where:
        block = self.block
        rows = range(block.header if block.header >= 0 else block.first, max(block.last, block.header) + 1)
        areas = (block.grid.area(rows, range(column.index, column.index + 1)) for column in columns)
        return Where(block.grid.name, tuple(areas))

    def table(self) -> SheetTable:
        block = self.block
        unread = {column.index: Column(column.index, Slot.IGNORE, column.header) for column in block.columns}
        return SheetTable(
            *(block.grid.name, self.shape, block.header, block.first, block.last),
            columns=tuple(column for _, column in sorted((unread | self.columns).items())),
            fills=tuple(self.fills),
            transposed=block.grid.transposed,
            shared=block.shared,
            origin=self.origin,
            first_stage=self.first_stage,
            completed=self.completed,
            couples=self.couples,
            running_totals=self.running_totals,
        )


def contents_of(column: SheetColumn) -> str:
    """Describe the cells in a few words, such as 'numbers from 20 to 28'."""
    if column.kind == "number" and len(column.counts) > FEW_CODES and column.positive:
        return say("numbers from {low:g} to {high:g}", low=min(column.positive), high=max(column.positive))
    return listed(
        (text_of(cell)[:30] for cell in (column.counts if column.kind == "number" else column.levels)), 4
    )


def headers_of(columns: Sequence[SheetColumn]) -> str:
    return listed((f"'{column.header}'" for column in columns if column.header), 4) or say("no header")
