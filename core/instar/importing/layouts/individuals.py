"""A row for each individual: its days, dates or ages, its stage at each check, and its counts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from instar.cohort import ADULT, FEMALE, MALE
from instar.importing.layouts.body import Body
from instar.importing.layouts.day_columns import DayColumns
from instar.importing.layouts.observations import Check, lives_seen
from instar.importing.layouts.parts import Fact, Life, Part
from instar.importing.layouts.rows import Row, rows_of, start_of, with_loss
from instar.importing.reading.description import STAGED, STARTS, Column
from instar.records.model import UNUSABLE
from instar.vocabulary.stages import in_life_order


def read(body: Body) -> Iterator[Part]:
    rows, counts = rows_of(body), DayColumns(body)
    parts = _from_checks(body, rows) if body.table.having("check") else _from_columns(body, rows)
    for row, part in zip(rows, parts, strict=True):
        found = counts.read(row.number)
        yield replace(part, record=with_loss(body, row._replace(record=part.record)), counts=found)


def _from_checks(body: Body, rows: Sequence[Row]) -> list[Part]:
    columns, header = body.table.having("check"), body.table.header
    times = [body.time(header, column) for column in columns]
    for column, (before, after) in zip(columns[1:], pairwise(times), strict=True):
        if after <= before:
            raise body.refusal(
                header, column.index, "This check is not later than the one before.", "Correct it."
            )
    checks = [
        [Check(time, row.number, column) for time, column in zip(times, columns, strict=True)] for row in rows
    ]
    return lives_seen(body, rows, checks)


def _from_columns(body: Body, rows: Sequence[Row]) -> list[Part]:
    columns = [
        one
        for one in body.table.columns
        if one.role in (*STAGED, "adult", "birth", "death", "lifespan", "apop")
    ]
    lives = [_life(body, row, columns) for row in rows]
    stages = _stage_order(body, lives)
    parts = []
    for row, life in zip(rows, lives, strict=True):
        if body.table.having("end"):
            _subtract_ages(
                life,
                [
                    stage
                    for stage in (*stages, ADULT)
                    if any(one.stage == stage for one in body.table.having("end"))
                ],
            )
        if (first := body.table.first_stage) and (life.began or life.whole.keys() - STARTS):
            life.began.setdefault(first, life.whole.get("birth", Fact(0.0, body.grid.name, "")))
        sex = (
            row.record.sex
            if row.record.sex not in ("", "N")
            else _sex_by_column(body, row.number) or row.record.sex
        )
        parts.append(Part(row.treatment, replace(row.record, sex=sex), life, stages))
    return parts


def _life(body: Body, row: Row, columns: Sequence[Column]) -> Life:
    life = Life(whole=start_of(body, row.number), dead=row.dead, failed=row.failed)
    for column in columns:
        role, line = column.role, body.grid.rows[row.number]
        if line[column.index] is None and role not in ("stage", "adult"):
            continue
        fact = (body.moment if role in ("start", "end", "birth", "death") else body.days)(row.number, column)
        into = (
            life.began
            if role == "start"
            else life.died
            if role == "died"
            else life.spent
            if role in ("stage", "end", "adult")
            else life.whole
        )
        key = ADULT if role == "adult" else column.stage if role in STAGED else role
        earlier = into.get(key)
        if earlier and earlier.value and fact.value and earlier.value != fact.value:
            into[key] = fact._replace(
                value=f"{UNUSABLE}This cell and {earlier.cell} give two values for one thing"
            )
        elif not (earlier and earlier.value) and (fact.value is not None or into is life.spent):
            into[key] = fact
    parts = [body.days(row.number, column) for column in body.table.having("apop", "period")]
    if (
        body.table.having("period")
        and not (ADULT in life.spent and life.spent[ADULT].value)
        and any(one.value for one in parts)
    ):
        days = sum(one.value for one in parts if isinstance(one.value, float))
        life.spent[ADULT] = next(
            (one for one in parts if isinstance(one.value, str)), parts[-1]._replace(value=days)
        )
    for column in body.table.having("lost"):  # it may hold the date of the loss
        if "death" not in life.whole and body.is_date(row.number, column):
            life.whole["death"] = body.moment(row.number, column)
    return life


def _sex_by_column(body: Body, row: int) -> str:
    """Females and males may each have an adult column of their own."""
    filled = (one.stage for one in body.table.having("adult") if one.stage and body.amount(row, one))
    laid = any(body.amount(row, one) for one in body.table.having("period"))
    return {FEMALE: "F", MALE: "M"}.get(next(filled, FEMALE * laid), "")


def _stage_order(body: Body, lives: Sequence[Life]) -> tuple[str, ...]:
    """Events fall into the order of their dates, wherever their columns stand."""
    table = body.table
    names = list(dict.fromkeys(one.stage for one in table.having(*STAGED) if one.stage != ADULT))
    waits: dict[str, list[float]] = {one.stage: [] for one in table.having("start") if one.stage != ADULT}
    for life in lives:
        moments = {
            stage: fact.value
            for stage, fact in life.began.items()
            if isinstance(fact.value, float) and fact.value
        }
        for stage in moments.keys() & waits.keys():
            waits[stage].append(moments[stage] - min(moments.values()))
    if len(waits) == len(names) and all(waits.values()):
        names.sort(key=lambda stage: median(waits[stage]))
    return tuple(dict.fromkeys([*filter(None, [table.first_stage]), *in_life_order(names)]))


def _subtract_ages(life: Life, stages: Sequence[str]) -> None:
    """From the age at the end of each stage to the days in it. A wrong age spoils both stages beside it."""
    before = life.whole.get("birth", Fact(0.0, "", ""))
    earlier = ""
    for stage in stages:
        fact = life.spent.get(stage)
        if not fact or not fact.value:
            continue
        age, since = fact.value, before.value or 0.0
        if isinstance(age, str) or isinstance(since, str):
            life.spent[stage] = fact if isinstance(age, str) else before
        elif age < since:
            fact = fact._replace(value=f"{UNUSABLE}{age:g} is less than the age before it")
            life.spent |= dict.fromkeys({earlier, stage} - {""}, fact)
        else:
            life.spent[stage] = fact._replace(value=round(age - since, 6))
        before, earlier = fact, stage
