"""Propose on which day a treatment's counts begin, and whether they are running totals."""

from collections.abc import Sequence
from itertools import dropwhile, pairwise

from instar.importing.asking import Asker, likeliest_first
from instar.importing.finding.thresholds import LONG_RUN, MOST_INSTARS, RARER, over_half
from instar.importing.grids.grid import Where
from instar.importing.grids.notation import is_dated
from instar.importing.joining.alignment import Series
from instar.messages import say
from instar.records.model import NAMES, ages
from instar.vocabulary.numbers import COVERED


def _where(series: Sequence[Series], most_cells: int | None = 1) -> Where:
    cells = next(other.counts.cells for other in series if other.values)
    return Where(cells.sheet, tuple(filter(None, cells.addresses[:most_cells])))


def are_running_totals(kind: str, series: Sequence[Series], asker: Asker) -> bool:
    """Tell whether counts are running totals. The owner is asked if they never fall."""
    runs = ([value for value in reversed(other.values) if isinstance(value, float)] for other in series)
    # Zeros may fill the row after death.
    changes = (
        later - earlier
        for run in runs
        for later, earlier in pairwise(dropwhile(lambda value: not value, run))
    )
    rises = 0
    for change in changes:
        if change < 0:
            return False
        rises += change > 0
    if rises < LONG_RUN:
        return False
    answers = {"totals": say("They are running totals"), "daily": say("Each is its own day's count")}
    cause = say("{counts} never fall from one day to the next, as in running totals.", counts=NAMES[kind])
    return asker.ask(f"running totals of {kind}", cause, answers, _where(series, None)) == "totals"


def origin_of(kind: str, series: Sequence[Series], asker: Asker) -> str:
    """Return the start of the counts, as `aligned` takes it."""
    first = next(other.counts for other in series if other.values)
    if first.first_date is not None or (not first.origin and _are_on_a_calendar(series)):
        return "calendar"
    origin = first.origin or _ask_for_origin(kind, series, asker)
    lacks_waits = origin == "laying" and not any(isinstance(other.apop, float) for other in series)
    if not (
        lacks_waits
        or (origin == "emergence" and kind != "prey" and not first.origin and _start_with_eggs(series))
    ):
        return origin
    answers = {
        "emergence": say("Day 1 is her first adult day"),
        "death": say("Day 1 is the day of her first egg, and her last count is on her last day"),
    }
    cause = say(
        "The counts seem to start at each female's first egg, and no column gives the adult days before it."
    )
    return asker.ask(
        f"first day of {kind}",
        cause,
        likeliest_first(answers, "death" if lacks_waits else "emergence"),
        _where(series),
    )


def _are_on_a_calendar(series: Sequence[Series]) -> bool:
    """Tell whether the counts follow the same calendar of day numbers as the births do."""
    births = [
        other.born
        for other in series
        if other.born and not is_dated(other.born) and other.born > MOST_INSTARS
    ]
    return bool(births) and not any(any(other.values[: int(min(births)) - 1]) for other in series)


def _ask_for_origin(kind: str, series: Sequence[Series], asker: Asker) -> str:
    has_immatures = any(ages(other.record)[0] for other in series if other.values)
    origin, both_fit = _likelier_origin(kind, series) if has_immatures else ("emergence", False)
    waiting = [other for other in series if isinstance(other.apop, float) and other.apop > 1 and other.values]
    answers = {}
    if kind != "prey" and waiting and all(each_series.values[0] for each_series in waiting):
        answers["laying"] = say("On the day of her first egg")
    elif not both_fit:
        return origin
    answers["emergence"] = say("At adult emergence")
    if both_fit:
        answers["birth"] = say("At birth")
    cause = say("On which day do the counts of '{counts}' begin?", counts=NAMES[kind])
    return asker.ask(f"start of {kind}", cause, answers, _where(series))


def _start_with_eggs(series: Sequence[Series]) -> bool:
    """Tell whether every female lays on the first day, and most series are shorter than her adult life."""
    laying = [other for other in series if any(other.values) and other.apop is None]
    lay_at_once = all(
        isinstance(each_series.values[0], float) and each_series.values[0] for each_series in laying
    )
    return (
        len(laying) > RARER
        and lay_at_once
        and over_half(len(each_series.values) < each_series.adult_steps for each_series in laying)
    )


def _likelier_origin(kind: str, series: Sequence[Series]) -> tuple[str, bool]:
    """Return the start under which fewer individuals lay or eat when they cannot, and whether both fit."""
    too_late = too_early = 0  # if counted from emergence; if counted from birth
    as_long_as_adult, as_long_as_life = [], []
    for other in series:
        (emergence, death), interval = ages(other.record), other.counts.interval
        positive = [at for at, value in enumerate(other.values) if isinstance(value, float) and value > 0]
        if not positive or not death:
            continue
        last = positive[-1]
        while last and other.values[last - 1] == COVERED:
            last -= 1
        too_late += last * interval >= death - emergence
        too_early += (positive[0] + 1) * interval <= emergence or last * interval >= death
        as_long_as_adult.append(abs(len(other.values) * interval - (death - emergence)) < 1)
        as_long_as_life.append(abs(len(other.values) * interval - death) < 1)
    if kind == "prey":
        return "emergence" if not too_late and over_half(as_long_as_adult) else "birth", False
    if too_early or too_late or not as_long_as_life:
        return "birth" if too_early < too_late and RARER * too_early <= len(
            as_long_as_life
        ) else "emergence", False
    return ("birth", False) if over_half(as_long_as_life) else ("emergence", not over_half(as_long_as_adult))
