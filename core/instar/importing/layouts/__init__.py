"""A reader for each kind of row. A new one is a file, a line here, and its name in the description."""

from collections.abc import Callable, Iterable

from instar.importing.layouts import daily_log, group_counts, individuals, means, stage_log
from instar.importing.layouts.body import Body
from instar.importing.layouts.parts import Part

READERS: dict[str, Callable[[Body], Iterable[Part]]] = {
    "individuals": individuals.read,
    "daily log": daily_log.read,
    "stage log": stage_log.read,
    "births": daily_log.read,
    "group counts": group_counts.read,
    "prey by age": means.read,
    "males alone": means.read,
}
