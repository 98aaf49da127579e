"""Which experiment the tables are of, and the lives that have to be inferred for it."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from instar.cohort import ADULT, Counting, Design, Start
from instar.importing.grids.grid import Where
from instar.importing.layouts.body import Body, is_dated
from instar.importing.layouts.parts import Fact, Part
from instar.importing.reading.description import STARTS
from instar.problems import refusal
from instar.records.model import Cells, Record, Treatment, ages, census_columns, id_key


def _where(body: Body) -> Where:
    return Where(
        body.grid.name,
        (body.grid.area(range(max(body.table.header, 0), body.table.first + 1), body.table.span),),
    )


def are_another_batch(adults: Body, own: Sequence[Part], immatures: Sequence[Part]) -> bool:
    """Whether a table of adults holds other individuals than the table of immatures does."""
    known = {(part.treatment, id_key(part.record.id)): part for part in immatures}
    known |= {("", key): part for (_, key), part in known.items()}
    shared = [
        (part, other)
        for part in own
        if (
            other := known.get((part.treatment, id_key(part.record.id)))
            or known.get(("", id_key(part.record.id)))
        )
    ]
    if adults.grid.is_own or not shared or not adults.table.having("id"):
        return True

    def could_be(part: Part, other: Part) -> bool:
        last = (
            other.life.spent.get(other.stages[-1]) or other.life.began.get(other.stages[-1])
            if other.stages
            else None
        )
        return bool(last and last.value) and len({part.record.sex, other.record.sex} - {""}) < 2

    answers = {"same": "They are the same individuals", "separate": "The adults are another batch"}
    alive = [
        (part, other)
        for part, other in shared
        if any(fact.value for fact in (*part.life.spent.values(), *part.life.whole.values()))
    ]
    if sum(could_be(*pair) for pair in alive) < 0.9 * len(alive):
        answers = dict(reversed(answers.items()))
    return (
        adults.asker.ask(
            "adults", "The adults have IDs that the immatures have too.", answers, _where(adults)
        )
        == "separate"
    )


def design_without_stages(bodies: Sequence[Body]) -> Design:
    columns = [column for body in bodies for column in body.table.columns]
    origins = {body.table.origin for body in bodies} - {""}
    if any(one.role in ("adult", "apop", *STARTS) or (one.stage and one.role != "alive") for one in columns):
        return "adults"
    if any(one.role in ("lifespan", "birth", "death") for one in columns):
        return "ages"
    if origins:
        return "ages" if origins == {"birth"} else "adults"
    answers = {"emergence": "From emergence: they are adults", "birth": "From birth: they are whole lives"}
    if any(one.role == "alive" and not one.stage for one in columns):
        answers = dict(reversed(answers.items()))
    cause = "There are no immature stages. From when do the days count?"
    return (
        "ages" if bodies[0].asker.ask("age zero", cause, answers, _where(bodies[0])) == "birth" else "adults"
    )


def start_of(parts: Sequence[Part]) -> Start:
    values: dict[str, float] = {}
    for name in STARTS:
        facts = [fact for part in parts if (fact := part.life.whole.get(name)) and fact.value is not None]
        days = [fact.value for fact in facts if isinstance(fact.value, float)]
        if name == "preadult" and len(set(days)) > 1 and len(days) == len(facts):
            hers = [
                part.life.whole[name].value
                for part in parts
                if part.record.sex == "F" and name in part.life.whole
            ]
            values[name] = round(fmean([one for one in hers if isinstance(one, float)] or days), 6)
            continue
        for fact in facts:
            if not isinstance(fact.value, float) or fact.value != facts[0].value:
                raise refusal(
                    "This must be one number for the whole treatment.",
                    "Correct it.",
                    sheet=fact.sheet,
                    cell=fact.cell,
                )
            values[name] = fact.value / 100 if name != "preadult" and fact.value > 1 else fact.value
    return Start(**values)


def lived_as_counted(parts: Sequence[Part], body: Body) -> tuple[list[Part], bool]:
    """With nothing but counts, each lived as long as she was counted. And whether that is when she died."""
    runs = [
        part.counts["eggs"] for part in parts if "eggs" in part.counts and part.counts["eggs"].cells.values
    ]
    longest = max((len(run.cells.values) for run in runs), default=0)
    ends_known = not any(run.sparse for run in runs) or any(run.to_the_end for run in runs)
    to_the_end, said = sum(len(run.cells.values) == longest for run in runs), "death"
    if ends_known and to_the_end >= max(3, 0.5 * len(runs)):
        answers = {
            "unknown": "The days of death are not known",
            "alive": "Those were still alive; the others died after their last count",
            "death": "Each died after her last count",
        }
        cause = f"The counts of {to_the_end} of {len(runs)} end on the same day, and no life spans are given."
        said = body.asker.ask("end of the counts", cause, answers, _where(body))
        ends_known = said != "unknown"
    lives = []
    for part in parts:
        if (counts := part.counts.get("eggs")) and (cells := counts.cells).values:
            first = (
                next(position for position, value in enumerate(cells.values) if value is not None)
                if counts.first_date
                else 0
            )
            days = Fact(
                (len(cells.values) - first) * counts.interval,
                cells.sheet,
                cells.address(len(cells.values) - 1),
            )
            born = (
                {"birth": days._replace(value=counts.first_date + first * counts.interval)}
                if counts.first_date
                else {}
            )
            fate = "alive at the end" if said == "alive" and len(cells.values) == longest else ""
            part = replace(
                part,
                record=replace(part.record, sex=part.record.sex or "F", fate=part.record.fate or fate),
                life=replace(part.life, spent={ADULT: days}, whole=born | part.life.whole),
            )
        lives.append(part)
    return lives, ends_known


def lengthened(record: Record, counting: Counting) -> Record:
    """One whose end is not known was seen for as long as her eggs were counted."""
    *young, adult = record.days.values
    seen = len(record.eggs.values) * counting.interval - ages(record)[0] * (counting.origin == "birth")
    if isinstance(adult, str) or seen <= (adult or 0):
        return record
    return replace(record, days=replace(record.days, values=(*young, seen)))


def with_births(parts: Sequence[Part]) -> list[Part]:
    """Birth is the date of death less the life span. If all agree on it, it is the others' too."""

    def born(part: Part) -> Fact | None:
        span, death = (part.life.whole.get(role) for role in ("lifespan", "death"))
        if (
            span
            and death
            and isinstance(span.value, float)
            and isinstance(death.value, float)
            and is_dated(death.value)
        ):
            return death._replace(value=death.value - span.value)
        return None

    births = list(map(born, parts))
    known = [one for one in births if one]
    shared = known[0] if len({one.value for one in known}) == 1 else None
    return [
        replace(part, life=replace(part.life, whole={"birth": birth} | part.life.whole))
        if (birth := own or shared)
        else part
        for part, own in zip(parts, births, strict=True)
    ]


def group_treatment(name: str, parts: Sequence[Part], bodies: Sequence[Body]) -> Treatment:
    stages = max((part.stages for part in parts), key=len)
    counted_deaths = any(body.table.having("dead") for body in bodies)
    columns = census_columns(stages, counted_deaths)
    records = []
    for part in parts:
        facts = [part.life.spent.get(column, Fact(None, "", "")) for column in columns]
        days = Cells(
            tuple(fact.value for fact in facts), part.record.sheet, tuple(fact.cell for fact in facts)
        )
        records.append(replace(part.record, days=days))
    return Treatment(
        name=name,
        stages=stages,
        records=tuple(records),
        design="groups",
        counted_deaths=counted_deaths,
        from_birth=bool(stages) or design_without_stages(bodies) == "ages",
        start=start_of(parts),
    )
