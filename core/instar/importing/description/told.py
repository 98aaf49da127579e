"""Lay what the owner said of columns and slots over a table. Nothing else in the table changes."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from instar.cohort import ADULT
from instar.importing.description.flags import FROM_CELL, SHEET_NAME, TABLE_SETTINGS, column_as, without_place
from instar.importing.description.slots import (
    COUNTS,
    DURATIONS,
    MOMENTS,
    OF_A_STAGE,
    SINGLE,
    Slot,
)
from instar.importing.description.tables import Column, Fill, Reading, SheetTable
from instar.importing.grids.grid import Grid, column_letters, place_of
from instar.problems import split_address
from instar.vocabulary import words
from instar.vocabulary.stages import EGG_RANK, rank_of

_Area = tuple[range, range]


def told_columns(
    reading: Reading, view: Grid, area: _Area, headers: dict[int, str], used: set[str]
) -> dict[int, Column]:
    """Find the last word on each column, by its header or its letter. `used` gains the keys that applied."""
    told: dict[int, Column] = {}
    for key, role in reading.columns.items():
        name = _name_if_meant(key, view, area)
        by_place = [index for index in _lettered(name, view) if index in headers]
        by_header = [
            index
            for index, header in headers.items()
            if header and words.key(header) in (words.key(key), words.key(name))
        ]
        # A header may be a letter, such as 'F'. A key that points at a cell or a row always gives a place.
        if by_place and (without_place(key)[1] or (view.transposed and name != key)):
            indices = by_place
        else:
            indices = by_header or (by_place if name != key or not view.has_text(name) else [])
        if indices:
            used.add(key)
            told |= {index: column_as(role, index, headers[index]) for index in indices}
    return told


def _name_if_meant(key: str, view: Grid, area: _Area) -> str:
    """Return the name in '[SHEET!]NAME[@CELL]', or nothing if the key speaks of another table."""
    address, place = without_place(key)
    sheet, name = split_address(address, view.name)
    is_here = not place or (place[0] in area[0] and place[1] in area[1])
    return name if is_here and names_sheet(sheet, view) else ""


def place_key(view: Grid, index: int, headers: Iterable[str]) -> str:
    """Name a column by its letter. Where that letter is also a header, it is written as a range."""
    letter = str(index + 1) if view.transposed else column_letters(index)
    return f"{letter}:{letter}" if words.key(letter) in map(words.key, headers) else letter


def names_sheet(name: str, grid: Grid) -> bool:
    return words.key(name) in (words.key(grid.name), words.key(grid.title))


def _lettered(name: str, view: Grid) -> range:
    """Read 'F' or 'G:Z'; or, for a table that stands sideways, the numbers of rows."""
    ends = name.strip().split(":")
    if view.transposed:
        indices = [int(end) - 1 for end in ends if end.isdecimal()]
    else:
        indices = [place[1] for end in ends if end.isalpha() and (place := place_of(f"{end}1"))]
    return range(indices[0], indices[-1] + 1) if len(indices) == len(ends) else range(0)


def with_told_columns(table: SheetTable, told: dict[int, Column]) -> SheetTable:
    taken = {(column.slot, column.name) for column in told.values() if column.slot in SINGLE}
    kept = {
        column.index: Column(column.index, Slot.IGNORE, column.header)
        if (column.slot, column.name) in taken
        else column
        for column in table.columns
    }
    # A column keeps its unit when only its slot or name was said.
    units = {column.index: column.unit for column in table.columns if column.slot in DURATIONS}
    for index, column in told.items():
        keeps_unit = column.unit == "days" and column.slot in DURATIONS
        kept[index] = replace(column, unit=units.get(index, "days")) if keeps_unit else column
    fills = tuple(fill for fill in table.fills if (fill.slot, fill.name) not in taken)
    return replace(table, columns=tuple(kept[index] for index in sorted(kept)), fills=fills)


def with_told_slots(table: SheetTable, reading: Reading, grid: Grid, used: set[str]) -> SheetTable:
    for key, value in reading.slots.items():
        if name := _name_if_meant(key, grid, table.area):
            used.add(key)
            table = (
                _with_setting(table, name, value) if name in TABLE_SETTINGS else _filled(table, name, value)
            )
    return _with_first_stage(table)


def _with_setting(table: SheetTable, name: str, value: str) -> SheetTable:
    if name == "unit":
        timed = table.having(*DURATIONS, *MOMENTS, Slot.CHECK, Slot.APOP) or table.having(*COUNTS)
        return replace(
            table,
            columns=tuple(
                replace(column, unit=value) if column in timed else column for column in table.columns
            ),
        )
    changes: dict[str, Any] = {
        "name": {"treatment": value, "title": ""},
        "counts_from": {"origin": value},
        "first_stage": {"first_stage": value},
    }.get(name, {name: value == "yes"})
    return replace(table, **changes)


def _filled(table: SheetTable, role: str, value: str) -> SheetTable:
    word, _, name = role.partition(":")
    slot, cell = Slot(word), value.removeprefix(FROM_CELL)
    name = name or (ADULT if slot in OF_A_STAGE else "")  # as for adults who all emerged on one day
    fills = [fill for fill in table.fills if (fill.slot, fill.name) != (slot, name)]
    if value.startswith(FROM_CELL) and place_of(cell):
        fills.append(Fill(slot, name, cell=cell))
    elif value:
        fills.append(Fill(slot, name, typed="" if value == SHEET_NAME else value))
    return replace(table, fills=tuple(fills))


def _with_first_stage(table: SheetTable) -> SheetTable:
    """Name the stage between birth and the first dated stage, if the table leaves it unnamed."""
    starts = table.having(Slot.START)
    begins_with_egg = any(rank_of(column.name) == EGG_RANK for column in starts)
    if table.first_stage or begins_with_egg or not (starts and table.having(Slot.BIRTH)):
        return table
    if table.having(Slot.STAGE):
        return table
    if starts[0].stage == ADULT:
        return replace(table, first_stage="Preadult")
    hatches = words.mentions(starts[0].header, words.HATCHED)
    return replace(table, first_stage="Egg" if hatches else f"Before {starts[0].name.lower()}")
