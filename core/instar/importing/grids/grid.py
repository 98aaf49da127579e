"""A sheet as plain cells, whatever file it came from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache, cached_property
from itertools import zip_longest
from typing import Any, NamedTuple

from instar.cohort import StageGroup
from instar.messages import say

# A spreadsheet's error stands as its text ("#DIV/0!"), and a formula with no saved value as "=…".
Cell = float | str | datetime | None


class Where(NamedTuple):
    sheet: str
    cells: tuple[str, ...] = ()  # 'C7' or 'C2:C40'


@dataclass
class Marks:
    """What a workbook shows beside its values."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    comments: dict[tuple[int, int], str] = field(default_factory=dict)

    def flipped(self) -> "Marks":
        return Marks(
            self.hidden_columns,
            self.hidden_rows,
            {(column, row) for row, column in self.struck},
            {(column, row): text for (row, column), text in self.comments.items()},
        )


@dataclass(frozen=True, eq=False)
class Grid:
    name: str  # as messages call it; unique among the files read together
    title: str  # the sheet's own name, or a text file's stem
    file: str  # the file's stem
    rows: list[list[Cell]]  # all of one length
    transposed: bool = False
    separator: str = ""  # of a text file
    hidden: bool = False
    lines: dict[tuple[int, int], int] = field(default_factory=dict)  # where cells lie otherwise in the file
    groups: tuple[StageGroup, ...] = ()
    marks: Marks = field(default_factory=Marks)
    is_own: bool = False  # its file is of a form that Instar or TWOSEX-MSChart lays down
    written: dict[str, Any] = field(default_factory=dict)  # what Instar noted of the file when it wrote it

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    @cached_property
    def flipped(self) -> "Grid":
        rows = [list(line) for line in zip(*self.rows, strict=True)]
        flipped = replace(self, rows=rows, transposed=not self.transposed, marks=self.marks.flipped())
        vars(flipped)["flipped"] = self  # turning it back costs nothing
        return flipped

    def turned(self, transposed: bool) -> "Grid":
        return self.flipped if transposed else self

    @cached_property
    def distinct_cells(self) -> frozenset[Cell]:
        return frozenset[Cell]().union(*self.rows)

    @cached_property
    def texts(self) -> frozenset[str]:
        return frozenset(cell for cell in self.distinct_cells if isinstance(cell, str))

    def has_text(self, text: str) -> bool:
        """Tell whether a cell with this text stands in the sheet's first rows, where the headers are."""
        return any(text in row for row in self.rows[:1]) or any(
            text in row and all(not isinstance(cell, float) for cell in row[:3]) for row in self.rows[1:6]
        )

    def cell(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if 0 <= row < len(self.rows) and 0 <= column < self.width else None

    def address(self, row: int, column: int) -> str:
        if self.transposed:
            row, column = column, row
        if self.lines:
            return say("line {value}", value=self.lines.get((row, column)) or self.lines.get((row, 0), 1))
        return f"{column_letters(column)}{row + 1}"

    def addresses(self, row: int, columns: Iterable[int]) -> list[str]:
        """Give the addresses of many cells of one row, which is quicker than asking for each."""
        if self.transposed or self.lines:
            return [self.address(row, column) for column in columns]
        number = str(row + 1)
        return [letters + number for letters in map(column_letters, columns)]

    def area(self, rows: range, columns: range) -> str:
        """Write a range of cells, such as 'A3:H103'."""
        first, last = (
            self.address(rows.start, columns.start),
            (max(part.stop - 1, part.start) for part in (rows, columns)),
        )
        return first if self.lines else f"{first}:{self.address(*last)}"

    def at(self, row: int, column: int) -> Where:
        return self.among([(row, column)])

    def among(self, places: Iterable[tuple[int, int]]) -> Where:
        return Where(self.name, tuple(self.address(*place) for place in places))

    def column_name(self, column: int) -> str:
        return (
            say("row {column}", column=column + 1)
            if self.transposed
            else say("column {column_letters}", column_letters=column_letters(column))
        )


def place_of(address: str) -> tuple[int, int] | None:
    """Return the row and column, from 0, of an address such as 'C7', or None if it is no address."""
    if not (match := re.fullmatch(r"([A-Z]{1,3})([1-9]\d{0,6})", address)):
        return None
    return int(match[2]) - 1, sum(
        (ord(letter) - 64) * 26**place for place, letter in enumerate(match[1][::-1])
    ) - 1


def area_of(address: str) -> tuple[range, range] | None:
    """Return the rows and columns of 'C7' or 'C2:D40', or None if the text is no address."""
    first, last = place_of(address.partition(":")[0]), place_of(address.rpartition(":")[2])
    return (range(first[0], last[0] + 1), range(first[1], last[1] + 1)) if first and last else None


@cache
def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def rectangular(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Drop empty rows below and empty columns to the right, and pad the rest to one length."""
    while rows and rows[-1].count(None) == len(rows[-1]):
        rows.pop()
    used = [column.count(None) < len(column) for column in zip_longest(*rows)]
    width = max((index + 1 for index, filled in enumerate(used) if filled), default=0)
    return [row[:width] + [None] * (width - len(row)) for row in rows]


def text_of(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "minutes").removesuffix(" 00:00")
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell or ""
