"""Series that come in pieces: on two sheets, as two counts to add or subtract, or as running totals."""

from dataclasses import replace
from itertools import dropwhile, pairwise, zip_longest

from instar.importing.grids.grid import Where
from instar.importing.joining.alignment import shifted
from instar.importing.layouts.parts import Counts
from instar.importing.reading.asking import Asker
from instar.records.model import NAMES, UNUSABLE, Cells, Value
from instar.vocabulary.numbers import COVERED

_Entry = tuple[Value, str]


def _side_by_side(a: Counts, b: Counts) -> tuple[Counts, list[tuple[_Entry, _Entry]]]:
    """Day by day, from the earlier start. The addresses are as seen from the sheet of `a`."""
    lead = (
        round(((b.first_date or 0) - (a.first_date or 0)) / a.interval)
        if a.first_date and b.first_date
        else 0
    )
    runs = []
    for counts, steps in ((a, max(-lead, 0)), (b, max(lead, 0))):
        cells = shifted(counts.cells, steps, None)
        prefix = f"{cells.sheet}!" * (cells.sheet != a.cells.sheet)
        runs.append(
            [
                (value, cell and prefix + cell)
                for value, cell in zip(cells.values, cells.addresses, strict=True)
            ]
        )
    return replace(a, first_date=b.first_date if lead < 0 else a.first_date), list(
        zip_longest(runs[0], runs[1], fillvalue=(None, ""))
    )


def _of(counts: Counts, entries: list[_Entry]) -> Counts:
    return replace(
        counts,
        cells=Cells(
            tuple(value for value, _ in entries), counts.cells.sheet, tuple(cell for _, cell in entries)
        ),
    )


def continued(earlier: Counts, later: Counts) -> Counts | None:
    """As one series; None if both have a count for the same day."""
    if not earlier.cells.values or not later.cells.values:
        return earlier if earlier.cells.values else later
    counts, days = _side_by_side(earlier, later)
    if earlier.interval != later.interval or any(a[1] and b[1] and None not in (a[0], b[0]) for a, b in days):
        return None
    return _of(counts, [b if a[0] is None or (b[1] and b[0] is not None) else a for a, b in days])


def eaten(offered: Counts, left: Counts) -> Counts:
    def difference(given: _Entry, rest: _Entry) -> _Entry:
        if rest[0] is None or rest[0] == COVERED or isinstance(rest[0], str):
            return rest
        if given[0] is None:
            return f"{UNUSABLE}Prey is left on a day when none was offered", rest[1]
        if isinstance(given[0], str):
            return given
        return given[0] - rest[0] if rest[0] <= given[
            0
        ] else f"{UNUSABLE}More prey is left than was offered", rest[1]

    counts, days = _side_by_side(offered, left)
    entries = [difference(*day) for day in days]
    while entries and entries[-1][0] is None:
        entries.pop()
    return _of(counts, entries)


def added(hatched: Counts, unhatched: Counts) -> Counts:
    def total(a: _Entry, b: _Entry) -> _Entry:
        if isinstance(a[0], float) and isinstance(b[0], float):
            return a[0] + b[0], a[1]
        return b if a[0] is None or isinstance(b[0], str) else a

    counts, days = _side_by_side(hatched, unhatched)
    return _of(counts, [total(*day) for day in days])


def from_running_totals(kind: str, series: dict[int, Counts], asker: Asker) -> dict[int, Counts]:
    """Daily counts rise and fall. Those that never fall are probably sums so far."""
    runs = [[value for value in one.cells.values if isinstance(value, float)] for one in series.values()]
    # Zeros may fill the row after death.
    changes = [a - b for run in runs for a, b in pairwise(dropwhile(lambda value: not value, reversed(run)))]
    if sum(change > 0 for change in changes) < 10 or min(changes) < 0:
        return series
    first = next(one.cells for one in series.values() if one.cells.values)
    answers = {"totals": "They are running totals", "daily": "Each is its own day's count"}
    cause = f"{NAMES[kind]} never fall from one day to the next, as in running totals."
    if (
        asker.ask(
            f"running totals of {kind}",
            cause,
            answers,
            Where(first.sheet, tuple(filter(None, first.addresses))),
        )
        == "daily"
    ):
        return series
    return {
        row: replace(one, cells=replace(one.cells, values=_steps(one.cells.values)))
        for row, one in series.items()
    }


def _steps(totals: tuple[Value, ...]) -> tuple[Value, ...]:
    steps, so_far = [], 0.0
    for total in totals:
        steps.append(max(total - so_far, 0.0) if isinstance(total, float) else total)
        so_far = max(so_far, total) if isinstance(total, float) else so_far
    return tuple(steps)
