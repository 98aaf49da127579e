"""A reading as text that its owner can edit: TOML, with rows and columns as the spreadsheet shows them."""

import tomllib
from dataclasses import replace
from itertools import groupby
from typing import Any

import tomlkit

from instar.importing.grids.grid import column_letters, place_of
from instar.importing.reading.description import LAYOUTS, ORIGINS, ROLES, Column, Correction, Reading, Table
from instar.importing.reading.fitting import is_daily
from instar.importing.reading.options import column_as, role_text, with_options
from instar.problems import InputError, listed, refusal

VERSION = 1
_PREFACE = (
    "How Instar reads these sheets. Columns are found by their headers, so they may move.",
    "A column is [its letter, its header, its role]. Roles:",
    *(f"  {role}: {meaning}" for role, meaning in ROLES.items()),
    "Name a stage as in 'start:Pupa', and a unit as in 'stage:Egg in hours'.",
)
_OPTIONAL = ("transposed", "treatment", "title", "origin", "first_stage", "completed", "grows")
_PLAIN = Table("", "", 0, 0, 0, ())


def reading_text(reading: Reading) -> str:
    document = tomlkit.document()
    for line in _PREFACE:
        document.add(tomlkit.comment(line))
    document.update({"instar_reading": VERSION, "skipped_sheets": list(reading.skipped)})
    document.update({"codes": reading.codes, "answers": reading.answers})
    if reading.corrections:
        document["corrections"] = [
            {"sheet": one.sheet, "cell": one.cell, "text": one.text}
            | ({} if one.was is None else {"was": one.was})
            for one in reading.corrections
        ]
    document["tables"] = [_table_entry(table) for table in reading.tables]
    return tomlkit.dumps(document)


def _table_entry(table: Table) -> dict[str, Any]:
    columns = tomlkit.array().multiline(True)
    for _, alike in groupby(table.columns, lambda one: (one.role, one.unit) if is_daily(one) else one.index):
        first, *rest = alike
        columns.append(
            [
                ":".join(column_letters(one.index) for one in (first, *rest[-1:])),
                first.header,
                role_text(first),
            ]
        )
    return {
        "sheet": table.sheet,
        "row_is": table.layout,
        "header_row": table.header + 1,
        "first_row": table.first + 1,
        "last_row": table.last + 1,
        **{name: getattr(table, name) for name in _OPTIONAL if getattr(table, name) != getattr(_PLAIN, name)},
        "columns": columns,
    }


def parse_reading(data: bytes, name: str) -> Reading:
    try:
        document = tomllib.loads(data.decode("utf-8-sig"))
        if document["instar_reading"] > VERSION:
            raise refusal("This reading was saved by a newer Instar.", "Update Instar to use it.")
        reading = Reading(
            tables=tuple(map(_table, document.get("tables", ()))),
            skipped=tuple(map(str, document.get("skipped_sheets", ()))),
            corrections=tuple(
                Correction(**{key: str(text) for key, text in one.items()})
                for one in document.get("corrections", ())
            ),
            closed=True,
        )
        return with_options(reading, code=document.get("codes", {}), answer=document.get("answers", {}))
    except InputError as error:
        raise InputError(replace(problem, sheet=name) for problem in error.problems) from None
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise refusal(
            f"This is not a reading that Instar can follow: {fault}.",
            "Mend it, or save the reading again.",
            sheet=name,
        ) from None


def _table(entry: dict[str, Any]) -> Table:
    rows = (int(entry[key]) - 1 for key in ("header_row", "first_row", "last_row"))
    columns = sorted((one for item in entry["columns"] for one in _columns(*item)), key=lambda one: one.index)
    more = {name: entry[name] for name in _OPTIONAL if name in entry}
    table = Table(
        str(entry["sheet"]), entry["row_is"], next(rows), next(rows), next(rows), tuple(columns), **more
    )
    if unknown := set(entry) - {
        "sheet",
        "row_is",
        "header_row",
        "first_row",
        "last_row",
        "columns",
        *_OPTIONAL,
    }:
        raise ValueError(f"'{min(unknown)}' is no part of a table")
    if (
        any(type(value) is not type(getattr(_PLAIN, name)) for name, value in more.items())
        or not columns
        or table.first < 0
    ):
        raise ValueError(f"the table of {table.sheet} has a value of the wrong kind")
    for value, allowed in ((table.layout, LAYOUTS), (table.origin, ORIGINS)):
        if value not in allowed:
            raise ValueError(f"'{value}' is none of {listed(filter(None, allowed))}")
    return table


def _columns(letters: str, header: str, role: str) -> list[Column]:
    first, last = (
        place_of(f"{end.strip().upper()}1") for end in (letters.partition(":")[0], letters.rpartition(":")[2])
    )
    if not (first and last):
        raise ValueError(f"'{letters}' names no column")
    return [
        column_as(role, index, str(header) if index == first[1] else "")
        for index in range(first[1], last[1] + 1)
    ]
