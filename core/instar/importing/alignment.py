"""Settle where a treatment's counts start, at birth or at emergence, and bring them all to that start."""

from collections.abc import Sequence
from dataclasses import replace

from instar.cohort import Counting, Origin
from instar.importing.layouts.parts import Counts, Part
from instar.importing.records import Cells, Record
from instar.problems import Problem, refusal

NAMES = {"eggs": "Eggs", "hatched": "Hatched eggs", "prey": "Prey"}


def ages(record: Record) -> tuple[float, float]:
    """At emergence and at death."""
    days = [abs(value) if isinstance(value, float) else 0.0 for value in record.days.values]
    return sum(days[:-1]), sum(days)


def align(
    kind: str, series: Sequence[tuple[Part, Counts]], treatment: str
) -> tuple[Counting, list[Cells], list[Problem]]:
    first = series[0][1]
    if any(abs(counts.interval - first.interval) > 1e-9 for _, counts in series):
        raise refusal(
            f"{NAMES[kind]} were counted at different intervals within one treatment.",
            "Give them all as daily counts.",
            treatment=treatment,
        )
    if any(counts.first_date is not None for _, counts in series):
        origin: Origin = "birth" if kind == "prey" else "emergence"
        return (
            Counting(origin, first.interval),
            [_undated(life, counts, origin) for life, counts in series],
            [],
        )
    origin, doubtful = (
        ("birth" if first.origin == "birth" else "emergence", False)
        if first.origin
        else _likelier_origin(kind, series)
    )
    problems = []
    if doubtful:
        cause = (
            f"{NAMES[kind]} are taken as counted from {origin}, "
            "though they would fit the other start as well."
        )
        problems.append(
            Problem(
                "warning",
                cause,
                "If that is wrong, add '(from birth)' or '(from emergence)' to the sheet's name.",
                first.cells.sheet,
                treatment=treatment,
            )
        )
    return Counting(origin, first.interval), [counts.cells for _, counts in series], problems


def _likelier_origin(kind: str, series: Sequence[tuple[Part, Counts]]) -> tuple[Origin, bool]:
    """The start under which fewer individuals lay or eat when they cannot; and whether both fit."""
    too_late = too_early = ends_with_adult = ends_with_life = adults = 0
    for life, counts in series:
        emergence, death = ages(life.record)
        positive = [
            index for index, value in enumerate(counts.cells.values) if isinstance(value, float) and value > 0
        ]
        if not positive or not death:
            continue
        adults += 1
        too_late += positive[-1] * counts.interval >= death - emergence
        too_early += (positive[0] + 1) * counts.interval <= emergence or positive[
            -1
        ] * counts.interval >= death
        length = len(counts.cells.values) * counts.interval
        ends_with_adult += abs(length - (death - emergence)) < 1
        ends_with_life += abs(length - death) < 1
    if kind == "prey":
        return ("emergence" if adults and not too_late and ends_with_adult > adults / 2 else "birth"), False
    if too_early or too_late or not adults:
        return ("birth" if too_early < too_late and too_early <= adults / 4 else "emergence"), False
    return ("birth", False) if ends_with_life > adults / 2 else ("emergence", ends_with_adult <= adults / 2)


def _undated(life: Part, counts: Counts, origin: Origin) -> Cells:
    cells = counts.cells
    if not cells.values or not life.record.days.values:
        return cells
    if life.born is None or counts.first_date is None:
        raise refusal(
            f"The counts are dated, but the life history of ID {life.record.id} has no dates.",
            "Add a 'Date of birth' column to the life histories, or number the days.",
            sheet=cells.sheet,
        )
    start = life.born + (ages(life.record)[0] if origin == "emergence" else 0)
    shift = round((counts.first_date - start) / counts.interval)
    if abs(shift) > 20_000:
        raise refusal(
            f"The counts of ID {life.record.id} are dated years from its life.",
            "Correct the dates.",
            sheet=cells.sheet,
        )
    if shift >= 0:
        return replace(
            cells,
            values=(0.0 if counts.sparse else None,) * shift + cells.values,
            addresses=("",) * shift + cells.addresses,
        )
    for value, address in zip(cells.values[:-shift], cells.addresses, strict=False):
        if value:
            raise refusal(
                f"This count is dated before the {origin} of ID {life.record.id}.",
                "Correct the date or the count.",
                sheet=cells.sheet,
                cell=address,
            )
    return replace(cells, values=cells.values[-shift:], addresses=cells.addresses[-shift:])
