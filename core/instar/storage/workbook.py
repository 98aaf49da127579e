"""Data in Instar's own workbook layout."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace

from instar.cohort import ADULT, Counting
from instar.records.doses import UNNAMED
from instar.records.model import (
    COUNTED,
    EGGS,
    FACTOR,
    LOST_PREFIX,
    MEASURED,
    DoseRow,
    Record,
    Treatment,
    kind_in,
)
from instar.records.staging import without_waiting_stages
from instar.vocabulary import words
from instar.vocabulary.numbers import is_nothing
from instar.writing.cells import Datum
from instar.writing.files import Names
from instar.writing.workbooks import Sheet, workbook_bytes

_SERIES = {"eggs": "Eggs", "hatched": "Hatched", "prey": "Prey"}
_STARTS = {
    "preadult": "Preadult time",
    "preadult_survival": "Preadult survival",
    "female_share": "Share of females",
    "preadult_n": "Preadult n",
    "preadult_sd": "Preadult SD",
}


def data_workbook_bytes(
    treatments: Sequence[Treatment], note: Sequence[str] = (), doses: Sequence[DoseRow] = ()
) -> bytes:
    treatments = list(map(without_waiting_stages, treatments))
    notes = [Sheet("About", [(line,) for line in note], widest=120)] if note else []
    sheets = [
        *_life_sheets(treatments),
        *_series_sheets(treatments),
        *_mean_sheets(treatments),
        *_dose_sheets(doses),
        *notes,
    ]
    of_treatments = {
        treatment.name: {
            "first_name": treatment.first_name,
            "series": list(treatment.counting),
            "groups": [(group.name, group.stages) for group in treatment.groups],
        }
        for treatment in treatments
    }
    return own_workbook_bytes(sheets, treatments=of_treatments)


def own_workbook_bytes(sheets: Sequence[Sheet], **more: object) -> bytes:
    """Note among the workbook's properties what its sheets hold, so that no name is ever guessed at."""
    names = Names(31)
    titled = [sheet._replace(title=names(sheet.title)) for sheet in sheets]
    notes = {"sheets": {sheet.title: sheet.note for sheet in titled if sheet.note}, **more}
    return workbook_bytes(titled, json.dumps(notes))


def _id(record: Record) -> Datum:
    return (
        int(record.id)
        if record.id.isascii()
        and record.id.isdecimal()
        and len(record.id) < 15
        and str(int(record.id)) == record.id
        else record.id
    )


_Members = list[tuple[Treatment, Record]]


def _life_sheets(treatments: Sequence[Treatment]) -> Iterator[Sheet]:
    """Records share a sheet where they share their columns."""
    sheets: dict[tuple[str, tuple[str, ...], int], _Members] = {}
    for other in treatments:
        for record in other.records:
            sheets.setdefault(_place(other, record), []).append((other, record))
    for (title, names, first), members in sheets.items():
        keys = ("Cage",) if title.startswith("Group") else ("ID", "Sex")
        extras = {name: values for name, values in _extras(members).items() if name not in keys}
        rows = (
            (
                treatment.name,
                *((record.cage,) if keys == ("Cage",) else (_id(record), record.sex)),
                *record.days.values[first : first + len(names)],
                *(values[row] for values in extras.values()),
            )
            for row, (treatment, record) in enumerate(members)
        )
        stages = [] if first else members[0][0].stages
        yield Sheet(title, [("Treatment", *keys, *names, *extras), *rows], 2, note={"stages": stages})


def _place(treatment: Treatment, record: Record) -> tuple[str, tuple[str, ...], int]:
    """Return a record's sheet, the headers of its days there, and the first of those."""
    if treatment.design == "groups":
        names = tuple("Eggs" if name == EGGS else name for name in treatment.day_columns)
        return "Group" if treatment.from_birth else "Group (from emergence)", names, 0
    if not treatment.follows_to_death(record):
        return "Individuals", treatment.stages, 0
    if treatment.design in ("adults", "separate"):
        return "Adults", (ADULT if treatment.ends_known else COUNTED,), len(treatment.stages)
    return "Individuals", treatment.day_columns, 0


def _extras(members: _Members) -> dict[str, list[Datum]]:
    fields = {"Mate": "mate", "Lost": "fate", "Counted as": "ending", "Cage": "cage"}
    extras: dict[str, list[Datum]] = {
        name: [getattr(record, field) for _, record in members] for name, field in fields.items()
    }
    extras["Lost"] = [_marking_a_loss(record.fate) for _, record in members]
    extras |= {
        name: [getattr(treatment.start, field) for treatment, _ in members] for field, name in _STARTS.items()
    }
    factors = dict.fromkeys(name for treatment, _ in members for name in treatment.factors)
    extras |= {FACTOR + name: [treatment.factors.get(name) for treatment, _ in members] for name in factors}
    measures = dict.fromkeys(name for _, record in members for name in record.measures)
    extras |= {MEASURED + name: [record.measures.get(name) for _, record in members] for name in measures}
    extras["Excluded"] = ["yes" if record.excluded else "" for _, record in members]
    return {
        name: values for name, values in extras.items() if any(value not in (None, "") for value in values)
    }


def _marking_a_loss(fate: str) -> str:
    """A word such as 'no' or 'x' would not come back as it is."""
    is_bare = is_nothing(fate) or words.is_just(fate, words.YES | words.NO) or any(map(str.isdigit, fate))
    return LOST_PREFIX + fate if fate and (is_bare or fate.startswith(LOST_PREFIX)) else fate


def _series_sheets(treatments: Sequence[Treatment]) -> Iterator[Sheet]:
    for key in dict.fromkeys((*_SERIES, *(key for treatment in treatments for key in treatment.counting))):
        ways: dict[Counting, list[tuple[Datum, ...]]] = {}
        for other in treatments:
            for record in other.records if key in other.counting else ():
                if values := record.at(key).values:
                    ways.setdefault(_counting(other, record, key), []).append(
                        (other.name, _id(record), *values)
                    )
        for counting, rows in ways.items():
            days = (round(day * counting.interval, 6) for day in range(1, max(4, *map(len, rows)) - 1))
            note = {"kind": kind_in(key), "origin": counting.origin}
            yield Sheet(
                _series_title(key, counting.origin), [("Treatment", "ID", *days), *rows], 2, note=note
            )


def _series_title(key: str, origin: str) -> str:
    """Name a sheet of counts in 31 letters, with its start wherever that might be guessed wrongly."""
    if kind_in(key):
        return (
            f"Prey - {kind_in(key)}" if origin == "birth" else f"Prey - {kind_in(key)[:16].rstrip()} (adult)"
        )
    return "Prey" if (key, origin) == ("prey", "birth") else f"{_SERIES[key]} (from {origin})"


def _counting(treatment: Treatment, record: Record, kind: str) -> Counting:
    counting = treatment.counting[kind]
    if treatment.design == "lives" or not treatment.follows_to_death(record):
        return counting
    return replace(counting, origin="birth" if treatment.design == "ages" else "emergence")


def _dose_sheets(doses: Sequence[DoseRow]) -> Iterator[Sheet]:
    for unit in dict.fromkeys(row.unit for row in doses):
        rows = ((row.treatment or UNNAMED, *row.numbers.values) for row in doses if row.unit == unit)
        yield Sheet(UNNAMED, [("Treatment", f"Dose ({unit})" if unit else "Dose", "N", "Dead"), *rows], 1)


def _mean_sheets(treatments: Sequence[Treatment]) -> Iterator[Sheet]:
    for field, title, time, first in (
        ("prey_by_age", "Prey by age", "Age", 0),
        ("lone_male_prey", "Males alone", "Day", 1),
    ):
        rows = [
            (treatment.name, day, value)
            for treatment in treatments
            for day, value in enumerate(getattr(treatment, field).values, first)
            if value is not None
        ]
        if rows:
            yield Sheet(title, [("Treatment", time, "Prey"), *rows], 1)
