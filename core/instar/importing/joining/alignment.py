"""Settle where a treatment's counts start, at birth or at emergence, and bring them all to that start."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from instar.cohort import Counting, Origin
from instar.importing.grids.grid import Where
from instar.importing.layouts.body import is_dated
from instar.importing.layouts.parts import Counts
from instar.importing.reading.asking import Asker
from instar.problems import refusal
from instar.records.model import NAMES, UNUSABLE, Cells, Record, Value, ages
from instar.vocabulary.numbers import COVERED


class Series(NamedTuple):
    record: Record
    counts: Counts
    born: float | None = None
    apop: Value = None


def align(kind: str, series: Sequence[Series], asker: Asker) -> tuple[Counting, list[Cells]]:
    first = next(one.counts for one in series if one.counts.cells.values)
    if any(abs(one.counts.interval - first.interval) > 1e-9 for one in series if one.counts.cells.values):
        cause = f"{NAMES[kind]} were counted at different intervals within one treatment."
        raise refusal(cause, "Give them all as daily counts.", sheet=first.cells.sheet)
    # Where lives are on a calendar of day numbers, counts that start late are on it too.
    on_calendar = [one.born for one in series if one.born and not is_dated(one.born) and one.born > 20]
    if (
        on_calendar
        and first.first_date is None
        and not first.origin
        and not any(any(one.counts.cells.values[: int(min(on_calendar)) - 1]) for one in series)
    ):
        series = [one._replace(counts=replace(one.counts, first_date=1.0)) for one in series]
        first = replace(first, first_date=1.0)
    if first.first_date is not None:
        # From birth, so that a count stays on its date when a stage's days are mended.
        return Counting("birth", first.interval), [_undated(one) for one in series]
    origin = first.origin or _origin(kind, series, asker)
    if origin == "laying" and not any(isinstance(one.apop, float) for one in series):
        origin = _without_waits(kind, series, asker, ("death", "emergence"))
    elif origin == "emergence" and kind != "prey" and not first.origin and _start_with_eggs(series):
        origin = _without_waits(kind, series, asker, ("emergence", "death"))
    if origin == "death":
        return Counting("emergence", first.interval), [_up_to_death(one) for one in series]
    if origin == "laying":
        return Counting("emergence", first.interval), [_after_the_wait(one) for one in series]
    return Counting("birth" if origin == "birth" else "emergence", first.interval), [
        one.counts.cells for one in series
    ]


def _origin(kind: str, series: Sequence[Series], asker: Asker) -> str:
    origin, doubtful = _likelier_origin(kind, series)
    first = next(one.counts.cells for one in series if one.counts.cells.values)
    waits = [
        (one.apop, one.counts.cells.values[0])
        for one in series
        if isinstance(one.apop, float) and one.apop > 1 and one.counts.cells.values
    ]
    laid_at_once = kind != "prey" and len(waits) > 0 and all(count for _, count in waits)
    if not any(ages(one.record)[0] for one in series if one.counts.cells.values):
        origin, doubtful = "emergence", False  # with no immature days, the two are one
    if not doubtful and not laid_at_once:
        return origin
    answers = {"laying": "On the day of her first egg"} if laid_at_once else {}
    answers |= {"emergence": "At adult emergence"} | ({"birth": "At birth"} if doubtful else {})
    cause = f"Nothing says on which day the counts of {NAMES[kind].lower()} begin."
    return asker.ask(
        f"start of {kind}", cause, answers, Where(first.sheet, tuple(filter(None, first.addresses[:1])))
    )


def _adult_steps(one: Series) -> int:
    emergence, death = ages(one.record)
    return round((death - emergence) / one.counts.interval)


def _start_with_eggs(series: Sequence[Series]) -> bool:
    """Every female lays on the first day, and most series are shorter than her adult life."""
    laying = [one for one in series if any(one.counts.cells.values) and one.apop is None]
    short = sum(len(one.counts.cells.values) < _adult_steps(one) for one in laying)
    return (
        len(laying) > 4
        and all(isinstance(first := one.counts.cells.values[0], float) and first for one in laying)
        and 2 * short > len(laying)
    )


def _without_waits(kind: str, series: Sequence[Series], asker: Asker, order: tuple[str, str]) -> str:
    labels = {
        "emergence": "Day 1 is her first adult day",
        "death": "Day 1 is her first egg's, and her last count is on her last day",
    }
    first = next(one.counts.cells for one in series if one.counts.cells.values)
    cause = (
        "The counts seem to start at each female's first egg, and no column gives the adult days before "
        "it (APOP)."
    )
    return asker.ask(
        f"first day of {kind}",
        cause,
        {key: labels[key] for key in order},
        Where(first.sheet, tuple(filter(None, first.addresses[:1]))),
    )


def _up_to_death(one: Series) -> Cells:
    cells = one.counts.cells
    return shifted(cells, max(_adult_steps(one) - len(cells.values), 0), 0.0) if any(cells.values) else cells


def _likelier_origin(kind: str, series: Sequence[Series]) -> tuple[Origin, bool]:
    """The start under which fewer individuals lay or eat when they cannot; and whether both fit."""
    too_late = too_early = ends_with_adult = ends_with_life = adults = 0
    for record, counts, *_ in series:
        (emergence, death), values = ages(record), counts.cells.values
        positive = [index for index, value in enumerate(values) if isinstance(value, float) and value > 0]
        if not positive or not death:
            continue
        last = positive[-1]
        while last and values[last - 1] == COVERED:
            last -= 1
        adults += 1
        too_late += last * counts.interval >= death - emergence
        too_early += (positive[0] + 1) * counts.interval <= emergence or last * counts.interval >= death
        ends_with_adult += abs(len(values) * counts.interval - (death - emergence)) < 1
        ends_with_life += abs(len(values) * counts.interval - death) < 1
    if kind == "prey":
        return ("emergence" if adults and not too_late and ends_with_adult > adults / 2 else "birth"), False
    if too_early or too_late or not adults:
        return ("birth" if too_early < too_late and too_early <= adults / 4 else "emergence"), False
    return ("birth", False) if ends_with_life > adults / 2 else ("emergence", ends_with_adult <= adults / 2)


def shifted(cells: Cells, steps: int, filler: Value) -> Cells:
    return replace(cells, values=(filler,) * steps + cells.values, addresses=("",) * steps + cells.addresses)


def _faulted(cells: Cells, reason: str, position: int = 0) -> Cells:
    return Cells((UNUSABLE + reason,), cells.sheet, (cells.address(position),))


def _after_the_wait(one: Series) -> Cells:
    cells = one.counts.cells
    if not any(cells.values):
        return cells
    if not isinstance(one.apop, float):
        return _faulted(
            cells, "These counts start at the first egg, so they need the adult days before it (APOP)"
        )
    return shifted(cells, round(one.apop / one.counts.interval), 0.0)


def _undated(one: Series) -> Cells:
    record, counts, born, _ = one
    cells = counts.cells
    if not cells.values or not any(record.days.values):
        return cells
    first = next((position for position, value in enumerate(cells.values) if value and value != COVERED), 0)
    if born is None or counts.first_date is None or is_dated(born) != is_dated(counts.first_date):
        return _faulted(cells, "These counts are dated, but the individual has no date of birth", first)
    shift = round((counts.first_date - born) / counts.interval)
    if abs(shift) > 20_000:
        return _faulted(cells, "These counts are dated years from the individual's life", first)
    if shift >= 0:
        return shifted(cells, shift, 0.0 if counts.sparse else None)
    if cells.values[first] and first < -shift:
        return _faulted(cells, "This count is dated before the individual's birth", first)
    return replace(cells, values=cells.values[-shift:], addresses=cells.addresses[-shift:])
