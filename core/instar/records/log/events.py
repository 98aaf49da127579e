"""From an insect's checks to the times of its moults and its end. The log and the importer both use this."""

from collections.abc import Sequence
from itertools import groupby
from math import floor
from typing import Literal, NamedTuple

from instar.cohort import ADULT
from instar.records.checks import Check, RearingLog


class Event(NamedTuple):
    kind: Literal["began", "dead", "lost", "out of order"]
    stage: str  # the one that began; for the other kinds, the one that the insect was in
    position: int  # of the check that saw it
    time: int


def events_in(checks: Sequence[Check], stages: Sequence[str]) -> list[Event]:
    """A stage begins at the first check that saw it, and ends at the first that saw a later one, or a death.

    A check that names no stage says only that the insect was alive.
    """
    order, events = [*stages, ADULT], list[Event]()
    current, has_ended = 0, False
    for position, check in enumerate(checks):
        stage = check.stage or order[current]
        if check.end:
            if not has_ended:
                events.append(Event(check.end, order[current], position, check.time))
            has_ended = True
        elif has_ended or order.index(stage) < current:
            events.append(Event("out of order", order[current], position, check.time))
        elif stage != order[current] or not events:
            between = order[current + 1 : order.index(stage)]
            began = [*(unseen for unseen in between if unseen in check.passed), stage]
            events += [Event("began", name, position, check.time) for name in began]
            current = order.index(stage)
    return events


def follows_a_gap(event: Event, checks: Sequence[Check], log: RearingLog) -> bool:
    return event.position > 0 and checks[event.position].time - checks[event.position - 1].time > log.step


def dated_events(checks: Sequence[Check], stages: Sequence[str], log: RearingLog) -> list[Event]:
    """Give each event that was found after missed checks its time, by the log's rule for gaps."""
    dated: list[Event] = []
    for position, found in groupby(events_in(checks, stages), key=lambda event: event.position):
        since = checks[position - 1].time if position else checks[0].time - log.step
        steps = (checks[position].time - since) // log.step
        together = list(found)[-steps:]  # each stage needs a step of its own
        for number, event in enumerate(together, 1):
            if log.gap_rule == "found":
                step = steps - len(together) + number
            elif event.kind == "lost":
                step = 1  # nothing is known of it after it was last seen
            else:
                step = floor(number * (steps + 1) / (len(together) + 1) + 0.5)
            dated.append(event._replace(time=since + step * log.step))
    return dated
