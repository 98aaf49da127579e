"""Flags, keywords and answers, laid over a reading."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, get_args, get_type_hints

from instar.importing.grids.grid import Grid, place_of
from instar.importing.reading.asking import NAMED, Asker
from instar.importing.reading.description import NAMING_A_STAGE, ROLES, Column, Correction, Reading, Table
from instar.problems import listed, refusal, split_address
from instar.records.model import Choices
from instar.vocabulary import words
from instar.vocabulary.headings import UNITS, meaning_of, stage_name

PAIRED = {
    "column": "[SHEET!]HEADER=ROLE",
    "code": "HEADER:VALUE=MEANING",
    "answer": "QUESTION=ANSWER",
    "cell": "[SHEET!]CELL=TEXT",
}
Option = str | Iterable[str] | Mapping[str, str]


def with_options(reading: Reading, **options: Option) -> Reading:
    for option, given in options.items():
        if isinstance(given, Mapping):
            given = [f"{key}={value}" for key, value in given.items()]
        for value in [given] if isinstance(given, str) else given:
            reading = with_option(reading, option, value)
    return reading


def with_option(reading: Reading, option: str, value: str) -> Reading:
    if option in NAMED:
        allowed = get_args(get_type_hints(Choices)[option])
        if allowed and value not in allowed:
            raise refusal(f"'{value}' is no answer for {option}.", f"Use {listed(filter(None, allowed))}.")
        return replace(reading, answers={**reading.answers, option: value})
    if option not in PAIRED:
        raise TypeError(f"unexpected keyword argument '{option}'")
    key, equals, meaning = value.partition("=") if option == "cell" else value.rpartition("=")
    sheet, cell = split_address(key, "")
    if (
        not (key and equals)
        or (option == "code" and ":" not in key)
        or (option == "cell" and not place_of(cell))
    ):
        raise refusal(f"'{value}' cannot be read as a {option}.", f"Write it as {PAIRED[option]}.")
    if option == "cell":
        return with_correction(reading, Correction(sheet, cell, meaning))
    if option == "answer" and key in NAMED:
        return with_option(reading, key, meaning)
    if option == "column":
        column_as(meaning, 0, key)
    others = {old: said for old, said in getattr(reading, f"{option}s").items() if old != key}
    changed: dict[str, Any] = {f"{option}s": others | ({key: meaning.strip()} if meaning.strip() else {})}
    return replace(reading, **changed)


def with_correction(reading: Reading, new: Correction) -> Reading:
    others = (one for one in reading.corrections if (one.sheet, one.cell) != (new.sheet, new.cell))
    return replace(reading, corrections=(*others, new) if new.text != new.was else tuple(others))


def choices_in(reading: Reading) -> Choices:
    named: dict[str, Any] = {key: value for key, value in reading.answers.items() if key in NAMED}
    return Choices(**named)


def with_choices(reading: Reading, choices: Choices) -> Reading:
    answers = {**reading.answers, **{key: getattr(choices, key) for key in NAMED}}
    return replace(reading, answers={key: value for key, value in answers.items() if value})


def column_as(role_text: str, index: int, header: str) -> Column:
    """From a role such as 'ignore', 'start:Pupa' or 'stage:Egg in hours'."""
    text, _, unit = role_text.strip().rpartition(" in ")
    text, unit = (text, unit) if unit in UNITS and text else (role_text.strip(), "days")
    role, _, stage = (part.strip() for part in text.partition(":"))
    if (role := role.lower()) not in ROLES:
        raise refusal(f"'{role}' is no role for the column '{header}'.", f"Use one of {listed(ROLES, 50)}.")
    if role in ("alive", "dead") and not stage and meaning_of(header) in ("female", "male"):
        stage = meaning_of(header).capitalize()
    if role in NAMING_A_STAGE and not stage and not (role == "alive" and words.is_just(header, words.ALIVE)):
        stage = stage_name(header) or f"Stage {index + 1}"
    return Column(index, role, header, stage, unit)


def with_told_roles(table: Table, grid: Grid, asker: Asker) -> Table:
    view = grid.turned(table.transposed)
    roles = ((one, asker.told_role(view, one.index, one.header)) for one in table.columns)
    return replace(
        table, columns=tuple(column_as(role, one.index, one.header) if role else one for one, role in roles)
    )


def role_text(column: Column) -> str:
    return (
        column.role + f":{column.stage}" * bool(column.stage) + f" in {column.unit}" * (column.unit != "days")
    )
