"""The import form as plain data: each table's slots with what fills them, and the change that each edit is.

The window and `instar read` both show this. An edit is a list of flags, so a script can say all that it can.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from instar.cohort import FEMALE, MALE
from instar.importing.account import unread_columns
from instar.importing.asking import Doubt, code_name
from instar.importing.description.flags import FROM_CELL, SHEET_NAME, outline_text, role_text, usual_name
from instar.importing.description.meanings import MARKS, meanings_for
from instar.importing.description.slots import (
    COUNTS,
    DURATIONS,
    FATES,
    MOMENTS,
    OF_ONE_SEX,
    SLOT_NAMES,
    RowIs,
    Slot,
)
from instar.importing.description.tables import Column, Fill, Outline, Reading, SheetTable
from instar.importing.description.told import place_key
from instar.importing.grids.grid import Grid, area_of, column_letters, text_of
from instar.importing.grids.notation import is_value
from instar.importing.reading.cells import TableCells
from instar.importing.shapes import SHAPES
from instar.importing.source import Imported
from instar.messages import in_turn, say
from instar.problems import Answer, listed
from instar.vocabulary import words
from instar.vocabulary.codes import code_of
from instar.vocabulary.events import event_of, stage_names
from instar.vocabulary.headings import unit_in, unit_of_day
from instar.vocabulary.numbers import is_nothing, parse_elapsed

Edit = list[tuple[str, str]]  # options, each with its value
_MOST_CODES = 24  # of one column; more are no codes


@dataclass(frozen=True)
class Code:
    text: str
    meaning: str
    choices: dict[str, str]  # labels by meaning
    key: str  # as --code names it


@dataclass(frozen=True)
class TableForm:
    cells: TableCells
    alike: tuple[SheetTable, ...]  # the tables with the same headers, itself first: an edit changes them all
    grids: dict[str, Grid]
    reading: Reading
    rivals: dict[Slot, Doubt]  # for the slots that other columns would fit too

    @property
    def table(self) -> SheetTable:
        return self.cells.table

    @property
    def range(self) -> str:
        return self._range(self.table)

    def _range(self, table: SheetTable) -> str:
        return replace(self.grids[table.sheet], lines={}).area(*table.area)

    @property
    def slots(self) -> list[Slot]:
        """List the slots that the table's shape always shows, and then the others that are filled."""
        filled = (column.slot for column in self.table.having(*Slot) if column.slot is not Slot.IGNORE)
        return list(dict.fromkeys((*SHAPES[self.table.shape].shown, *filled)))

    @property
    def unit(self) -> str:
        timed = self.table.having(*DURATIONS, *MOMENTS, Slot.CHECK) or self.table.having(*COUNTS)
        return next((column.unit for column in reversed(timed) if column.unit != "days"), "days")

    def letter(self, index: int) -> str:
        return str(index + 1) if self.table.transposed else column_letters(index)

    def column_label(self, column: Column) -> str:
        return f"{self.letter(column.index)}: {column.header}".removesuffix(": ")

    def columns_text(self, columns: Sequence[Column]) -> str:
        """List columns by their letters and headers. A long run is given by its ends."""
        parts = []
        for _, numbered in groupby(enumerate(columns), lambda pair: pair[1].index - pair[0]):
            run = [column for _, column in numbered]
            if len(run) > 5:
                parts.append(
                    say("{first} to {last}", first=self.letter(run[0].index), last=self.letter(run[-1].index))
                )
            else:
                parts += map(self.column_label, run)
        return listed(parts, 8)

    def columns(self, slot: Slot) -> list[Column]:
        return [column for column in self.table.columns if column.slot is slot]

    def filling(self, slot: Slot) -> str:
        """Say what fills a slot, or nothing if it is empty."""
        fills = (self._fill_text(fill) for fill in self.table.fills if fill.slot is slot)
        return in_turn((*fills, self.columns_text(self.columns(slot))), ", ")

    def _fill_text(self, fill: Fill) -> str:
        value = text_of(self.cells.filled_with(fill))
        if fill.cell:
            return say("{value} (from cell {cell})", value=value, cell=fill.cell)
        return (
            say("{value} (the sheet's name)", value=value)
            if fill.is_sheet_name
            else say("{value} (typed)", value=value)
        )

    @property
    def not_read(self) -> list[Column]:
        return unread_columns(self.cells)

    def codes(self, slot: Slot) -> list[Code]:
        """List the codes in a slot's columns. Among numbers, they are the cells that are no numbers."""
        cells, found = self.cells, dict[str, Code]()
        for column in self.table.having(slot)[: 1 if slot is Slot.CHECK else None]:
            header, choices = cells.code_header(column), meanings_for(slot)
            if slot in (*DURATIONS, *MOMENTS, *COUNTS, Slot.COUNT):
                marks = cells.marks.get(column.index, {})
                texts = (
                    cell for row in cells.rows if isinstance(cell := cells.lines[row][column.index], str)
                )
                odd = {
                    text
                    for text in set(texts)
                    if not (is_value(text) or is_nothing(text) or parse_elapsed(text))
                }
                meanings = {
                    text: marks.get(text, "")
                    for text in sorted(odd)
                    if isinstance(cells.notation.value(text), str)
                }
                header, choices = "*", {"": say("An error to correct"), **MARKS}
            else:
                meanings = (
                    cells.meanings(column)
                    if slot in (Slot.SEX, Slot.CHECK, Slot.STATE, Slot.KIND, *FATES)
                    else {}
                )
            for text, meaning in sorted(meanings.items())[: _MOST_CODES + 1]:
                if text and not (slot is Slot.LOST and is_value(text) and not text.isdecimal()):
                    own = (
                        _stage_choices(text, meaning, meanings, choices)
                        if slot in (Slot.CHECK, Slot.STATE)
                        else choices
                    )
                    found[text] = Code(text, _plain(meaning, own), own, code_name(header, text))
        return list(found.values())[:_MOST_CODES]

    def _keys(self, name: str, tables: Iterable[SheetTable] | None = None) -> list[str]:
        """Name a column or a slot in each of the like tables, by a cell that lies in that table alone."""
        corners = ((table.sheet, self._range(table).partition(":")[0]) for table in tables or self.alike)
        return [f"{sheet}!{name}@{corner}" for sheet, corner in corners]

    def with_role(self, column: Column, role: str) -> Edit:
        edit = []
        for table in self.alike:
            # In a block to the right, the same column stands as far from the block's start.
            is_shared = column.index < self.table.span.start
            index = column.index if is_shared else column.index - self.table.span.start + table.span.start
            edit += [("column", f"{key}={role}") for key in self._keys(self.letter(index), [table])]
        return edit

    def with_columns(self, slot: Slot, indices: Sequence[int]) -> Edit:
        """Fill a slot with just these columns."""
        edit = [
            step
            for fill in self.table.fills
            if fill.slot is slot
            for step in self.with_value(f"{slot}:{fill.name}".rstrip(":"), "")
        ]
        emptied = {column.slot for column in self.table.columns if column.index in indices} | {slot}
        for column in self.table.columns:
            if column.index in indices and column.slot is not slot:
                edit += self.with_role(column, role_text(self._given(column, slot, indices)))
            elif column.index in indices:
                edit += self.with_role(column, role_text(column))
            # An unread column is named too, or it would be proposed for a slot that was just emptied.
            elif column.slot is slot or (
                column.slot is Slot.IGNORE and emptied & {Slot.DAY, Slot.ID, Slot.SPENT, *COUNTS}
            ):
                edit += self.with_role(column, Slot.IGNORE)
        return edit

    def _given(self, column: Column, slot: Slot, indices: Sequence[int]) -> Column:
        name = usual_name(slot, column.header, column.index)
        if slot is Slot.START:
            chosen = [other for other in self.table.columns if other.index in indices]
            names = stage_names([event_of(other.header) for other in chosen])
            name = names[chosen.index(column)] or name
        elif slot in OF_ONE_SEX and len(indices) > 1:
            name = (
                FEMALE
                if words.mentions(column.header, words.FEMALE)
                else MALE
                if words.mentions(column.header, words.MALE)
                else ""
            )
        elif slot is Slot.CHECK:
            name = next((other.name for other in self.columns(slot)), "")
        unit = unit_of_day(column.header) if slot in COUNTS else unit_in(column.header)
        is_timed = slot in (*DURATIONS, *MOMENTS, Slot.CHECK, Slot.APOP, *COUNTS)
        return Column(
            column.index,
            slot,
            column.header,
            name,
            (unit if unit != "days" or slot in COUNTS else self.unit) or "days" if is_timed else "days",
        )

    def with_name(self, columns: Sequence[Column], name: str) -> Edit:
        return [
            step
            for column in columns
            for step in self.with_role(column, role_text(replace(column, name=name)))
        ]

    def with_value(self, name: str, value: str) -> Edit:
        """Set a slot or a setting for every row. A typed value or a cell is this table's alone."""
        is_of_the_layout = (
            name in ("unit", "counts_from", "completed", "couples", "running_totals", "first_stage")
            or value == SHEET_NAME
        )
        cleared = [
            step
            for column in self.table.columns
            if column.slot == name and value
            for step in self.with_role(column, Slot.IGNORE)
        ]
        if name in (Slot.TREATMENT, Slot.FACTOR):
            cleared = []  # these add up
        return [
            *cleared,
            *(
                ("slot", f"{key}={value}")
                for key in self._keys(name, None if is_of_the_layout else [self.table])
            ),
        ]

    def with_cell(self, slot: Slot, cell: str) -> Edit:
        return self.with_value(slot, FROM_CELL + cell)

    def with_shape(self, shape: RowIs | None) -> Edit:
        tables = self.alike if shape else self.alike[:1]
        return [
            (
                "table",
                outline_text(
                    Outline(table.sheet, self._range(table), shape, table.transposed, table.header >= 0)
                ),
            )
            for table in tables
        ]

    def with_area(self, area: str, headed: bool | None = None, sideways: bool | None = None) -> Edit:
        """Move or turn the table. What was said of its columns stays, unless it is turned."""
        table, (corner, _, _) = self.table, area.partition(":")
        if not area_of(area):
            return []
        old = Outline(table.sheet, self.range, None)
        new = Outline(
            table.sheet,
            area,
            table.shape,
            table.transposed if sideways is None else sideways,
            table.header >= 0 if headed is None else headed,
        )
        edit = [("table", outline_text(outline)) for outline in (old, new)]
        for option, said in (
            (("column", self.reading.columns), ("slot", self.reading.slots)) if sideways is None else ()
        ):
            keys = (
                key
                for key in said
                if key.startswith(f"{table.sheet}!") and key.endswith(f"@{self.range.partition(':')[0]}")
            )
            edit += [(option, f"{key.rpartition('@')[0]}@{corner}={said[key]}") for key in keys]
        return edit

    def flag(self, slot: Slot) -> str:
        """Return the flag that would fill a slot as it is filled now, or show how to fill it."""
        columns, sheet = self.columns(slot), self.table.sheet
        if fill := next((fill for fill in self.table.fills if fill.slot is slot), None):
            return Answer(
                "",
                "slot",
                f"{sheet}!{slot}={FROM_CELL + fill.cell if fill.cell else fill.typed or SHEET_NAME}",
            ).flag
        if not columns:
            return f"--column HEADER={slot}"
        is_a_run = (
            len(columns) > 1
            and len({role_text(column) for column in columns}) == 1
            and columns[-1].index - columns[0].index == len(columns) - 1
        )
        name = (
            f"{self.letter(columns[0].index)}:{self.letter(columns[-1].index)}"
            if is_a_run
            else place_key(
                self.cells.grid, columns[0].index, (column.header for column in self.table.columns)
            )
        )
        return Answer("", "column", f"{sheet}!{name}={role_text(columns[0])}").flag


def _stage_choices(
    text: str, meaning: str, meanings: dict[str, str], usual: dict[str, str]
) -> dict[str, str]:
    """List what a code may mean: itself, another code's stage, a well-known stage or a usual meaning."""
    stages = (
        code_of(own).stage for own in (text, *meanings.values()) if own not in usual and own[0] not in "#="
    )
    named = dict.fromkeys(filter(None, (*stages, "Egg", "Larva", "Nymph", "Pupa")))
    choices = {
        name: say("The stage {name}", name=name)
        for name in named
        if name not in usual and not name.isdecimal()
    }
    return choices | usual | ({meaning: say("An error to correct")} if meaning[0] in "#=" else {})


def _plain(meaning: str, choices: dict[str, str]) -> str:
    """Reduce a code that stands for itself, such as '♂' or 'L2_D', to one of the meanings on offer."""
    if meaning in choices:
        return meaning
    code = code_of(meaning.removeprefix("stage:"))
    return "dead" if code.dead else "lost" if code.lost else code.sex or code.stage


def forms_of(imported: Imported) -> list[TableForm]:
    grids = {grid.name: grid for grid in imported.grids}
    tables = [read.table for read in imported.tables]
    forms = []
    for cells, _ in imported.tables:
        table = cells.table
        alike = (
            other
            for other in tables
            if other is not table and _layout(other) == _layout(table) and table.header >= 0
        )
        rivals = {
            doubt.slot: doubt
            for doubt in imported.doubts.values()
            if doubt.slot and doubt.where.sheet == table.sheet
        }
        forms.append(TableForm(cells, (table, *alike), grids, imported.reading, rivals))
    return forms


def _layout(table: SheetTable) -> object:
    columns = tuple(
        (column.index - table.span.start, words.key(column.header), column.slot)
        for column in table.columns[table.shared :]
    )
    return table.shape, table.transposed, columns


def slot_label(slot: Slot, shape: RowIs) -> str:
    return say("Mother") if (slot, shape) == (Slot.ID, RowIs.BROODS) else SLOT_NAMES[slot]
