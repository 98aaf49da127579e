"""How each record ends: in a death, in a loss, or with a completed stage after which nobody looked."""

from collections.abc import Sequence
from dataclasses import replace

from instar.cohort import ADULT
from instar.importing.grids.grid import Where
from instar.importing.joining.lives import Days
from instar.importing.layouts.parts import Part
from instar.importing.reading.asking import Asker
from instar.importing.reading.description import Table
from instar.records.model import NOT_FOLLOWED, Record

_Lives = Sequence[tuple[Part, Days]]


def follows_adults(tables: Sequence[Table], lives: _Lives) -> bool:
    """False where the records end at emergence, even if a few adults have a date of death."""
    columns = [column for table in tables for column in table.columns]
    if any(
        one.role in ("adult", "period", "lifespan", "check", "state")
        or (one.role in ("end", "died") and one.stage == ADULT)
        for one in columns
    ):
        return not any(one.role == "spent" for one in columns) or any(days.is_adult for _, days in lives)
    adults = [days.ended and not part.record.fate for part, days in lives if days.is_adult]
    if adults:
        return 5 * sum(adults) > len(adults)
    return any(one.role == "death" for one in columns) and all(days.ended for _, days in lives)


def ended_records(tables: Sequence[Table], lives: _Lives, has_adults: bool, asker: Asker) -> list[Record]:
    columns = [column for table in tables for column in table.columns]
    goal = len(lives[0][1].facts) - (
        1 if any(one.stage == ADULT or one.role == "adult" for one in columns) else 2
    )
    stopped = [
        (part, days)
        for part, days in lives
        if days.open is not None and days.open < goal and not part.record.fate
    ]
    died = _stopped_died([one for one in stopped if not one[0].life.dead], has_adults, asker)
    completed = any(table.completed for table in tables) or any(one.role == "died" for one in columns)
    if not has_adults and not completed:
        completed = _last_days_are_complete(lives, asker)
    sexed, records = any(part.record.sex in ("F", "M") for part, _ in lives), []
    for part, days in lives:
        fate = part.record.fate
        if (
            days.open is not None
            and days.open < len(days.facts) - 1
            and not fate
            and (part.life.dead or (died and days.open < goal))
        ):
            days.put(days.open, -1.0)
        elif days.open is not None:
            if has_adults:
                days.put(days.open, 1.0)  # it was seen in that stage, if only on the day that it began
            fate = (
                (fate or "no date of death")
                if has_adults
                else NOT_FOLLOWED
                if not fate or days.is_adult
                else fate
            )
        elif not has_adults:
            fate = _end_of_development(part, days, completed, sexed)
        addresses = part.record.addresses
        if fate and "fate" not in addresses:
            addresses = addresses | {
                "fate": days.cells().address(days.open if days.open is not None else days.last or 0)
            }
        emerged = (
            fate == NOT_FOLLOWED
            and days.last == len(days.facts) - 2
            and not (sexed and part.record.sex not in ("F", "M"))
        )
        records.append(
            replace(part.record, days=days.cells(), fate="" if emerged else fate, addresses=addresses)
        )
    return records


def _end_of_development(part: Part, days: Days, completed: bool, sexed: bool) -> str:
    """Its fate. Without adult days, a minus sign is what marks a death."""
    if days.is_adult:
        days.facts[-1] = days.facts[-1]._replace(value=None)
        return NOT_FOLLOWED
    last = days.facts[days.last].value if days.last is not None else None
    if part.record.fate or days.last is None or not isinstance(last, float) or last < 0:
        return part.record.fate
    # Where others were sexed, that is what marks one that emerged.
    failed = part.life.failed or (
        sexed and part.record.sex not in ("F", "M") and days.last == len(days.facts) - 2
    )
    if days.ended or (failed and not completed):
        days.put(days.last, -last)
    elif completed and part.life.dead and days.last < len(days.facts) - 2:
        days.put(days.last + 1, -1.0)
    elif completed:
        return NOT_FOLLOWED
    return ""


def _where(lives: _Lives) -> Where:
    facts = [days.facts[days.open if days.open is not None else days.last or 0] for _, days in lives]
    return Where(
        facts[0].sheet, tuple(fact.cell for fact in facts if fact.sheet == facts[0].sheet and fact.cell)
    )


def _stopped_died(stopped: _Lives, has_adults: bool, asker: Asker) -> bool:
    if not stopped:
        return False
    cause = (
        f"Some records, such as ID {stopped[0][0].record.id}, stop before the adult with no date of death."
    )
    answers = {
        "died": "They died: count one day in the stage they had reached",
        "lost": "They were lost, or not followed",
    }
    return (
        asker.ask(
            "records that stop",
            cause,
            answers if has_adults else dict(reversed(answers.items())),
            _where(stopped),
        )
        == "died"
    )


def _last_days_are_complete(lives: _Lives, asker: Asker) -> bool:
    """Of short rows among development times, unless their signs or sexes say that they died."""
    short = [
        (part, days)
        for part, days in lives
        if not (days.ended or part.life.began or part.life.failed or part.record.fate)
        and days.last is not None
        and days.last < len(days.facts) - 2
    ]
    signed = any(isinstance(fact.value, float) and fact.value < 0 for _, days in lives for fact in days.facts)
    if not short or signed or all(part.record.sex == "N" for part, _ in short):
        return False
    cause = f"Some rows, such as ID {short[0][0].record.id}, end before the last stage."
    answers = {
        "died": "Their last number is the days until death",
        "completed": "Their last number is a completed stage",
    }
    return asker.ask("short rows", cause, answers, _where(short)) == "completed"
