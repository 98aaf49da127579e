"""Walk a table's rows: skip what is not an individual, and say whom each of the others is about."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from instar.importing.grids.grid import text_of
from instar.importing.grids.notation import is_date, is_number
from instar.importing.layouts import codes
from instar.importing.layouts.body import Body
from instar.importing.layouts.parts import Fact
from instar.importing.layouts.prefixes import meant_by_prefixes
from instar.importing.layouts.set_aside import set_aside
from instar.importing.layouts.totals import summary_rows
from instar.importing.reading.description import STARTS, Column
from instar.problems import counted
from instar.records.model import FACTOR, Record
from instar.vocabulary import words as w
from instar.vocabulary.codes import DITTO, ending_in, says_lost, sex_of
from instar.vocabulary.headings import meaning_of
from instar.vocabulary.numbers import is_nothing

_NO_DATA = ("ignore", "treatment", "factor", "id", "remark", "excluded", "included", "cage")


class Row(NamedTuple):
    number: int
    treatment: str
    record: Record  # with what the key columns say
    dead: bool = False
    failed: bool = False  # to complete its development


def rows_of(body: Body) -> list[Row]:
    numbers, sections = _data_rows(body)
    table = body.table
    ids, treatments = table.having("id"), table.having("treatment")
    inherited = ids[:-1] if table.layout == "individuals" else ids
    pieces = [
        _filled_down(body, numbers, one) if one in inherited else [body.text(row, one) for row in numbers]
        for one in ids
    ]
    keys = (
        ["-".join(parts) for parts in zip(*pieces, strict=True)]
        if ids
        else [str(n + 1) for n in range(len(numbers))]
    )
    levels = []
    for column in treatments:
        names = _filled_down(body, numbers, column)
        spelt = codes.spellings(body, column, names, keys)
        levels.append([spelt.get(name, name) for name in names])
    # Where a cage's number is part of the ID, it still says who shared one.
    cages = [_filled_down(body, numbers, one) for one in table.having("cage")] or pieces[:-1]
    role, prefixes = meant_by_prefixes(body, numbers, keys)
    levels += [prefixes] * (role == "treatment")
    describe = _Describer(body, numbers)
    section, sex, rows = "", table.treatment if sex_of(table.treatment) in ("F", "M") else "", []
    for position, row in enumerate(numbers):
        while sections and sections[0][0] < row:
            label = sections.pop(0)[1]
            section, sex = (section, label) if sex_of(label) in ("F", "M") else (label, "")
        name = " / ".join(level[position] for level in levels).strip(" /") or section
        if name not in body.factors:
            body.factors[name] = _factors(body, row, [level[position] for level in levels])
        sex = prefixes[position] if role == "sex" else sex
        found = describe(row, name, keys[position], (sex_of(sex) or "") if sex else "")
        cage = "-".join(own[position] for own in cages)
        rows.append(found._replace(record=replace(found.record, cage=cage)) if cage else found)
    return rows


def _factors(body: Body, row: int, levels: Sequence[str]) -> dict[str, str]:
    """A single column that only says 'Treatment' is no factor."""
    columns = body.table.having("treatment")
    named = {
        one.header or body.grid.column_name(one.index): level
        for one, level in zip(columns, levels, strict=False)
    }
    if len(columns) == 1 and not w.mentions(columns[0].header, w.TEMPERATURE):
        named = {}
    named |= {one.header.removeprefix(FACTOR): body.text(row, one) for one in body.table.having("factor")}
    return {name: level for name, level in named.items() if level}


def start_of(body: Body, row: int) -> dict[str, Fact]:
    return {column.role: body.days(row, column) for column in body.table.having(*STARTS)}


def with_loss(body: Body, row: Row) -> Record:
    """Once its numbers have been read, among which a word may say that it was lost."""
    if row.number not in body.lost or row.record.fate:
        return row.record
    text, index = body.lost[row.number]
    return replace(
        row.record, fate=text, addresses=row.record.addresses | {"fate": body.grid.address(row.number, index)}
    )


def as_one(body: Body, rows: Sequence[Row]) -> Row:
    """What any of its rows says of an individual holds for it."""
    records = [with_loss(body, row) for row in rows]
    lost = next((record for record in records if record.fate), records[0])
    sexes = sorted({record.sex for record in records} - {"", "N"})
    record = replace(
        records[0],
        sex=" and ".join(sexes) or records[-1].sex,
        mate=next(filter(None, (record.mate for record in records)), ""),
        fate=lost.fate,
        ending=lost.ending,
        excluded=any(record.excluded for record in records),
        addresses=lost.addresses | records[0].addresses,
    )
    return rows[0]._replace(record=record, dead=any(row.dead for row in rows), failed=rows[-1].failed)


def _filled_down(body: Body, rows: Sequence[int], column: Column) -> list[str]:
    """A blank or a ditto mark repeats the name above it."""
    names, above = [], ""
    for row in rows:
        text = body.text(row, column)
        above = above if not text or text.lower() in DITTO else text
        names.append(above)
    return names


def _data_rows(body: Body) -> tuple[list[int], list[tuple[int, str]]]:
    """The rows to read, and the labels that stand between them."""
    table, lines, span = body.table, body.grid.rows, body.table.span
    data = [one.index for one in table.columns if one.role not in _NO_DATA] or [
        one.index for one in table.having("treatment")
    ]
    header = lines[table.header][span.start : span.stop] if 0 <= table.header < len(lines) else None
    filled = [
        row
        for row in body.rows
        if any(lines[row][index] is not None for index in data)
        and lines[row][span.start : span.stop] != header
    ]
    sections = {} if table.having("treatment") else _sections(body, filled)
    filled = [row for row in filled if row not in sections and not _is_note(body, row)]
    first_data = min(set(data) - {one.index for one in table.having("sex")} or data)
    body.skipped = sorted(summary_rows(body, filled, first_data))
    if (
        table.has_lives
        and table.layout == "individuals"
        and not table.having("died")
        and (ids := table.having("id"))
    ):
        empty = sorted(
            row
            for row in set(body.rows) - {*filled, *sections}
            if isinstance(lines[row][ids[-1].index], float)
        )
        if empty and not table.completed:
            cause = f"Left out: {counted(len(empty), 'numbered row')} with no days."
            remedy = "For an egg that never hatched, enter the days until it was given up."
            body.report("warning", empty[0], ids[-1].index, cause, remedy)
    return sorted(set(filled) - set(body.skipped)), sorted(sections.items())


def _is_note(body: Body, row: int) -> bool:
    cells = body.grid.rows[row][body.table.span.start : body.table.span.stop]
    if len(cells) - cells.count(None) != 1:
        return False
    return any(
        isinstance(cell, str) and " " in cell and not is_number(cell) and not is_date(cell) for cell in cells
    )


def _sections(body: Body, filled: list[int]) -> dict[int, str]:
    """Rows that hold just a label for those below. Without one at the very top, such rows are notes."""
    lines, span = body.grid.rows, body.table.span
    labels = {
        row: first
        for row in body.rows
        if isinstance(first := lines[row][span.start], str)
        and lines[row][span.start : span.stop].count(None) == len(span) - 1
        and not is_nothing(first)
    }
    top = min(set(filled) - labels.keys(), default=0)
    if len(labels) < 2 or min(labels) > top:
        return {}
    return {
        row: re.sub(
            r"^([^:]*):\s*(?=.)", lambda head: "" if meaning_of(head[1]) == "treatment" else head[0], text
        )
        for row, text in labels.items()
    }


class _Describer:
    """Reads the columns that say who an individual is, and what became of it."""

    def __init__(self, body: Body, rows: Sequence[int]) -> None:
        self._body, table = body, body.table
        self._sexes = [(one, codes.sexes(body, one, rows)) for one in table.having("sex")]
        self._outcomes = [(one, codes.outcomes(body, one, rows)) for one in table.having("outcome")]
        self._flags = table.having("lost", "remark", "sex", "excluded", "included")
        self._ticked = {
            one
            for one in table.having("included")
            if not any(w.is_just(body.text(row, one), w.NO) for row in rows)
        }
        self._survived = table.having("survived")
        self._endings = table.having("ending")
        self._aside = set_aside(body, rows)
        self._places = {"id": table.columns[0].index} | {
            one.role: one.index for one in table.having("id", "sex", "mate")
        }

    def __call__(self, row: int, treatment: str, key: str, sex: str) -> Row:
        body, places = self._body, dict(self._places)
        sex = next(filter(None, (meant.get(body.text(row, one)) for one, meant in self._sexes)), sex)
        said = [(one, meant.get(body.text(row, one), "")) for one, meant in self._outcomes]
        said += [(one, self._flagged(one, body.text(row, one))) for one in self._flags]
        fate = ""
        for column, meaning in said:
            if meaning == "lost":
                text, places["fate"] = body.text(row, column), column.index
                bare = column.role == "lost" and (w.is_just(text, w.YES) or is_date(text))
                fate = column.header or "lost" if bare else text.removeprefix("censored: ")
        meanings = {meaning for _, meaning in said}
        mate = text_of(body.grid.rows[row][places["mate"]]) if "mate" in places else ""
        record = Record(
            id=key,
            sex=sex,
            mate="" if is_nothing(mate) else mate,
            fate=fate,
            ending=next((ending_in(body.text(row, one)) for one in self._endings), ""),
            excluded="exclude" in meanings or row in self._aside,
            sheet=body.grid.name,
            addresses={role: body.grid.address(row, index) for role, index in places.items()},
        )
        failed = any(w.is_just(body.text(row, one), w.NO) for one in self._survived)
        return Row(row, treatment, record, failed or "dead" in meanings, failed)

    def _flagged(self, column: Column, text: str) -> str:
        if column.role == "included":
            return "exclude" if w.is_just(text, w.NO) or (not text and column in self._ticked) else ""
        if not text:
            return ""
        if column.role != "sex" and (told := self._body.asker.told_code(column.header, text)):
            return told
        if column.role in ("lost", "excluded"):
            unmarked = w.is_just(text, w.NO) or (is_nothing(text) and not w.is_just(text, w.YES))
            return "" if unmarked else "lost" if column.role == "lost" else "exclude"
        return "lost" if says_lost(text) else ""
