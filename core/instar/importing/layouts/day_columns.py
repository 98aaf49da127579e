"""Counts with a column for each day, week or range of days."""

from dataclasses import dataclass

from instar.importing.grids.grid import text_of
from instar.importing.grids.notation import day_in, days_of, is_day
from instar.importing.layouts.body import Body
from instar.importing.layouts.parts import Counts
from instar.importing.layouts.series import Clock, Entries, counts_by, gaps_are_covered, laid_out, stretches
from instar.importing.reading.description import COUNTS, Column
from instar.vocabulary import words
from instar.vocabulary.headings import UNITS


@dataclass(frozen=True)
class _Run:
    clock: Clock
    columns: dict[int, Column]  # by position in the series
    since: dict[int, int]
    absent: float | None = None


class DayColumns:
    def __init__(self, body: Body) -> None:
        self._body = body
        counts = [column for role in COUNTS for column in body.table.having(role)]
        self._runs = {
            key: self._run([one for one in counts if one.series == key])
            for key in dict.fromkeys(one.series for one in counts)
        }

    def _run(self, columns: list[Column]) -> _Run:
        body, header, kind = self._body, self._body.table.header, columns[0].role
        headed = [column for column in columns if is_day(body.grid.cell(header, column.index))]
        if not headed:
            stride = max(round(UNITS[columns[0].unit]), 1)
            positions = {(number + 1) * stride - 1: column for number, column in enumerate(columns)}
            return _Run(Clock(1, 1, False), positions, stretches(positions, stride))
        cells = body.grid.rows[header]
        later = (
            7.0 if headed[0].unit == "weeks" and day_in(cells[headed[0].index]) == 0 else 0.0
        )  # week 0 is the first
        ends = {column: body.time(header, column) + later for column in headed}
        firsts = {
            one: days[0] * UNITS[one.unit] for one in headed if len(days := days_of(cells[one.index])) > 1
        }
        ages = words.mentions(" ".join(map(text_of, cells[: headed[0].index + 1])), words.AGE)
        clock = Clock.of([*ends.values(), *firsts.values()], ages)
        positions, position = {}, -1
        for column in columns:
            cell = body.grid.address(header, column.index)
            position = (
                clock.position(ends[column], body.grid.name, cell)
                if column in ends
                else position + clock.stride
            )
            if position in positions:
                remedy = "Correct it, or say what each run of days counts."
                raise body.refusal(header, column.index, "This day comes twice in the header.", remedy)
            positions[position] = column
        weekly = headed[0].unit == "weeks"
        first_range = (
            round((ends[headed[0]] - firsts[headed[0]]) / clock.interval) + 1 if headed[0] in firsts else 0
        )
        since = stretches(positions, first_range or (7 if weekly else clock.stride))
        skipping = body.grid.among(
            (header, positions[end].index) for end, first in since.items() if first < end
        )
        lengths = [end - first + 1 for end, first in since.items()]
        if firsts or weekly or gaps_are_covered(body, kind, lengths, skipping):
            return _Run(clock, positions, since)
        return _Run(clock, positions, {}, 0.0 if max(lengths) > 1 else None)

    def read(self, row: int) -> dict[str, Counts]:
        body, found = self._body, {}
        line = body.grid.rows[row]
        for kind, run in self._runs.items():
            last = max(
                (position for position, one in run.columns.items() if line[one.index] is not None), default=-1
            )
            entries: Entries = {
                position: (body.amount(row, column), body.grid.address(row, column.index))
                for position, column in run.columns.items()
                if position <= last
            }
            if len(entries) > 1 and entries[last][0] == -1 and body.table.has_lives:
                del entries[last]  # TWOSEX-MSChart's end mark
            found[kind] = counts_by(body, run.clock, laid_out(entries, body.grid.name, run.absent, run.since))
        return found
