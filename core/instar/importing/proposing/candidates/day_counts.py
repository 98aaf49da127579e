"""Counts with a column for each day: in a table of their own, or to the right of life histories."""

import re

from instar.importing.grids.grid import text_of
from instar.importing.grids.notation import day_in, days_of, is_date, is_day
from instar.importing.proposing import evidence
from instar.importing.proposing.fields import Field
from instar.importing.proposing.proposal import Proposal, first_of, names_of
from instar.importing.reading.asking import Settled
from instar.importing.reading.description import COUNTS, LIFE, ROLES
from instar.vocabulary import words
from instar.vocabulary.headings import attack_in, counted_in, meaning_of, origin_in, unit_in


def propose(proposal: Proposal) -> bool:
    frame, days = proposal.frame, _days(proposal)
    if not (days and frame.rows) or meaning_of(frame.context[0]) == "measure":
        return False
    side = [one for one in frame.fields if one.index < days[0].index]
    totals = (one.label for one in proposal.free("total"))
    kind = next(
        filter(None, map(counted_in, (*frame.context, *totals))), "eggs" * bool(proposal.free("apop"))
    )
    if (
        not side
        or _days_run_down(side, frame.grid.transposed)
        or (not kind and evidence.holds_stage_codes(side[0]))
    ):
        return False
    if not kind and not all(counted_in(f"{one.label} {one.caption}") for one in days):
        kind = ask_what_is_counted(proposal, days)
    if kind == "none":
        return False
    _give_days(proposal, days, kind, frame.names)
    for one in proposal.free("apop")[:1]:
        proposal.give(one, "apop")
    hints = (
        *(one.caption for one in days),
        days[0].label,
        *(one.label for one in side),
        *frame.names,
        *frame.titles[:1],
    )
    proposal.origin = next(filter(None, map(origin_in, hints)), "")
    return True


def give_beside_lives(proposal: Proposal) -> None:
    if days := _days(proposal):
        _give_days(proposal, days, "eggs", [])
        proposal.origin = next(filter(None, (origin_in(one.caption) for one in days)), "")
    elif not proposal.having(*COUNTS):
        _give_unheaded(proposal)


def ask_what_is_counted(proposal: Proposal, fields: list[Field]) -> str:
    answers = {kind: ROLES[kind] for kind in ("eggs", "hatched", "prey")} | {
        "none": "Something else: leave them out"
    }
    answers = first_of(answers, "eggs" if all(map(evidence.is_whole, fields)) else "none")
    if len(fields) > 5 and evidence.steps_up(fields):
        answers = {"check": "Stages, by their numbers"} | {
            kind: answers[kind] for kind in ("eggs", "prey", "none")
        }
    cause = f"Nothing says what the numbers under {names_of(fields)} are."
    where = proposal.where(fields[:50])
    kind = proposal.asker.ask(f"counts in {where.sheet}", cause, answers, where, Settled.BY_OWNER_OR_DATA)
    proposal.asker.left_out |= {where.sheet} if kind == "none" else set()
    return kind


def _days(proposal: Proposal) -> list[Field]:
    days = [
        one for one in proposal.free() if one.is_day and meaning_of(one.caption) not in ("total", "measure")
    ]
    if under_days := [
        one for one in proposal.free() if one.caption and is_day(one.caption) and counted_in(one.label)
    ]:
        return under_days  # such as laid and hatched, under each day
    # 'time_2' among dates and masses is no second day.
    in_a_run = {one.index + step for one in days for step in (-1, 1)}
    days = [
        one
        for one in days
        if one.index in in_a_run
        or (len(days) == 1 and day_in(one.heading) in (0, 1))
        or counted_in(one.label)
    ]
    return days if 2 * sum(one.may_hold_numbers for one in days) > len(days) else []


def _days_run_down(side: list[Field], transposed: bool) -> bool:
    """As its owner sees the sheet, 'Day' in the corner heads the column below it."""
    named = sum(
        isinstance(cell, str) and is_day(cell) and words.mentions(cell, words.DAY - {"d"})
        for one in side
        for cell in one.counts
    )
    corner = side[-1] if not any(one.meaning == "id" for one in side) else side[0]
    return (
        named > 1
        or (any(one.meaning == "time" and evidence.rises_down(one) for one in side) and not transposed)
        or (corner.meaning == "time" and not transposed)
        or (len(side) == 1 and not corner.meaning and all(map(is_date, corner.counts)) and corner.filled > 1)
    )


def _give_days(proposal: Proposal, days: list[Field], kind: str, titles: list[str]) -> None:
    names = {one.index: (re.sub(r"[\s_.]*\d+", "", one.label).strip(), one.caption) for one in days}
    attacks = {index: name for index, own in names.items() for name in own if attack_in(name)}
    for one in days:
        hints = (re.sub(r"\d", "", one.label), one.caption, *titles)
        unit = next(
            (unit_in(text) for text in hints if words.mentions(text, words.DAY | words.HOUR | words.WEEK)),
            "days",
        )
        role = counted_in(one.label) or counted_in(one.caption) or kind
        of_kind = attacks.get(one.index, "") if role == "prey" and len(set(attacks.values())) > 1 else ""
        proposal.give(one, role, of_kind, unit if days_of(one.heading) else "days")
    first, last = (proposal.columns[one.index] for one in (days[0], days[-1]))
    for one in proposal.free():  # counts often outrun the days that were typed above them
        after = [other for other in proposal.frame.fields if last.index < other.index <= one.index]
        if (
            after
            and all(other.heading is None for other in after)
            and one.index == last.index + len(after)
            and one.may_hold_numbers
        ):
            proposal.give(one, last.role, last.stage, last.unit)
    for one in proposal.free(""):
        leads = one.index == first.index - 1 and one is not proposal.frame.fields[0] and one.kind == "number"
        if leads and [day_in(other.heading) for other in days[:2]] == [2, 3]:
            answers = {first.role: "It is day 1", "ignore": "Leave it out"}
            proposal.ask(one, "stands before days that start at 2, so it may be day 1.", answers)


def _give_unheaded(proposal: Proposal) -> None:
    """Daily eggs under no header, or under one for them all."""
    end_of_life = max(one.index for one in proposal.having(*LIFE))
    rest = [one for one in proposal.free() if one.index > end_of_life]
    bare = [one for one in rest if one.heading is None and one.kind == "number"]
    if not bare:
        return
    labelled = [one for one in proposal.frame.fields if one.heading is not None]
    before = next(one for one in reversed(labelled) if one.index < bare[0].index)
    end = next((one.index for one in labelled if one.index > bare[0].index), bare[-1].index + 1)
    bare = [one for one in bare if one.index < end]
    if len(bare) > 2 and evidence.is_sum(bare[-1], bare[:-1]) and _is_detached(bare[-1], bare[-2]):
        bare.pop()
    role = counted_in(before.label) if before in rest else ""
    if role and before.meaning != "total" and not evidence.is_sum(before, bare):
        bare.insert(0, before)
    elif len(bare) == 1 and bare[0].filled > 1 and bare[0].index > before.index + 1:
        return
    by_index = {one.index: one for one in proposal.frame.fields}
    for index in range(bare[0].index, bare[-1].index + 1):
        proposal.give(by_index.get(index) or Field(index, "", None), role or "eggs")


def _is_detached(last: Field, before: Field) -> bool:
    """Whether a gap comes before most of its cells, as before a total at the end of ragged rows."""
    gaps = sum(
        bool(text_of(own)) and left is None for own, left in zip(last.cells, before.cells, strict=True)
    )
    return before.index + 1 < last.index or 2 * gaps >= last.filled
