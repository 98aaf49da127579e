"""What the cells under a header are like, column by column."""

from functools import cache
from itertools import islice

from instar.importing.grid import Cell, Grid
from instar.importing.rows import is_summary
from instar.importing.values import is_date, is_nothing, parse_value


class Body:
    """The cells under a header, asked about column by column."""

    def __init__(self, grid: Grid, first: int, last: int) -> None:
        self._rows = [
            row
            for row in grid.rows[first : last + 1]
            if len(row) - row.count(None) > 1 and not is_summary(row[:6])
        ]
        self.cells = cache(self._cells)
        self.numbers = cache(self._numbers)

    def _cells(self, column: int) -> list[Cell]:
        return [row[column] for row in self._rows if row[column] is not None]

    def _numbers(self, column: int) -> list[float | None]:
        values = (
            parse_value(cell, ".") if isinstance(cell := row[column], str) else cell for row in self._rows
        )
        return [abs(value) if isinstance(value, float) else None for value in values]

    def _written(self, column: int) -> list[Cell]:
        """Enough of the column to tell its kind."""
        cells = (row[column] for row in self._rows if row[column] is not None)
        written = (
            cell for cell in cells if not (isinstance(cell, str) and (is_nothing(cell) or cell[0] in "=#"))
        )
        return list(islice(written, 2_000))

    def is_numbers(self, column: int) -> bool:
        cells = self._written(column)
        values = (parse_value(cell, ".") if isinstance(cell, str) else cell for cell in cells)
        return 2 * sum(isinstance(value, float) for value in values) >= len(cells)

    def is_dates(self, column: int) -> bool:
        cells = self._written(column)
        return 2 * sum(map(is_date, cells)) > len(cells)

    def repeats(self, *columns: int) -> bool:
        keys = [
            tuple(row[column] for column in columns) for row in self._rows if row[columns[-1]] is not None
        ]
        return len(set(keys)) < 0.8 * len(keys)

    def is_detached(self, column: int) -> bool:
        """Whether a gap comes before most of its cells, as before a total at the end of ragged rows."""
        return 2 * sum(row[column] is not None and row[column - 1] is None for row in self._rows) >= len(
            self.cells(column)
        )

    def is_sum(self, column: int, parts: list[int]) -> bool:
        """True of nearly every row, for totals hold typos too."""
        rows = [
            (total, sum(filter(None, numbers)))
            for total, *numbers in zip(*map(self.numbers, (column, *parts)), strict=True)
            if total
        ]
        return bool(rows) and sum(abs(total - summed) < 0.02 for total, summed in rows) >= 0.85 * len(rows)

    def is_less_than_sum(self, column: int, parts: list[int]) -> bool:
        rows = zip(*map(self.numbers, (column, *parts)), strict=True)
        less = [total < sum(filter(None, numbers)) for total, *numbers in rows if total]
        return 2 * sum(less) > len(less)

    def rises(self, columns: list[int]) -> bool:
        rows = [
            [number for number in row if number is not None]
            for row in zip(*map(self.numbers, columns), strict=True)
        ]
        return sum(row == sorted(row) for row in rows) >= 0.9 * len(rows)
