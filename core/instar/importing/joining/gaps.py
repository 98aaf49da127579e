"""Lives with something missing: a date between two others, or every number."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import replace

from instar.importing.grids.grid import Where
from instar.importing.layouts.parts import Part
from instar.importing.reading.asking import Asker
from instar.records.model import Record
from instar.vocabulary.stages import stage_of


def without_unseen_moults(
    parts: Sequence[Part], order: Sequence[str], has_adults: bool, asker: Asker
) -> list[Part]:
    """With a date missing, the days of two stages cannot be told apart."""
    skipped = [_skipped(part, order) for part in parts]
    have = Counter(stage for part in parts for stage in part.life.began)
    lack = Counter(stage for own in skipped for stage in own)
    gaps = {
        row: missing[0]
        for row, own in enumerate(skipped)
        if (
            missing := [
                stage for stage in own if have[stage] > 4 * lack[stage] or _is_passed_by(stage, parts[row])
            ]
        )
    }
    if not gaps:
        return list(parts)
    first = next(iter(gaps))
    cause = (
        f"Some lives go on without a date for a stage, as ID {parts[first].record.id} does for {gaps[first]}."
    )
    answers = {"before": "Count those days in the stage before", "exclude": "Leave those individuals out"}
    # Where adults were followed, leaving them out would bias survival. Where not, durations are all there is.
    answers = answers if has_adults else dict(reversed(answers.items()))
    if asker.ask("missing dates", cause, answers, _ids_of([parts[row].record for row in gaps])) == "before":
        return list(parts)
    return _excluding(parts, gaps)


def without_late_entrants(parts: Sequence[Part], order: Sequence[str], asker: Asker) -> list[Part]:
    """Those first dated in a later stage than the others, as when larvae are brought in from the field."""
    dated = [row for row, part in enumerate(parts) if _dated(part) and not part.other_batch]
    late = [
        row
        for row in dated
        if order[0] not in (*_dated(parts[row]), *parts[row].life.spent, *parts[row].life.died)
        and not parts[row].record.excluded
    ]
    if not 0 < len(late) < len(dated):
        return list(parts)
    cause = f"Some lives, such as that of ID {parts[late[0]].record.id}, have no date for {order[0]}."
    answers = {"exclude": "They were first seen later: leave them out", "skipped": "They had no such stage"}
    answers = answers if 2 * len(late) <= len(dated) else dict(reversed(answers.items()))
    if asker.ask("late entrants", cause, answers, _ids_of([parts[row].record for row in late])) == "skipped":
        return list(parts)
    return _excluding(parts, set(late))


def _dated(part: Part) -> list[str]:
    return [stage for stage, fact in part.life.began.items() if fact.value is not None]


def _excluding(parts: Sequence[Part], rows: Container[int]) -> list[Part]:
    return [
        replace(part, record=replace(part.record, excluded=True)) if row in rows else part
        for row, part in enumerate(parts)
    ]


def _skipped(part: Part, order: Sequence[str]) -> list[str]:
    seen = [order.index(stage) for stage in _dated(part)]
    between = order[min(seen, default=0) : max(seen, default=0)]
    return [stage for stage in between if stage not in part.life.began and stage not in part.life.spent]


def _is_passed_by(name: str, part: Part) -> bool:
    """An extra instar is for some only, but nobody reaches the fourth without the third."""
    stage = stage_of(name)
    later = (other for other in map(stage_of, part.life.began) if other)
    return bool(stage and stage.number and any(other.number > stage.number for other in later))


def died_unrecorded(records: Sequence[Record], asker: Asker) -> bool:
    """Of rows that name an individual and give no days."""
    cause = f"No days are given in some rows, such as that of ID {records[0].id}."
    answers = {
        "omit": "They are no part of the cohort: leave them out",
        "died": "They died young: count one day in the first stage",
    }
    return asker.ask("rows without days", cause, answers, _ids_of(records)) == "died"


def _ids_of(records: Sequence[Record]) -> Where:
    sheet = records[0].sheet
    return Where(
        sheet, tuple(one.addresses["id"] for one in records if one.sheet == sheet and "id" in one.addresses)
    )
