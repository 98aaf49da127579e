"""Walk a block's rows: skip what is not an individual, and say whom each of the others is about."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from instar.importing import words
from instar.importing.blocks import LIFE_HISTORIES, Block, Column
from instar.importing.grid import Cell, Grid, text_of
from instar.importing.labels import meaning_of
from instar.importing.meanings import sex_of
from instar.importing.records import Cells, Record, Value
from instar.importing.values import Reader, is_nothing, is_number
from instar.problems import Level, Problem

_STATISTICS = words.SUMMARY | words.NUMBER | words.OF_STATISTICS


def is_summary(cells: Sequence[Cell]) -> bool:
    """Whether one of a row's first cells calls it a mean, an SE, a total or the like."""
    return any(isinstance(cell, str) and _names_statistic(cell) for cell in cells)


def _names_statistic(text: str) -> bool:
    name = words.without_brackets(text)
    if words.key(name).replace(".", "") in ("se", "sd", "count") or name == "n":
        return True
    return words.is_just(
        name, words.SUMMARY, _STATISTICS | words.FEMALE | words.MALE | words.EGG | words.PREY | words.DAY
    )


@dataclass
class Table:
    """A block on its grid, with a way to read cells and a place to report."""

    grid: Grid  # already transposed, if the block is
    block: Block
    reader: Reader
    problems: list[Problem] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)  # summary rows

    def cells(self, row: int, columns: Sequence[Column], values: Sequence[Value]) -> Cells:
        return Cells(
            tuple(values), self.grid.name, tuple(self.grid.address(row, column.index) for column in columns)
        )

    def report(self, level: Level, row: int, column: int, cause: str, remedy: str = "") -> None:
        question = "layout" if level == "error" else ""
        self.problems.append(
            Problem(level, cause, remedy, self.grid.name, self.grid.address(row, column), question=question)
        )


class Row(NamedTuple):
    number: int
    treatment: str  # from a column or a label; empty if the block's or the sheet's name must serve
    record: Record  # with what the key columns say


def rows_of(table: Table) -> Iterator[Row]:
    grid, block = table.grid, table.block
    treatments, ids = block.having("treatment"), block.having("id")
    data = [
        one for one in block.columns if one.role not in ("ignore", "treatment", "id", "remark", "excluded")
    ]
    start = min(one.index for one in block.columns)
    labels = list(range(start, min(one.index for one in data if one.role != "sex") + 1))
    sexes = [one.index for one in block.having("sex")]
    numbers = range(block.first, min(block.last + 1, len(grid.rows)))
    filled = [row for row in numbers if any(grid.rows[row][one.index] is not None for one in data)]
    sections = _sections(table, numbers, set(filled), start) if not treatments else {}
    above: dict[int, str] = {}
    section, sex, count = "", "", 0
    sums = _unlabelled_summaries(table, filled)
    for row in sorted({*filled, *sections}):
        line = grid.rows[row]
        if row in sections:
            section, sex = (
                (section, sections[row]) if sex_of(sections[row]) in ("F", "M") else (sections[row], "")
            )
            continue
        # 'SD' may be a treatment.
        named = bool(ids) and all(isinstance(line[one.index], float) for one in ids)
        if row in sums or (
            not named
            and is_summary(
                [
                    line[index]
                    for index in labels
                    if not (index in sexes and line[index] == "n")
                    and not _is_treatment_name(table, row, index)
                ]
            )
        ):
            table.skipped.append(row)
            continue
        if sum(cell is not None for cell in line[start : block.columns[-1].index + 1]) == 1 and _is_note(
            line, data
        ):
            continue
        inherited = [*treatments, *(ids if block.layout == "long table" else ids[:-1])]
        above |= {
            one.index: " ".join(text_of(line[one.index]).split())
            for one in inherited
            if line[one.index] is not None
        }
        count += 1
        name = " / ".join(above.get(one.index, "") for one in treatments).strip(" /") or section
        key = (
            "-".join(
                above.get(one.index, "") if one in inherited else text_of(line[one.index]) for one in ids
            )
            if ids
            else str(count)
        )
        yield Row(
            row,
            name,
            _record(
                table, row, key, sex or (block.treatment if sex_of(block.treatment) in ("F", "M") else "")
            ),
        )
    if block.layout in LIFE_HISTORIES and ids:
        empty = [
            row
            for row in numbers
            if row not in filled and isinstance(grid.rows[row][ids[-1].index], float) and row not in sections
        ]
        if empty:
            cause = f"{len(empty)} numbered row(s) hold nothing, and were left out."
            table.report(
                "warning",
                empty[0],
                ids[-1].index,
                cause,
                "For an egg that never hatched, enter the days until it was given up.",
            )


def _is_treatment_name(table: Table, row: int, index: int) -> bool:
    line = table.grid.rows[row]
    ids = table.block.having("id")
    return (
        any(one.index == index for one in table.block.having("treatment"))
        and bool(ids)
        and line[ids[-1].index] is not None
    )


def _is_note(line: list[Cell], data: list[Column]) -> bool:
    return any(
        isinstance(cell := line[one.index], str) and " " in cell and not is_number(cell) for one in data
    )


def _sections(table: Table, numbers: range, filled: set[int], start: int) -> dict[int, str]:
    """Rows that hold just a label for those below. Without one at the very top, such rows are notes."""
    rows, end = table.grid.rows, table.block.columns[-1].index + 1
    labels = {}
    for row in numbers:
        cells = [cell for cell in rows[row][start:end] if cell is not None]
        if (
            len(cells) == 1
            and isinstance(cells[0], str)
            and not is_nothing(cells[0])
            and rows[row][start] is not None
        ):
            labels[row] = cells[0]
    first = min(filled - labels.keys(), default=0)
    if not any(row < first for row in labels) or len(labels) < 2:
        return {}
    return {
        row: re.sub(
            r"^([^:]*):\s*(?=.)", lambda head: "" if meaning_of(head[1]) == "treatment" else head[0], text
        )
        for row, text in labels.items()
    }


def _unlabelled_summaries(table: Table, filled: list[int]) -> set[int]:
    """Last rows without an ID or a sex, from the first whose cells are the sums or means of those above."""
    rows, keys = table.grid.rows, table.block.having("id", "sex")
    columns = [one.index for one in table.block.having("stage", "adult", "eggs", "hatched", "prey")][:6]
    for position in range(max(3, len(filled) - 4), len(filled)):
        row = filled[position]
        if any(rows[row][one.index] is not None for one in keys) or (
            not keys
            and filled[position - 1] == row - 1
            and all(not isinstance(cell := rows[row][index], float) or cell % 1 == 0 for index in columns)
        ):
            continue
        matches = []
        for index in columns:
            above = [
                value
                for other in filled[:position]
                if isinstance(value := table.reader.value(table.grid, other, index), float)
            ]
            if isinstance(value := table.reader.value(table.grid, row, index), float) and above:
                matches.append(min(abs(value - sum(above)), abs(value - sum(above) / len(above))) <= 0.051)
        if len(matches) > 1 and all(matches):
            return {
                other for other in filled[position:] if all(rows[other][one.index] is None for one in keys)
            }
    return set()


def _record(table: Table, row: int, key: str, sex: str) -> Record:
    grid, block, line = table.grid, table.block, table.grid.rows[row]
    places = {
        role: found[-1].index for role in ("id", "sex", "mate", "excluded") if (found := block.having(role))
    }
    texts = {role: text_of(line[index]) for role, index in places.items()}
    sex = texts.get("sex") or sex
    for column in block.having("remark", "ignore", "sex", "stage", "adult", "death", "eggs", "prey"):
        cell = line[column.index]
        marked = (
            column.role == "remark"
            and words.is_just(column.name, words.LOST)
            and words.is_just(text_of(cell), words.YES)
        )
        if marked or (isinstance(cell, str) and says_lost(cell)):
            places["fate"], texts["fate"] = column.index, column.name if marked else text_of(cell)
    mate = texts.get("mate", "")
    return Record(
        id=key,
        sex="" if says_lost(sex) else (sex_of(sex) or _by_initial(sex, table)) if sex else "",
        mate="" if is_nothing(mate) else mate,
        fate=texts.get("fate", ""),
        excluded=words.is_just(texts.get("excluded", ""), words.YES),
        sheet=grid.name,
        addresses={"id": grid.address(row, block.columns[0].index)}
        | {role: grid.address(row, index) for role, index in places.items()},
    )


def says_lost(text: str) -> bool:
    """'Escaped' does; 'lost a leg' and 'prey escaped' do not."""
    others = words.PREY | {
        "leg",
        "legs",
        "wing",
        "antenna",
        "aphid",
        "aphids",
        "leaf",
        "not",
        "male",
        "mate",
        "count",
    }
    return words.mentions(text, words.LOST) and not words.mentions(text, others)


def _by_initial(sex: str, table: Table) -> str:
    """An initial in the language of its header; or the text as it is, to be reported."""
    initials = (words.SEX_INITIALS.get(words.key(one.name), {}) for one in table.block.having("sex"))
    return next(initials, {}).get(sex.lower(), sex)
