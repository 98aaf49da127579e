"""How each record ends: in a death, in a loss, or with a completed stage after which nobody looked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from instar.cohort import ADULT
from instar.importing.description.slots import Slot
from instar.importing.description.tables import SheetTable
from instar.importing.grids.notation import is_dated
from instar.importing.joining.stage_days import StageDays
from instar.importing.reading.entries import Entry
from instar.records.model import ALIVE_AT_END, NOT_FOLLOWED, Record

_FEWEST_FOLLOWED = 0.2  # of the adults; if fewer have a date of death, the records end at emergence


class Life(NamedTuple):
    entry: Entry
    days: StageDays


@dataclass(frozen=True)
class Endings:
    """How a treatment's unfinished records are to be taken."""

    has_adults: bool  # the adults were followed to their deaths
    goal: int  # the position of the last stage that the tables know
    stopped: str  # what became of those that stop before it with no date: 'died', 'lost' or 'alive'
    completed: bool  # the last number of a short row is a completed stage
    is_sexed: bool


def follows_adults(tables: Sequence[SheetTable], lives: Sequence[Life]) -> bool:
    if not any(table.has_immatures for table in tables):
        return True
    ends = (column for table in tables for column in table.having(Slot.END, Slot.DIED))
    if any(table.having(Slot.SPENT) for table in tables):
        return any(days.is_adult for _, days in lives)
    if any(
        table.having(Slot.ADULT, Slot.PERIOD, Slot.LIFESPAN, Slot.CHECK, Slot.STATE, Slot.STUDY_END)
        for table in tables
    ):
        return True
    if any(column.stage == ADULT for column in ends):
        return True
    if deaths := [days.ended and not entry.record.fate for entry, days in lives if days.is_adult]:
        return sum(deaths) > _FEWEST_FOLLOWED * len(deaths)
    return any(table.having(Slot.DEATH) for table in tables) and all(days.ended for _, days in lives)


def stops_early(life: Life, goal: int) -> bool:
    """Tell whether a record stops before the last stage, with no date and no word on what happened."""
    entry, days = life
    return days.open is not None and days.open < goal and not (entry.record.fate or entry.life.dead)


def ended_record(life: Life, endings: Endings) -> Record:
    entry, days = life
    fate = _fate_at_study_end(life, endings) or entry.record.fate
    if days.open is not None:
        fate = _close_open_stage(life, fate, endings)
    elif not endings.has_adults:
        fate = _end_of_development(life, endings)
    addresses = entry.record.addresses
    if fate and "fate" not in addresses:
        addresses = addresses | {"fate": days.cells().address(days.facts.index(days.latest_fact))}
    has_emerged = days.last == days.last_immature and (entry.record.sex in ("F", "M") or not endings.is_sexed)
    return replace(
        entry.record,
        days=days.cells(),
        fate="" if fate == NOT_FOLLOWED and has_emerged else fate,
        addresses=addresses,
    )


def _fate_at_study_end(life: Life, endings: Endings) -> str:
    """Return the fate of an individual that was alive when the study ended, or else nothing.

    Its unfinished stage is given the days up to that end.
    """
    entry, days = life
    end = entry.life.fact(Slot.STUDY_END)
    born = days.born if is_dated(days.born) == is_dated(end.number) and days.born is not None else 0.0
    if end.number is None or entry.life.dead or (is_dated(end.number) and not born):
        return ""
    rest = round(end.number - born - days.total, 6)
    unfinished = 0 if days.last is None and len(days.facts) == 1 else days.open
    if (
        unfinished is not None
        and rest > 0
        and (not stops_early(life, endings.goal) or endings.stopped == "alive")
    ):
        days.facts[unfinished], days.open = end._replace(value=rest), None
    elif rest > 0 or days.open is not None or entry.life.fact(Slot.DEATH).value:
        return ""
    return entry.record.fate or ALIVE_AT_END


def _close_open_stage(life: Life, fate: str, endings: Endings) -> str:
    """Give one day to a last stage that has no end, where it counts, and return the individual's fate."""
    entry, days = life
    stage = days.open or 0
    has_died = entry.life.dead or (stops_early(life, endings.goal) and endings.stopped == "died")
    if has_died and not fate and not days.is_adult:
        days.put(stage, -1.0)
        return ""
    if endings.has_adults:
        days.put(stage, 1.0)
        return fate or "no date of death"
    return NOT_FOLLOWED if days.is_adult or not fate else fate


def _end_of_development(life: Life, endings: Endings) -> str:
    """Return the fate of one whose adult life was not followed. Here a minus sign is what marks a death."""
    entry, days = life
    if days.is_adult:
        days.put(-1, None)
        return NOT_FOLLOWED
    last = days.latest_fact.number
    if entry.record.fate or days.last is None or last is None or last < 0:
        return entry.record.fate
    # Where others were sexed, that is what marks one that emerged.
    is_unsexed = endings.is_sexed and entry.record.sex not in ("F", "M") and days.last == days.last_immature
    if days.ended or ((entry.life.failed or is_unsexed) and not endings.completed):
        days.put(days.last, -last)
    elif endings.completed and entry.life.dead and days.last < days.last_immature:
        days.put(days.last + 1, -1.0)
    elif endings.completed:
        return NOT_FOLLOWED
    return ""
