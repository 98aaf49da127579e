"""From what is known of a life, in days, dates or ages, to its days in each stage."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from instar.cohort import ADULT
from instar.importing.layouts.body import is_dated
from instar.importing.layouts.parts import Fact, Life
from instar.records.model import UNUSABLE, Cells

_NOTHING = Fact(None, "", "")


@dataclass
class Days:
    facts: list[Fact]  # each immature stage, then the adult
    born: float | None = None
    ended: bool = False  # its last days end at a known death or loss
    open: int | None = None  # a stage that it began, and whose end is not known
    instant: Fact | None = None  # a death on the day when its last stage began

    @property
    def last(self) -> int | None:
        return max((position for position, fact in enumerate(self.facts) if fact.value), default=None)

    @property
    def is_adult(self) -> bool:
        return len(self.facts) - 1 in (self.last, self.open)

    def put(self, position: int, value: float) -> None:
        self.facts[position] = self.facts[position]._replace(value=value)

    def cells(self) -> Cells:
        sheet = next(filter(None, (fact.sheet for fact in self.facts)), "")
        addresses = (
            fact.cell if fact.sheet in (sheet, "") else f"{fact.sheet}!{fact.cell}" for fact in self.facts
        )
        return Cells(tuple(fact.value for fact in self.facts), sheet, tuple(addresses))


def days_of(life: Life, stages: Sequence[str]) -> Days:
    order = [*stages, ADULT]
    days = Days([life.spent.get(stage, _NOTHING) for stage in order])
    birth = life.whole.get("birth", _NOTHING).value
    days.born = birth if isinstance(birth, float) else None
    for stage, fact in life.died.items():
        if fact.value:
            position, days.ended = order.index(stage), True
            twice = days.facts[position].value and days.facts[position].value != fact.value
            reason = f"{UNUSABLE}It both completed {stage} and died in it"
            days.facts[position] = fact._replace(
                value=reason if twice else -abs(fact.value) if isinstance(fact.value, float) else fact.value
            )
    if life.began:
        _between_moments(life, order, days)
    if not life.began and (span := _lifespan(life, days)):
        _rest_of_life(span, days)
    return days


def _between_moments(life: Life, order: Sequence[str], days: Days) -> None:
    """A moment that is wrong spoils the stages on both sides of it."""
    events = [(position, life.began[stage]) for position, stage in enumerate(order) if stage in life.began]
    events += [(len(order), life.whole["death"])] if "death" in life.whole else []
    dated = any(is_dated(fact.value) for _, fact in events)
    # A zero stands for an event that never came, unless it is the age at birth.
    events = [event for number, event in enumerate(events) if event[1].value or not (number or dated)]
    faults = {
        number: fact
        if isinstance(fact.value, str)
        else fact._replace(value=f"{UNUSABLE}{fact.value:g} is no date")
        for number, (_, fact) in enumerate(events)
        if isinstance(fact.value, str) or (dated and not is_dated(fact.value))
    }
    for number, ((_, before), (_, fact)) in enumerate(pairwise(events)):
        if (
            isinstance(before.value, float)
            and isinstance(fact.value, float)
            and fact.value < before.value
            and not faults.keys() & {number, number + 1}
        ):
            reason = f"{UNUSABLE}This comes before {before.cell or 'its birth'}, which it should follow"
            faults |= dict.fromkeys((number, number + 1), fact._replace(value=reason))
    for number, (position, fact) in enumerate(events):
        if position == len(order) or days.facts[position].value:
            continue
        end = events[number + 1][1] if number + 1 < len(events) else None
        if fault := faults.get(number) or faults.get(number + 1):
            days.facts[position] = fault
        elif end and isinstance(end.value, float) and isinstance(fact.value, float):
            days.facts[position] = (fact if fact.cell else end)._replace(
                value=round(end.value - fact.value, 6)
            )
        else:
            days.facts[position], days.open = fact._replace(value=None), position
    if events and events[-1][0] == len(order):
        days.ended = True
        days.instant = (
            events[-1][1] if len(events) > 2 and events[-1][1].value == events[-2][1].value else None
        )
    if events and isinstance(first := events[0][1].value, float) and 0 not in faults and days.born is None:
        days.born = first - sum(
            fact.value for fact in days.facts[: events[0][0]] if isinstance(fact.value, float)
        )


def _lifespan(life: Life, days: Days) -> Fact | None:
    span, death = life.whole.get("lifespan"), life.whole.get("death")
    if (span and span.value) or not (death and death.value):
        return span if span and span.value else None
    if isinstance(death.value, float) and days.born is not None:
        return death._replace(value=death.value - days.born)
    return (
        death._replace(value=f"{UNUSABLE}A date of death needs a date of birth")
        if is_dated(death.value)
        else death
    )


def _rest_of_life(span: Fact, days: Days) -> None:
    """What the stages leave of the life span was spent in the next one."""
    values, days.ended = [fact.value for fact in days.facts], True
    following = 0 if days.last is None else days.last + 1
    if following == len(values):
        return
    if isinstance(span.value, str) or any(isinstance(value, str) for value in values):
        days.facts[following] = (
            span
            if isinstance(span.value, str)
            else next(one for one in days.facts if isinstance(one.value, str))
        )
        return
    rest = round(abs(span.value or 0) - sum(abs(value) for value in values if isinstance(value, float)), 6)
    if rest:
        days.facts[following] = span._replace(
            value=rest if rest > 0 else f"{UNUSABLE}This life span is shorter than its stages"
        )
