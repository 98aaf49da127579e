"""Data in Instar's own workbook layout, and the blank template."""

from collections.abc import Iterator, Sequence

from instar.cohort import Counting
from instar.records.model import Record, Treatment
from instar.reporting.sheets import Sheet, workbook_bytes
from instar.reporting.tables.description import Datum

_SERIES = {"eggs": ("Eggs", "emergence"), "hatched": ("Hatched", "emergence"), "prey": ("Prey", "birth")}
_HOW_TO = (
    "How to fill in this workbook",
    "Individuals: one row for each individual, from birth. Rename, "
    "add or remove the stage columns between Sex and Adult.",
    "Each stage's cell is the days spent in it. "
    "Halves and thirds are fine if you checked more than once a day.",
    "For one that died young, enter the days it lived in its last stage, and leave the later stages blank.",
    "Sex is F or M, or N for one that died before it could be sexed. If all are female, delete the column.",
    "Treatment may stay blank if there is only one. IDs need differ only within a treatment.",
    "Eggs: one row for each female. Column 1 is her first adult day. Type 0 for a day without eggs.",
    "Hatched (optional): how many of each day's eggs hatched, under the day on which they were laid.",
    "Prey (optional): one row for each individual. Column 1 is its first day of life; "
    "stages that do not feed may stay blank.",
    "Add day columns as you need them. Save the file, and drop it on Instar's window.",
)


def template_bytes() -> bytes:
    sheets = [Sheet("Individuals", [("Treatment", "ID", "Sex", "Egg", "Larva", "Pupa", "Adult")], 2)]
    sheets += [Sheet(title, [("Treatment", "ID", *range(1, 121))], 2) for title, _ in _SERIES.values()]
    return workbook_bytes([*sheets, Sheet("How to", [(line,) for line in _HOW_TO], widest=120)])


def data_workbook_bytes(treatments: Sequence[Treatment], note: Sequence[str] = ()) -> bytes:
    notes = [Sheet("About", [(line,) for line in note], widest=120)] if note else []
    return workbook_bytes(
        [*_life_sheets(treatments), *_series_sheets(treatments), *_mean_sheets(treatments), *notes]
    )


def _id(record: Record) -> Datum:
    return (
        int(record.id)
        if record.id.isascii()
        and record.id.isdecimal()
        and len(record.id) < 15
        and str(int(record.id)) == record.id
        else record.id
    )


def _life_sheets(treatments: Sequence[Treatment]) -> Iterator[Sheet]:
    """Treatments share a sheet where they share their stages."""
    for stages, has_adults in dict.fromkeys((one.stages, one.has_adults) for one in treatments):
        members = [
            (one.name, record)
            for one in treatments
            if (one.stages, one.has_adults) == (stages, has_adults)
            for record in one.records
        ]
        extras: dict[str, list[Datum]] = {
            "Mate": [record.mate for _, record in members],
            "Lost": [record.fate for _, record in members],
            "Excluded": ["yes" * record.excluded for _, record in members],
        }
        extras = {name: values for name, values in extras.items() if any(values)}
        header = ("Treatment", "ID", "Sex", *stages, *["Adult"] * has_adults, *extras)
        rows = (
            (
                name,
                _id(record),
                record.sex,
                *record.days.values[: len(stages) + has_adults],
                *(values[row] for values in extras.values()),
            )
            for row, (name, record) in enumerate(members)
        )
        yield Sheet("Individuals", [header, *rows], 2)


def _series_sheets(treatments: Sequence[Treatment]) -> Iterator[Sheet]:
    for kind, (title, usual_origin) in _SERIES.items():
        ways: dict[Counting, list[tuple[Datum, ...]]] = {}
        for one in treatments:
            for record in one.records if kind in one.counting else ():
                if values := getattr(record, kind).values:
                    ways.setdefault(one.counting[kind], []).append((one.name, _id(record), *values))
        for counting, rows in ways.items():
            days = (round(day * counting.interval, 6) for day in range(1, max(4, *map(len, rows)) - 1))
            # The name states the start wherever the reader might otherwise guess the other.
            plain = counting.origin == usual_origin == "birth"
            yield Sheet(
                title if plain else f"{title} (from {counting.origin})",
                [("Treatment", "ID", *days), *rows],
                2,
            )


def _mean_sheets(treatments: Sequence[Treatment]) -> Iterator[Sheet]:
    for field, title, time, first in (
        ("prey_by_age", "Prey by age", "Age", 0),
        ("lone_male_prey", "Males alone", "Day", 1),
    ):
        rows = [
            (one.name, day, value)
            for one in treatments
            for day, value in enumerate(getattr(one, field).values, first)
            if value is not None
        ]
        if rows:
            yield Sheet(title, [("Treatment", time, "Prey"), *rows], 1)
