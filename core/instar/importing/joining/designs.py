"""What has to be worked out for groups, for adults alone, and for tables of nothing but counts."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from instar.cohort import ADULT, Counting, PreadultValues
from instar.importing.description.slots import BEFORE_ADULTS, Slot
from instar.importing.grids.notation import is_dated
from instar.importing.joining.drafts import Draft
from instar.importing.reading.entries import Entry, Fact
from instar.messages import say
from instar.problems import refusal
from instar.records.model import SEEN_AT_LAST_CHECK, Cells, Record, Treatment, ages, census_columns


def start_of(entries: Sequence[Entry]) -> PreadultValues:
    """Gather what came before adult life. Where each has its own preadult time, the females' mean counts."""
    values: dict[str, float] = {}
    for slot in BEFORE_ADULTS:
        facts = [fact for entry in entries if (fact := entry.life.fact(slot)).value is not None]
        numbers = [fact.number for fact in facts if fact.number is not None]
        if slot is Slot.PREADULT and len(set(numbers)) > 1 and len(numbers) == len(facts):
            hers = (entry.life.fact(slot).number for entry in entries if entry.record.sex == "F")
            values[slot] = round(fmean([days for days in hers if days is not None] or numbers), 6)
        elif odd := next(
            (fact for fact in facts if fact.number is None or fact.value != facts[0].value), None
        ):
            cause = say("This must be one number for the whole treatment.")
            raise refusal(cause, say("Correct it."), sheet=odd.sheet, cell=odd.cell)
        elif numbers:
            is_percentage = slot in (Slot.PREADULT_SURVIVAL, Slot.FEMALE_SHARE) and numbers[0] > 1
            values[slot] = numbers[0] / 100 if is_percentage else numbers[0]
    return PreadultValues(**values)


def lived_as_counted(entry: Entry, alive_after: int | None) -> Entry:
    """Give a female who has nothing but counts an adult life as long as her eggs were counted.

    If she has `alive_after` counts, she was still alive at the end.
    """
    counts = entry.counts.get("eggs")
    if not counts or not counts.cells.values:
        return entry
    cells, whole = counts.cells, entry.life.whole
    days = Fact(len(cells.values) * counts.interval, cells.sheet, cells.address(len(cells.values) - 1))
    if counts.first_date:
        first = next(position for position, value in enumerate(cells.values) if value is not None)
        born = entry.life.fact(Slot.BIRTH).number or counts.first_date + first * counts.interval
        days = days._replace(value=counts.first_date + len(cells.values) * counts.interval - born)
        whole = {Slot.BIRTH: days._replace(value=born)} | whole
    fate = entry.record.fate or (SEEN_AT_LAST_CHECK if len(cells.values) == alive_after else "")
    record = replace(entry.record, sex=entry.record.sex or "F", fate=fate)
    return replace(entry, record=record, life=replace(entry.life, spent={ADULT: days}, whole=whole))


def lengthened(record: Record, counting: Counting) -> Record:
    """Lengthen the adult life of a female with no known end to cover all her counts of eggs."""
    *young, adult = record.days.values
    seen = len(record.eggs.values) * counting.interval - (
        ages(record)[0] if counting.origin == "birth" else 0
    )
    if isinstance(adult, str) or seen <= (adult or 0):
        return record
    return replace(record, days=replace(record.days, values=(*young, seen)))


def with_births(entries: Sequence[Entry]) -> list[Entry]:
    """Work out dates of birth, as the date of death less the life span.

    If all of those agree, the other individuals get that date too.
    """

    def born(entry: Entry) -> Fact | None:
        span, death = entry.life.fact(Slot.LIFESPAN).number, entry.life.fact(Slot.DEATH)
        return (
            death._replace(value=death.number - span)
            if span and death.number and is_dated(death.number)
            else None
        )

    births = list(map(born, entries))
    known = {birth.value: birth for birth in births if birth}
    shared = known.popitem()[1] if len(known) == 1 else None
    return [
        replace(entry, life=replace(entry.life, whole={Slot.BIRTH: birth} | entry.life.whole))
        if (birth := fact or shared)
        else entry
        for entry, fact in zip(entries, births, strict=True)
    ]


def group_treatment(draft: Draft, from_birth: bool) -> Treatment:
    stages = draft.stages()
    counted_deaths = any(table.having(Slot.DEAD) or not table.having(Slot.ALIVE) for table in draft.tables)
    columns, records = census_columns(stages, counted_deaths), []
    for entry in draft.entries:
        facts = [entry.life.spent.get(column, Fact()) for column in columns]
        days = Cells(
            tuple(fact.value for fact in facts), entry.record.sheet, tuple(fact.cell for fact in facts)
        )
        records.append(replace(entry.record, days=days))
    return Treatment(
        name=draft.name,
        stages=stages,
        records=tuple(records),
        design="groups",
        counted_deaths=counted_deaths,
        from_birth=from_birth,
        start=start_of(draft.entries),
    )
