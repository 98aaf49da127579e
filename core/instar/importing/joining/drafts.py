"""One treatment while tables are being joined to it by ID, and the records that come of it."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from instar.cohort import ADULT
from instar.importing.joining.alignment import Series, align
from instar.importing.joining.counts import continued, eaten
from instar.importing.joining.endings import ended_records, follows_adults
from instar.importing.joining.gaps import died_unrecorded, without_unseen_moults
from instar.importing.joining.lives import Days, days_of
from instar.importing.layouts.body import Body
from instar.importing.layouts.parts import Counts, Fact, Part
from instar.importing.reading.description import MEANS
from instar.problems import InputError, Problem
from instar.records.model import SERIES, Cells, Record, Treatment, id_key
from instar.vocabulary import words
from instar.vocabulary.stages import in_life_order

_TITLES = words.ID | words.NUMBER | words.FEMALE | words.MALE


@dataclass
class Draft:
    name: str
    bodies: list[Body]  # of its life histories
    parts: list[Part] = field(default_factory=list)
    means: dict[str, Cells] = field(default_factory=dict)
    rows: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))  # by ID
    problems: list[Problem] = field(default_factory=list)

    def add(self, part: Part) -> None:
        self.rows[id_key(part.record.id)].append(len(self.parts))
        self.parts.append(part)

    def rows_of(self, name: str) -> list[int]:
        """Counts may call individual 7 'Female 7'."""
        titled = re.fullmatch(r"(\D+)(\d+)", name)
        if id_key(name) not in self.rows and titled and words.is_just(titled[1], _TITLES):
            name = titled[2]
        return self.rows.get(id_key(name), [])

    def attach(self, body: Body, part: Part) -> None:
        """What has no life history to join gets a row of its own, where the Data tab can show it."""
        if body.table.layout in MEANS:
            self.means[MEANS[body.table.layout]] = part.counts[body.table.layout].cells
            return
        if body.table.has_lives and all(body is not one for one in self.bodies):
            self.bodies.append(body)
        for row in self.rows_of(part.record.id):
            if joined := _joined(self.parts[row], part):
                self.parts[row] = joined
                return
        facts = (*part.life.spent.values(), *part.life.died.values(), *part.life.began.values())
        if any(fact.value for fact in facts):
            self.add(part)
        elif _has_counts(part):
            self.add(replace(part, record=replace(part.record, sex="")))

    def treatment(self) -> Treatment | None:
        stages, tables, asker = self._stages(), [body.table for body in self.bodies], self.bodies[0].asker
        lives = [(part, days_of(part.life, stages)) for part in self.parts]
        has_adults = follows_adults(tables, lives)
        self.parts = without_unseen_moults(self.parts, [*stages, ADULT], has_adults, asker)
        lives = [(part, days) for part, (_, days) in zip(self.parts, lives, strict=True)]
        empty = [
            (part, days)
            for part, days in lives
            if days.last is None and days.open is None and not _has_counts(part)
        ]
        unexplained = [
            (part, days)
            for part, days in empty
            if not (
                part.record.fate or part.record.excluded or (has_adults and part.record.sex in ("F", "M"))
            )
        ]
        asked = bool(unexplained) and not any(table.having("died") for table in tables)
        if asked and died_unrecorded([part.record for part, _ in unexplained], asker):
            for _, days in unexplained:
                days.put(0, -1.0)
        records = ended_records(tables, lives, has_adults, asker)
        kept = self._with_something(records, [days for _, days in lives], has_adults)
        if not kept:
            return None
        counting, fields = {}, [dict[str, Any]() for _ in records]
        for kind in SERIES:
            own = {row: counts for row in kept if (counts := self._counts(self.parts[row], kind))}
            if not any(counts.cells.values for counts in own.values()):
                continue
            series = [
                Series(
                    records[row],
                    counts,
                    lives[row][1].born,
                    self.parts[row].life.whole.get("apop", Fact(None, "", "")).value,
                )
                for row, counts in own.items()
            ]
            try:
                counting[kind], runs = align(kind, series, asker)
            except InputError as error:
                self.problems += [replace(problem, question="layout") for problem in error.problems]
                continue
            none = Cells((0.0,)) if any(counts.sparse for counts in own.values()) else Cells()
            found = dict(zip(own, runs, strict=True))
            for row in kept:
                fields[row][kind] = found[row] if row in found and found[row].values else none
        return Treatment(
            name=self.name,
            stages=stages,
            records=tuple(replace(records[row], **fields[row]) for row in kept),
            has_adults=has_adults,
            counting=counting,
            prey_by_age=self.means.get("prey_by_age", Cells()),
            lone_male_prey=self.means.get("lone_male_prey", Cells()),
            groups=self.bodies[0].grid.groups,
        )

    def _stages(self) -> tuple[str, ...]:
        lists = sorted(dict.fromkeys(part.stages for part in self.parts), key=lambda stages: -len(stages))
        names = list(dict.fromkeys(stage for stages in lists for stage in stages))
        return tuple(names if len(names) == len(lists[0]) else in_life_order(names))

    def _counts(self, part: Part, kind: str) -> Counts | None:
        counts = part.counts
        if kind != "prey" or kind in counts or "left" not in counts or not counts["left"].cells.values:
            return counts.get(kind)
        if "offered" in counts:
            return eaten(counts["offered"], counts["left"])
        cause = "Prey left is given without the prey offered, so it was not read."
        self.problems.append(
            Problem(
                "warning", cause, "Add the prey offered, or give the prey eaten.", counts["left"].cells.sheet
            )
        )
        return None

    def _with_something(self, records: list[Record], lives: list[Days], has_adults: bool) -> list[int]:
        """The rows to keep. One of nothing but zeros, or with only a first date, has no days to count."""
        kept = []
        for row, (record, days) in enumerate(zip(records, lives, strict=True)):
            counted = _has_counts(self.parts[row])
            if days.instant:
                cause = (
                    "It died on the day that its last stage began, so it counts as dying in the stage before."
                )
                remedy = "If it lived in that stage, make the death a day later."
                self.problems.append(Problem("warning", cause, remedy, days.instant.sheet, days.instant.cell))
            if (
                any(record.days.values)
                or counted
                or (has_adults and (record.sex in ("F", "M") or record.fate))
            ):
                kept.append(row)
            else:
                cause, cell = (
                    "This row has no days in any stage, and was left out.",
                    record.addresses.get("id", ""),
                )
                self.problems.append(Problem("note", cause, "", record.sheet, cell))
        return kept


def _has_counts(part: Part) -> bool:
    return any(any(counts.cells.values) for counts in part.counts.values())


def _joined(own: Part, other: Part) -> Part | None:
    """None if both have counts for the same day."""
    counts = dict(own.counts)
    for kind, more in other.counts.items():
        if not (both := continued(counts[kind], more) if kind in counts else more):
            return None
        counts[kind] = both
    mine, theirs = own.record, other.record
    taken = {
        name: getattr(theirs, name)
        for name in ("mate", "fate")
        if getattr(theirs, name) and not getattr(mine, name)
    }
    taken |= {"sex": theirs.sex} if theirs.sex in ("F", "M") and mine.sex in ("", "N") else {}
    addresses = {
        name: f"{theirs.sheet}!{theirs.addresses[name]}" for name in taken if name in theirs.addresses
    }
    record = replace(
        mine, **taken, excluded=mine.excluded or theirs.excluded, addresses=mine.addresses | addresses
    )
    stages = (
        own.stages
        if set(other.stages) <= set(own.stages)
        else tuple(in_life_order(list(dict.fromkeys(own.stages + other.stages))))
    )
    return Part(own.treatment, record, own.life.completed_by(other.life), stages, counts)
