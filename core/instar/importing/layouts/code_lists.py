"""The codes that a column holds, and what its owner may say that each means."""

from collections import Counter
from typing import NamedTuple

from instar.importing.grids.grid import Grid, text_of
from instar.importing.grids.notation import is_date, is_number
from instar.importing.layouts import codes, daily_log, stage_codes
from instar.importing.reading.description import COUNTS, LIFE, Column, Table
from instar.vocabulary.codes import code_of

_MOST = 30
_AMONG_NUMBERS = {"blank": "No value", "lost": "It was lost"}


class CodeList(NamedTuple):
    header: str  # under which they are told
    values: list[str]  # the commonest
    meanings: dict[str, str]


def codes_in(view: Grid, table: Table, column: Column) -> CodeList:
    columns = table.having("check") if column.role == "check" else [column]
    cells = Counter(
        line[one.index]
        for line in view.rows[table.first : table.last + 1]
        for one in columns
        if one.index < len(line)
    )
    values = [" ".join(text_of(cell).split()) for cell, _ in cells.most_common() if cell is not None]
    meanings: dict[str, str] = {}
    if column.role in ("check", "state"):
        stages = (text for text in values[:_MOST] if code_of(text).stage == text)
        meanings = stage_codes.MEANINGS | {
            text: f"The stage {text}"
            for text in ("Egg", "Larva", "Nymph", "Pupa", *stages)
            if not text.isdecimal()
        }
    elif column.role in ("sex", "outcome", "remark", "lost"):
        meanings = codes.MEANINGS["sex" if column.role == "sex" else "outcome"]
    elif column.role == "kind":
        meanings = daily_log.KINDS
    elif column.role == "treatment":
        meanings = {text: text for text in values[:_MOST]}
    elif column.role in (*LIFE, *COUNTS):
        meanings, values = _AMONG_NUMBERS, [text for text in values if not (is_number(text) or is_date(text))]
    return CodeList(
        stage_codes.header_of(column).replace(":", " ") or "*",
        sorted(values[:_MOST]) if meanings else [],
        meanings,
    )
