"""The insects or the cages of a treatment, each with its checks."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from instar.cohort import ADULT, FEMALE, MALE
from instar.records.checks import DAY, Check
from instar.records.log.lives import log_of, worked_out
from instar.records.model import EGGS, Cells, Record, Treatment


class Subject(NamedTuple):
    """One insect or one cage. The counts of a cage have the names of the treatment's columns as keys."""

    row: int
    id: str
    checks: tuple[Check, ...]  # by time; the first is its start

    def _position(self, time: int) -> int:
        return bisect_left(self.checks, time, key=lambda check: check.time)

    def before(self, time: int) -> Check | None:
        position = self._position(time)
        return self.checks[position - 1] if position else None

    def at(self, time: int) -> Check | None:
        position = self._position(time)
        is_there = position < len(self.checks) and self.checks[position].time == time
        return self.checks[position] if is_there else None

    def after(self, time: int) -> tuple[Check, ...]:
        return self.checks[self._position(time + 1) :]

    def with_check(self, time: int, check: Check | None) -> tuple[Check, ...]:
        return (*self.checks[: self._position(time)], *([check] if check else []), *self.after(time))


def has_cages(treatment: Treatment) -> bool:
    return treatment.design == "groups"


def living_columns(treatment: Treatment) -> tuple[str, ...]:
    return (*treatment.stages, FEMALE, MALE)


def cage_columns(treatment: Treatment) -> list[str]:
    """List what is counted in a cage."""
    return [name for name in treatment.day_columns[1:] if name != EGGS or "eggs" in log_of(treatment).series]


def subjects_of(treatment: Treatment) -> list[Subject]:
    if not has_cages(treatment):
        return [Subject(row, record.id, record.checks) for row, record in enumerate(treatment.records)]
    cages: dict[str, list[Check]] = {}
    for record in treatment.records:
        numbers = zip(treatment.day_columns[1:], record.days.values[1:], strict=True)
        counts = {name: number if isinstance(number, float) else None for name, number in numbers}
        cages.setdefault(record.cage, []).append(record.checks[0].with_counts(counts))
    return [Subject(row, name, tuple(checks)) for row, (name, checks) in enumerate(cages.items())]


def number_alive(treatment: Treatment, check: Check) -> int:
    """Count the insects that are still followed after a check."""
    if has_cages(treatment):
        return round(sum(check.counted(name) or 0 for name in living_columns(treatment)))
    return int(not check.end and (treatment.has_adults or check.stage != ADULT))


def tray_of(treatment: Treatment, time: int) -> list[Subject]:
    """List those that are to be checked at a time, in their order."""

    def is_due(subject: Subject) -> bool:
        before = subject.before(time)
        return bool(subject.at(time) or (before and number_alive(treatment, before)))

    return list(filter(is_due, subjects_of(treatment)))


def first_time(treatment: Treatment) -> int | None:
    return min((record.checks[0].time for record in treatment.records), default=None)


def latest_time(treatment: Treatment) -> int | None:
    return max((record.checks[-1].time for record in treatment.records), default=None)


def with_subjects(treatment: Treatment, changed: Sequence[Subject]) -> Treatment:
    """Put these in the places of their rows. Those beyond the last row are added."""
    if has_cages(treatment):
        cages = {subject.row: subject for subject in (*subjects_of(treatment), *changed)}
        return replace(treatment, records=_records_of_cages(treatment, cages))
    records = dict(enumerate(treatment.records))
    for row, name, checks in changed:
        records[row] = worked_out(replace(records.get(row, Record(id=name)), checks=checks), treatment)
    return replace(treatment, records=tuple(records.values()))


def _records_of_cages(treatment: Treatment, cages: Mapping[int, Subject]) -> tuple[Record, ...]:
    excluded = {(record.cage, record.checks[0].time) for record in treatment.records if record.excluded}
    return tuple(
        Record(
            id=cage.id,
            cage=cage.id,
            days=Cells(
                (
                    round((check.time - cage.checks[0].time) / DAY, 6),
                    *map(check.counted, treatment.day_columns[1:]),
                )
            ),
            checks=(check._replace(counts=()),),
            excluded=(cage.id, check.time) in excluded,
        )
        for cage in cages.values()
        for check in cage.checks
    )
