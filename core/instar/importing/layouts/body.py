"""A table on its sheet: its cells as values, and a place to report."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from instar.importing.grids.grid import Grid, Where, text_of
from instar.importing.grids.notation import SMALLEST_DATE, Notation, day_in, is_date
from instar.importing.layouts.parts import Fact
from instar.importing.reading.asking import Asker
from instar.importing.reading.description import Column, Table
from instar.problems import InputError, Level, Problem, refusal
from instar.records.model import UNUSABLE, Value
from instar.vocabulary.codes import says_lost
from instar.vocabulary.headings import UNITS
from instar.vocabulary.numbers import parse_number

_FOR_NOTHING = {999.0, 9999.0, -99.0, -999.0, -9999.0}
_STARRED = re.compile(r"(\d[\d.,]*) ?([*+])")


@dataclass(eq=False)
class Body:
    grid: Grid  # already transposed, if the table is
    table: Table
    notation: Notation
    asker: Asker
    problems: list[Problem] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)  # rows of totals and means
    lost: dict[int, tuple[str, int]] = field(default_factory=dict)  # by row: a word among numbers, its column
    factors: dict[str, dict[str, str]] = field(default_factory=dict)  # by treatment: its level of each

    @cached_property
    def rows(self) -> range:
        return range(self.table.first, min(self.table.last + 1, len(self.grid.rows)))

    def text(self, row: int, column: Column) -> str:
        return " ".join(text_of(self.grid.rows[row][column.index]).split())

    def is_date(self, row: int, column: Column) -> bool:
        return is_date(self.grid.rows[row][column.index])

    def holding(self, column: Column, text: str) -> Where:
        return self.grid.among((row, column.index) for row in self.rows if self.text(row, column) == text)

    def amount(self, row: int, column: Column) -> Value:
        """A count or a number of days, as typed. Marks and codes for nothing are resolved."""
        cell = self.grid.rows[row][column.index]
        if cell is None or (
            type(cell) is float and cell not in _FOR_NOTHING and not self.asker.reading.codes
        ):
            return cell
        value, text = self.notation.value(self.grid, row, column.index), text_of(cell)
        meaning = self.asker.told_code(column.header, text)
        if not meaning and value in _FOR_NOTHING:
            answers = {"blank": "It stands for no value", "number": "It is a number"}
            meaning = self.asker.ask_code(
                "*", text, f"Some cells hold {text}.", answers, self.grid.at(row, column.index)
            )
        if meaning == "lost" or (isinstance(value, str) and says_lost(value)):
            self.lost.setdefault(row, (text, column.index))
            return None
        if meaning in ("blank", "dead"):
            return None
        if isinstance(value, str) and (starred := _STARRED.fullmatch(value)):
            return self._starred(starred, row, column)
        return told if meaning and (told := parse_number(meaning, ".")) is not None else value

    def _starred(self, starred: re.Match[str], row: int, column: Column) -> Value:
        number = parse_number(starred[1], ".")
        later = (one for one in self.table.having("stage", "adult") if one.index > column.index)
        if column.role not in ("stage", "adult") or any(self.grid.rows[row][one.index] for one in later):
            return number  # a footnote, for it lived on
        answers = {"dead": "It died in that stage", "lost": "It was lost", "number": "It is only a footnote"}
        cause = f"Some days carry a mark, such as '{starred[0]}'."
        meaning = self.asker.ask_code("*", starred[2], cause, answers, self.grid.at(row, column.index))
        if meaning == "lost":
            self.lost.setdefault(row, (starred[0], column.index))
        return -number if number and meaning == "dead" else number

    def fact(self, row: int, column: Column, value: Value) -> Fact:
        return Fact(value, self.grid.name, self.grid.address(row, column.index))

    def days(self, row: int, column: Column) -> Fact:
        value = self.amount(row, column)
        return self.fact(row, column, value * UNITS[column.unit] if isinstance(value, float) else value)

    def moment(self, row: int, column: Column) -> Fact:
        """A date or an age, in days."""
        if self.is_date(row, column):
            return self.fact(row, column, self.notation.moment(self.grid, row, column.index))
        fact = self.days(row, column)
        if isinstance(fact.value, str) and fact.value[0] not in "=#":
            return fact._replace(value=f"{UNUSABLE}'{fact.value}' is no date or age")
        return fact._replace(value=abs(fact.value)) if isinstance(fact.value, float) else fact

    def time(self, row: int, column: Column) -> float:
        """The day or date of a count or a check, from a header or a log's row."""
        cell = self.grid.rows[row][column.index]
        time = self.notation.moment(self.grid, row, column.index) if is_date(cell) else day_in(cell)
        if not isinstance(time, float):
            cause = f"'{text_of(cell)}' is no day or date." if cell is not None else "The day is missing."
            raise self.refusal(row, column.index, cause, "Type its number or date.")
        return time if is_dated(time) else time * UNITS[column.unit]

    def refusal(self, row: int, index: int, cause: str, remedy: str) -> InputError:
        return refusal(cause, remedy, sheet=self.grid.name, cell=self.grid.address(row, index))

    def report(self, level: Level, row: int, index: int, cause: str, remedy: str = "") -> None:
        question = "layout" if level == "error" else ""
        self.problems.append(
            Problem(level, cause, remedy, self.grid.name, self.grid.address(row, index), question=question)
        )


def is_dated(moment: Value) -> bool:
    return isinstance(moment, float) and moment > SMALLEST_DATE
