"""One small reader for each layout. A new layout is a new file, a line here, and its name in `blocks`."""

from collections.abc import Callable, Iterable

from instar.importing.layouts import daily_counts, dates, durations, long_table, means, stage_grid
from instar.importing.layouts.parts import Part
from instar.importing.rows import Table

READERS: dict[str, Callable[[Table], Iterable[Part]]] = {
    "durations": durations.read,
    "dates": dates.read,
    "stage grid": stage_grid.read,
    "daily counts": daily_counts.read,
    "long table": long_table.read,
    "prey by age": means.read,
    "males alone": means.read,
}
