"""A row for each count of a group: the numbers alive by stage, the eggs of all, and perhaps the dead."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from instar.cohort import FEMALE, MALE
from instar.importing.layouts.body import Body, is_dated
from instar.importing.layouts.parts import Fact, Life, Part
from instar.importing.layouts.rows import rows_of, start_of
from instar.importing.reading.description import Column
from instar.records.model import AGE, EGGS, dead_column
from instar.vocabulary.headings import meaning_of
from instar.vocabulary.stages import in_life_order


def read(body: Body) -> Iterator[Part]:
    if body.table.having("alive"):
        yield from _counts(body)
        return
    cages: dict[tuple[str, str], list[Part]] = defaultdict(list)
    for part in _counts(body):
        cages[part.treatment, part.record.cage].append(part)
    for parts in cages.values():
        yield from _with_numbers_alive(parts)


def _with_numbers_alive(parts: list[Part]) -> Iterator[Part]:
    """Where only deaths were counted, those alive at a count are those that were found dead later."""

    def dead(part: Part, sex: str) -> float:
        fact = part.life.spent.get(dead_column(sex))
        return fact.value if fact and isinstance(fact.value, float) else 0.0

    age = parts[0].life.spent[AGE]
    if age.value:
        start = age._replace(value=0.0)
        parts = [replace(parts[0], life=replace(parts[0].life, spent={AGE: start})), *parts]
    # Deaths at age 0 show that each row gives those of the days after it.
    skipped = not any(dead(parts[0], sex) for sex in (FEMALE, MALE))
    for position, part in enumerate(parts):
        alive = {
            sex: Fact(sum((dead(later, sex) for later in parts[position + skipped :]), 0.0), age.sheet, "")
            for sex in (FEMALE, MALE)
        }
        yield replace(part, life=replace(part.life, spent=part.life.spent | alive))


def _counts(body: Body) -> Iterator[Part]:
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
    for column in table.columns:
        if column.role not in ("alive", "eggs") and meaning_of(column.header) == "lost":
            fate = "count as dead" if table.having("alive") else "are no part of the cohort"
            cause = f"Losses from a group cannot be censored, so those under '{column.header}' {fate}."
            body.report(
                "warning", table.header, column.index, cause, "To censor them, give each individual a row."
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
