"""A row for each individual and day: its stage, its counts, or both. Days with no count may be absent."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from instar.importing.layouts.body import Body
from instar.importing.layouts.observations import Check, lives_seen
from instar.importing.layouts.parts import Counts, Life, Part
from instar.importing.layouts.rows import Row, as_one, rows_of, start_of
from instar.importing.layouts.series import Clock, Entries, counts_by, gaps_are_covered, laid_out, stretches
from instar.importing.reading.description import COUNTS, ROLES, Column
from instar.records.model import UNUSABLE, id_key, series_in
from instar.vocabulary import words
from instar.vocabulary.headings import attack_in, counted_in
from instar.vocabulary.numbers import is_nothing

KINDS = {role: ROLES[role] for role in COUNTS} | {"none": ROLES["ignore"]}
_Log = list[tuple[float, Row]]  # one individual's rows, by time


def read(body: Body) -> Iterator[Part]:
    day = body.table.having("day")[0]
    by_individual: dict[tuple[str, str], _Log] = defaultdict(list)
    for row in rows_of(body):
        if all(
            is_nothing(body.text(row.number, one))
            for one in body.table.having("day", "count", "state", *COUNTS)
        ):
            continue
        by_individual[row.treatment, id_key(row.record.id)].append((body.time(row.number, day), row))
    logs = [sorted(log, key=lambda entry: entry[0]) for log in by_individual.values()]
    if not logs:
        return
    states = body.table.having("state")
    counts, rows = _counts(body, logs, day), [as_one(body, [row for _, row in log]) for log in logs]
    if states:
        parts = lives_seen(
            body, rows, [[Check(time, row.number, states[0]) for time, row in log] for log in logs]
        )
    else:
        parts = [Part(row.treatment, row.record, Life(whole=start_of(body, row.number))) for row in rows]
    for part, own in zip(parts, counts, strict=True):
        yield replace(part, counts=own)


def _counts(body: Body, logs: Sequence[_Log], day: Column) -> list[dict[str, Counts]]:
    later = 7.0 if day.unit == "weeks" and min(log[0][0] for log in logs) == 0 else 0.0  # week 0 is the first
    clock = Clock.of((time + later for log in logs for time, _ in log), words.mentions(day.header, words.AGE))
    entries = [_entries(body, log, clock, day, later) for log in logs]
    found: list[dict[str, Counts]] = [{} for _ in logs]
    for kind in dict.fromkeys(kind for own in entries for kind in own):
        series = [own.get(kind, {}) for own in entries]
        # Where zeros are written down, a day without a row had no check. Elsewhere it had no count.
        checked = any(value == 0 for own in series for value, _ in own.values())
        everyone = stretches({position for own in series for position in own}, clock.stride)
        since = [
            stretches(own, clock.stride) if checked else {end: everyone[end] for end in own} for own in series
        ]
        if (
            not checked
            and len({end - first for end, first in list(everyone.items())[1:]}) > 1
            and day.unit != "weeks"
        ) or body.table.layout == "births":
            since = [{} for _ in series]
        lengths = [1, *(end - first + 1 for own in since for end, first in list(own.items())[1:])]
        skipping = body.grid.at(body.table.header, day.index)
        covered = day.unit == "weeks" or gaps_are_covered(body, series_in(kind), lengths, skipping)
        for counts, own, first in zip(found, series, since, strict=True):
            cells = laid_out(own, body.grid.name, 0.0, first if covered else None)
            counts[kind] = replace(counts_by(body, clock, cells, sparse=True), to_the_end=checked)
            if body.table.having("state"):  # its counts keep the same clock as its stages
                counts[kind] = replace(counts[kind], first_date=clock.start)
    return found


def _entries(body: Body, log: _Log, clock: Clock, day: Column, later: float) -> dict[str, Entries]:
    found: dict[str, Entries] = defaultdict(dict)
    columns, kinds = body.table.having(*COUNTS, "count"), body.table.having("kind")
    for time, row in log:
        position = clock.position(time + later, body.grid.name, body.grid.address(row.number, day.index))
        in_this_row = set[str]()
        if body.table.layout == "births":
            before = found["eggs"].get(position, (0.0, ""))[0]
            found["eggs"][position] = (
                1.0 + (before if isinstance(before, float) else 0.0),
                body.grid.address(row.number, day.index),
            )
        for column in columns:
            kind = _kind(body, row.number, kinds[0]) if column.role == "count" else column.series
            if series_in(kind) not in COUNTS:
                continue
            value, cell = body.amount(row.number, column), body.grid.address(row.number, column.index)
            earlier, place = found[kind].get(position, (None, ""))
            if earlier is not None and value is not None:
                answers = {"add": "Add their counts up", "error": "It is a slip: mark it for mending"}
                cause, where = (
                    f"ID {row.record.id} has more than one row for the same day.",
                    body.grid.at(row.number, day.index),
                )
                adds = (
                    kind in in_this_row or body.asker.ask("rows of one day", cause, answers, where) == "add"
                )
                both = adds and isinstance(earlier, float) and isinstance(value, float)
                value = earlier + value if both else f"{UNUSABLE}This day has a count already, in {place}"  # type: ignore[operator]
            if value is not None or earlier is None:
                found[kind][position] = value, cell
            in_this_row |= {kind} if value is not None else set()
    return found


def _kind(body: Body, row: int, column: Column) -> str:
    text = body.text(row, column)
    if known := body.asker.told_code(column.header, text) or counted_in(text):
        return f"prey:{text}" if known == "prey" and attack_in(text) else known
    answers = {kind: KINDS[kind] for kind in ("none", "eggs", "prey")}
    return body.asker.ask_code(
        column.header, text, f"Some counts are of '{text}'.", answers, body.grid.at(row, column.index)
    )
