"""A row for each count of a group: the numbers alive by stage, the eggs of all, and perhaps the dead."""

from collections.abc import Iterator
from dataclasses import replace

from instar.cohort import FEMALE, MALE
from instar.importing.layouts.body import Body, is_dated
from instar.importing.layouts.parts import Fact, Life, Part
from instar.importing.layouts.rows import rows_of, start_of
from instar.importing.reading.description import Column
from instar.records.model import AGE, EGGS, dead_column
from instar.vocabulary.stages import in_life_order


def read(body: Body) -> Iterator[Part]:
    table, day = body.table, body.table.having("day")[0]
    columns = table.having("alive", "dead", "eggs")
    stages = tuple(
        in_life_order(
            list(
                dict.fromkeys(one.stage for one in table.having("alive") if _name(one) not in (FEMALE, MALE))
            )
        )
    )
    if any(_name(one) == FEMALE != one.stage for one in table.having("alive")):
        body.report(
            "note",
            table.header,
            table.span.start,
            "No sexes were given, so all adults are taken to be female.",
        )
    first: dict[tuple[str, str], float] = {}
    for row in rows_of(body):
        time = body.time(row.number, day)
        start = first.setdefault((row.treatment, row.record.cage), time if is_dated(time) else 0.0)
        facts = {AGE: body.fact(row.number, day, round(time - start, 6))}
        for column in columns:
            fact = body.fact(row.number, column, body.amount(row.number, column))
            facts[_name(column)] = _added(facts.get(_name(column)), fact)
        yield Part(
            row.treatment, replace(row.record, fate=""), Life(facts, whole=start_of(body, row.number)), stages
        )


def _name(column: Column) -> str:
    stage = FEMALE if column.stage in ("", "Adult") else column.stage
    return EGGS if column.role == "eggs" else dead_column(stage) if column.role == "dead" else stage


def _added(earlier: Fact | None, fact: Fact) -> Fact:
    """Several columns may hold one stage."""
    if earlier is None or earlier.value is None or isinstance(fact.value, str):
        return fact
    return (
        earlier._replace(value=earlier.value + (fact.value or 0))
        if isinstance(earlier.value, float)
        else earlier
    )
