"""A row for each individual, with the dates or ages at which it hatched, moulted, emerged and died."""

from itertools import pairwise
from statistics import median

from instar.cohort import ADULT
from instar.importing.grids.notation import is_day
from instar.importing.proposing import evidence
from instar.importing.proposing.candidates.day_counts import give_beside_lives
from instar.importing.proposing.fields import Field
from instar.importing.proposing.proposal import Proposal, first_of, names_of
from instar.importing.reading.asking import Settled
from instar.vocabulary import words as w
from instar.vocabulary.events import Event, event_of, is_timed, stage_names
from instar.vocabulary.headings import unit_in

_ROWS = 300  # enough to put events in order
_MOST_ASKED = 2  # of the unknown events after the last known one
_OF_STAGES = ("hatch", "stage", "moult", "adult", "eclosion")
_Moments = dict[Field, list[float | None]]


def propose(proposal: Proposal) -> bool:
    headed = [
        one
        for one in proposal.free()
        if one.label and one.meaning not in ("id", "measure") and not is_day(one.caption)
    ]
    dated = [one for one in headed if one.kind == "date" and not one.is_day]
    timed = [
        one for one in headed if one.kind == "number" and is_timed(one.label) and not evidence.is_a_flag(one)
    ]
    fields = dated if len(dated) + len(proposal.having("start", "death")) > 1 else timed
    unreached = [
        one
        for one in headed
        if fields is dated and one.kind == "empty" and one.meaning in ("stage", "adult", "death")
    ]
    told = {one: _told(proposal, one) for one in proposal.having("start")}
    events = _in_order(proposal, {one: event_of(one.label) for one in (*fields, *unreached)} | told)
    ends = [one for one, event in events.items() if event.kind == "death"]
    spans = [one for one in proposal.free("longevity", "lifespan") if one.kind == "number"]
    if spans and not any(event.kind in _OF_STAGES for event in events.values()):
        return False  # the days are given, and say more than these dates
    last_day = [one for one, event in events.items() if event.kind == "end"][-1:]
    # Beside a date of death, an end that only the others have is that of their development.
    emerged = ends and last_day and evidence.excludes(last_day[0], ends[0])
    if emerged and not any(event.kind in ("adult", "eclosion") for event in events.values()):
        answers = {f"start:{ADULT}": "The adult emerged then", "lost": "It was alive when its record ended"}
        proposal.ask(last_day[0], "holds dates for those that did not die.", answers)
    elif not any(event.kind in _OF_STAGES for event in events.values()) and not proposal.having("start"):
        return _without_stages(proposal, events, ends or last_day)
    for one in ends or last_day:
        proposal.give(one, "death", unit=unit_in(one.label))
    for one in (one for one, event in events.items() if event.kind == "loss" and one.kind == "date"):
        proposal.give(one, "lost")
    life = _life(proposal, events)
    if not life:
        return False
    from_birth = fields is timed and _are_ages(proposal, life)
    names = stage_names([Event("birth"), *life.values()] if from_birth else list(life.values()), from_birth)
    for one, name in zip(life, names[from_birth:], strict=True):
        if one.index not in proposal.columns:
            proposal.give(one, "start", name, unit_in(one.label))
    proposal.first_stage = names[0] if from_birth else ""
    if from_birth and len(life) > 1 and not _rise(proposal, list(life)):
        _give_as_durations(proposal, list(life), names)
    give_beside_lives(proposal)
    return from_birth or len(proposal.having("start", "death")) > 1


def _without_stages(proposal: Proposal, events: dict[Field, Event], ends: list[Field]) -> bool:
    """A first date and a last one."""
    first = [one for one, event in events.items() if event.kind == "birth" and one.kind == "date"][:1]
    if not (ends and (first or proposal.having("birth"))):
        return False
    for one in ends:
        proposal.give(one, "death")
    for one in first:
        if w.mentions(one.label, w.BIRTH - {"start", "started", "setup"}):
            proposal.give(one, "birth")
        else:
            answers = {f"start:{ADULT}": "They were new adults", "birth": "They were newborn"}
            proposal.ask(one, "begins lives that have no immature stage.", answers)
    give_beside_lives(proposal)
    return True


def _told(proposal: Proposal, one: Field) -> Event:
    stage = proposal.columns[one.index].stage
    return Event("adult") if stage == ADULT else Event("stage", stage)


def _moments(proposal: Proposal, fields: list[Field]) -> _Moments:
    frame, found = proposal.frame, _Moments()
    for one in fields:
        cells = (
            proposal.notation.moment(frame.grid, row, one.index)
            for row in frame.rows[:: len(frame.rows) // _ROWS + 1]
        )
        found[one] = [cell if isinstance(cell, float) and cell else None for cell in cells]
    return found


def _lead(a: list[float | None], b: list[float | None]) -> list[float]:
    return [later - earlier for earlier, later in zip(a, b, strict=True) if earlier and later]


def _in_order(proposal: Proposal, events: dict[Field, Event]) -> dict[Field, Event]:
    """As the data order them; dates that were never reached stay where they stand."""
    moments = _moments(proposal, [one for one in events if one.filled])
    by_header = sorted(events, key=lambda one: one.index)
    if (
        all(one.kind == "number" for one in moments)
        and not evidence.rises(list(moments))
        and len(moments) > 1
    ):
        earliest = [one for one in moments if events[one].kind == "birth"]
        if not earliest:
            return {one: events[one] for one in by_header}
    earlier = {
        one: sum(median(_lead(other, own) or [0]) > 0 for other in moments.values())
        for one, own in moments.items()
    }
    ordered = iter(sorted(moments, key=lambda one: (earlier[one], one.index)))
    return {one: events[one] for one in (next(ordered) if own in moments else own for own in by_header)}


def _life(proposal: Proposal, events: dict[Field, Event]) -> dict[Field, Event]:
    """The events that begin stages, up to the adult."""
    starts = proposal.having("start")
    fields = [
        one
        for one in events
        if one in starts or (one.index not in proposal.columns and events[one].kind != "end")
    ]
    known = [one for one in fields if events[one].kind != "unknown"]
    trailing = fields[fields.index(known[-1]) + 1 :] if known else fields
    worth_asking = sorted(trailing, key=lambda one: -one.filled)[:_MOST_ASKED]
    life: dict[Field, Event] = {}
    for position, one in enumerate(fields):
        event, later = events[one], [other for other in fields[position + 1 :] if other in known]
        if one in starts:
            event = _told(proposal, one)
        elif event.kind == "eclosion":  # hatching in some languages, and emergence in others
            event = Event("hatch" if any(events[other].kind in _OF_STAGES for other in later) else "adult")
        elif event.kind == "unknown" and (later or one in worth_asking):
            event = _unknown(proposal, one, list(life)[-1:], later[:1])
        elif event.kind == "birth" and life:
            continue  # her own first eggs, or a second word for the start
        if event.kind in (*_OF_STAGES, "birth") and event not in life.values():
            life[one] = event
        if event.kind == "adult":
            break
    return life


def _unknown(proposal: Proposal, one: Field, before: list[Field], after: list[Field]) -> Event:
    """It may begin a stage if it keeps its place in every life, and all pass through it."""
    moments, event = _moments(proposal, [*before, one, *after]), event_of(one.label)
    waits = [wait for a, b in pairwise(moments.values()) for wait in _lead(a, b)]
    is_rare = 3 * one.filled < min((other.filled for other in (*before, *after)), default=0)
    if is_rare or sum(wait < 0 for wait in waits) > 0.1 * len(waits):
        return event
    passed = [
        bool(own) for other in after for own, later in zip(moments[one], moments[other], strict=True) if later
    ]
    likely = (
        sum(passed) > 0.9 * len(passed) and one.index < after[0].index and 0 not in waits if passed else False
    )
    answers = {"ignore": "Something else: leave it out", f"start:{event.name}": "A stage began then"}
    if not after:
        answers[f"start:{ADULT}"] = "The adult emerged then"
        answers |= {} if proposal.having("death") else {"death": "It died then"}
    answers = first_of(answers, f"start:{event.name}" if likely else "ignore")
    role = proposal.ask(one, "dates an event that Instar does not know.", answers, Settled.BY_OWNER_OR_DATA)
    return _told(proposal, one) if role == "start" else event


def _are_ages(proposal: Proposal, life: dict[Field, Event]) -> bool:
    """Or else days of a calendar, on which the first event starts the life."""
    fields, first = list(life), next(iter(life.values()))
    if first.kind == "birth" or not fields[0].positive:
        return False
    if len(fields) < 2 or first.kind != "hatch":
        return True
    rest = max(median(one.positive) for one in fields if one.positive) - median(fields[0].positive)
    if median(fields[0].positive) <= max(rest, 20):
        return True
    answers = {"calendar": "Days of a calendar: life starts there", "ages": "Days since the egg was laid"}
    cause = f"{proposal.name_of(fields[0])} is large for the days of an egg."
    return proposal.asker.ask("event numbers", cause, answers, proposal.where(fields[:1])) == "ages"


def _rise(proposal: Proposal, fields: list[Field]) -> bool:
    if not evidence.rises(fields):
        return False
    share, error = evidence.carried_over(fields)
    if share + 3 * error > 1:
        return True
    answers = {"ages": "Each counts from birth", "days": "Each counts from the event before"}
    cause = f"From when do {names_of(fields)} count?"
    return proposal.asker.ask("event ages", cause, answers, proposal.where(fields), Settled.BY_DATA) == "ages"


def _give_as_durations(proposal: Proposal, fields: list[Field], names: list[str]) -> None:
    """Each is the time that the stage before its event took."""
    for one, (name, _) in zip(fields, pairwise(names), strict=True):
        proposal.give(one, "stage", name, unit_in(one.label))
    for one in proposal.having("death") if names[-1] == ADULT else ():
        proposal.give(one, "adult", unit=unit_in(one.label))
    proposal.first_stage, proposal.completed = "", True
