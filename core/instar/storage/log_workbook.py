"""The daily log as a workbook for the bench: a row for each insect, and a column for each check."""

from collections.abc import Iterator, Sequence

from instar.records.checks import DAY, Check, date_of
from instar.records.log import sheet_names as names
from instar.records.log.entering import columns_for
from instar.records.log.lives import log_of, sex_in
from instar.records.log.status import state_of
from instar.records.log.subjects import Subject, has_cages, number_alive, subjects_of
from instar.records.model import FACTOR, MEASURED, Treatment, series_in
from instar.writing.cells import Datum
from instar.writing.workbooks import Sheet, workbook_bytes

_SPARE_DAYS = 14
_HOW_TO = (
    "How to go on with this log",
    "In the sheet Log, type what you see under the date: the name of a stage, F, M, Adult, Dead or Lost.",
    "A full stop (.) says that nothing has changed. Leave the cell empty if you did not check.",
    "If a stage passed unseen between two checks, type both stages, as in L2 > L3.",
    "Type counts in the other sheets, under the same date. There, an empty cell is zero if the insect was "
    "checked. A dash (-) says that you did not count, and the next count then covers that day.",
    "Type hatched eggs under the date on which those eggs were counted.",
    "For more days, add columns with their dates, such as 2026-03-12. For more insects, add rows.",
    "To come back, open your project in Instar, and choose Log ▸ Take checks from a workbook. "
    "You can also open this file as a study of its own.",
)


def log_workbook_bytes(treatments: Sequence[Treatment]) -> bytes:
    logged = [treatment for treatment in treatments if treatment.log]
    sheets = (
        *_grids([treatment for treatment in logged if not has_cages(treatment)]),
        *_cage_sheets([treatment for treatment in logged if has_cages(treatment)]),
        _notes_sheet(logged),
        _corrections_sheet(logged),
        _settings_sheet(logged),
        Sheet(names.HOW_TO_SHEET, [(line,) for line in _HOW_TO], widest=110),
    )
    return workbook_bytes(sheets)


def _grids(treatments: Sequence[Treatment]) -> Iterator[Sheet]:
    members = [(treatment, subject) for treatment in treatments for subject in subjects_of(treatment)]
    if not members:
        return
    finest = max(map(log_of, treatments), key=lambda log: log.checks_a_day)
    days = range(
        min(subject.checks[0].time for _, subject in members) // DAY,
        max(subject.checks[-1].time for _, subject in members) // DAY + 1 + _SPARE_DAYS,
    )
    slots = [(day, number) for day in days for number in range(finest.checks_a_day)]
    dates = [finest.name_of(day * DAY + number * finest.step) for day, number in slots]

    def along(treatment: Treatment, subject: Subject) -> list[Check | None]:
        step = log_of(treatment).step
        by_slot = {(check.time // DAY, check.time % DAY // step): check for check in subject.checks}
        return [by_slot.get(slot) for slot in slots]

    records = [treatment.records[subject.row] for treatment, subject in members]
    measures = dict.fromkeys(name for record in records for name in record.measures)
    extras: dict[str, list[Datum]] = {
        **{MEASURED + name: [record.measures.get(name) for record in records] for name in measures},
        "Cage": [record.cage for record in records],
        "Counted as": [record.ending if record.checks[-1].end else "" for record in records],
        "Excluded": [names.YES if record.excluded else "" for record in records],
    }
    extras = {name: values for name, values in extras.items() if any(values) or name.startswith(MEASURED)}
    rows = [
        (treatment.name, subject.id, *own, *(check and _code(check) for check in along(treatment, subject)))
        for (treatment, subject), *own in zip(members, *extras.values(), strict=True)
    ]
    yield Sheet(names.STAGES_SHEET, [("Treatment", "ID", *extras, *dates), *rows], 2)
    kept = (key for treatment in treatments for key in log_of(treatment).series)
    found = (key for _, subject in members for check in subject.checks for key, _ in check.counts)
    for key in dict.fromkeys((*kept, *found)):
        counts = [
            (treatment.name, subject.id, key, *(_count(treatment, subject, check, key) for check in checks))
            for treatment, subject in members
            if series_in(key) == "prey" or sex_in(subject.checks) != "M"
            for checks in [along(treatment, subject)]
        ]
        yield Sheet(f"Log {key.replace(':', ' - ')}", [("Treatment", "ID", "Counted", *dates), *counts], 2)


def _code(check: Check) -> str:
    return names.THEN.join((*check.passed, state_of(check)))


def _count(treatment: Treatment, subject: Subject, check: Check | None, key: str) -> Datum:
    if check is None or (count := check.counted(key)) is not None:
        return check and count
    return names.NOT_COUNTED if key in columns_for(treatment, subject, check.time) else None


def _cage_sheets(treatments: Sequence[Treatment]) -> Iterator[Sheet]:
    columns = list(dict.fromkeys(name for treatment in treatments for name in treatment.day_columns[1:]))
    rows: list[tuple[Datum, ...]] = []
    for treatment in treatments:
        log = log_of(treatment)
        excluded = {(record.cage, record.checks[0].time) for record in treatment.records if record.excluded}
        for cage in subjects_of(treatment):
            for check in cage.checks:
                mark = names.YES if (cage.id, check.time) in excluded else ""
                counts = (
                    names.NOT_COUNTED if count is None and name in treatment.day_columns else count
                    for name, count in zip(columns, map(check.counted, columns), strict=True)
                )
                rows.append((treatment.name, cage.id, log.name_of(check.time), mark, *counts))
            last = cage.checks[-1]
            coming = range(last.time + log.step, last.time + _SPARE_DAYS * DAY, log.step)
            if number_alive(treatment, last):
                rows += [(treatment.name, cage.id, log.name_of(time)) for time in coming]
    if rows:
        yield Sheet(names.CAGES_SHEET, [(*names.CAGES_HEADER, *columns), *rows], 3)


def _notes_sheet(treatments: Sequence[Treatment]) -> Sheet:
    rows = (
        (treatment.name, subject.id, log_of(treatment).name_of(check.time), check.mate, check.remark)
        for treatment in treatments
        for subject in subjects_of(treatment)
        for check in subject.checks
        if check.mate or check.remark
    )
    return Sheet(names.NOTES_SHEET, [names.NOTES_HEADER, *rows], 2)


def correction_rows(treatments: Sequence[Treatment]) -> list[tuple[str, ...]]:
    return [
        (treatment.name, name, treatment.log.name_of(time), before, after, date_of(made).isoformat())
        for treatment in treatments
        if treatment.log
        for made, name, time, before, after in treatment.log.corrections
    ]


def _corrections_sheet(treatments: Sequence[Treatment]) -> Sheet:
    return Sheet(names.CORRECTIONS_SHEET, [names.CORRECTIONS_HEADER, *correction_rows(treatments)], 2)


def _settings_sheet(treatments: Sequence[Treatment]) -> Sheet:
    rows: list[dict[str, Datum]] = []
    for treatment in treatments:
        log = log_of(treatment)
        marks = (names.YES if is_so else "" for is_so in (log.all_female, log.prey_is_of_day_before))
        values: tuple[Datum, ...] = (
            *(treatment.name, names.design_of(treatment), log.checks_a_day, log.gap_rule),
            *(*marks, log.survivors, treatment.first_name),
        )
        rows.append(
            dict(zip(names.SETTINGS_HEADER, values, strict=True))
            | {f"{names.STAGE_COLUMN}{number}": name for number, name in enumerate(treatment.stages, 1)}
            | {f"{names.SERIES_COLUMN}{number}": key for number, key in enumerate(log.series, 1)}
            | {FACTOR + name: level for name, level in treatment.factors.items()}
        )
    header = tuple(dict.fromkeys(name for row in rows for name in row))
    return Sheet(names.SETTINGS_SHEET, [header, *(tuple(map(row.get, header)) for row in rows)], 1)
