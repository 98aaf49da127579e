"""A sheet as plain cells, whatever file it came from."""

import re
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache, cached_property
from itertools import zip_longest

from instar.cohort import StageGroup

# A spreadsheet's error stands as its text ("#DIV/0!"), and a formula with no saved value as "=…".
Cell = float | str | datetime | None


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

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    @cached_property
    def flipped(self) -> "Grid":
        return replace(
            self, rows=[list(line) for line in zip(*self.rows, strict=True)], transposed=not self.transposed
        )

    def cell(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if 0 <= row < len(self.rows) and 0 <= column < self.width else None

    def address(self, row: int, column: int) -> str:
        if self.transposed:
            row, column = column, row
        if self.lines:
            return f"line {self.lines.get((row, column)) or self.lines.get((row, 0), 1)}"
        return f"{column_letters(column)}{row + 1}"

    def place_of(self, address: str) -> tuple[int, int] | None:
        """The row and column of an address such as 'C7'."""
        match = re.fullmatch(r"([A-Z]+)(\d+)", address)
        columns = [column for column in range(self.width) if match and column_letters(column) == match[1]]
        return (int(match[2]) - 1, columns[0]) if match and columns else None

    def column_name(self, column: int) -> str:
        return f"row {column + 1}" if self.transposed else f"column {column_letters(column)}"


@cache
def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def rectangular(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Without empty rows below and empty columns to the right, and padded to one length."""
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
