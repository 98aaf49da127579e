"""One treatment while tables are being joined to it by ID, and the records that come of it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from instar.cohort import ADULT, Counting
from instar.importing.grids.grid import Where
from instar.importing.joining.alignment import Series, align
from instar.importing.joining.counts import added, continued, eaten, from_running_totals
from instar.importing.joining.designs import (
    design_without_stages,
    group_treatment,
    lengthened,
    lived_as_counted,
    start_of,
    with_births,
)
from instar.importing.joining.endings import ended_records, follows_adults
from instar.importing.joining.gaps import died_unrecorded, without_late_entrants, without_unseen_moults
from instar.importing.joining.lives import Days, days_of
from instar.importing.layouts.body import Body
from instar.importing.layouts.parts import Counts, Fact, Part
from instar.importing.reading.asking import Asker, Settled
from instar.importing.reading.description import MEANS, Table
from instar.problems import InputError, Problem
from instar.records.model import COUNTED, SERIES, Cells, Record, Treatment, id_key, kind_in, series_in
from instar.vocabulary import words
from instar.vocabulary.stages import in_life_order

_TITLES = words.ID | words.NUMBER | words.FEMALE | words.MALE


@dataclass
class Draft:
    name: str
    bodies: list[Body]  # of its life histories
    parts: list[Part] = field(default_factory=list)
    means: dict[str, Cells] = field(default_factory=dict)
    rows: dict[tuple[bool, str], list[int]] = field(
        default_factory=lambda: defaultdict(list)
    )  # by batch and ID
    problems: list[Problem] = field(default_factory=list)

    def add(self, part: Part) -> None:
        self.rows[part.other_batch, id_key(part.record.id)].append(len(self.parts))
        self.parts.append(part)

    def rows_for(self, part: Part) -> list[int]:
        """Those of its ID. Where the adults are another batch, eggs and prey from emergence are theirs."""
        of_adults = (
            "eggs" in part.counts
            or "hatched" in part.counts
            or any(one.origin == "emergence" for one in part.counts.values())
        )
        names = [part.record.id]
        if (titled := re.fullmatch(r"(\D+)(\d+)", names[0])) and words.is_just(titled[1], _TITLES):
            names.append(titled[2])  # counts may call individual 7 'Female 7'
        keys = ((batch, id_key(name)) for batch in (of_adults, not of_adults) for name in names)
        return next((self.rows[key] for key in keys if key in self.rows), [])

    def attach_all(self, body: Body, parts: Sequence[Part]) -> None:
        for part in self._renumbered(body, parts):
            self._attach(body, part)

    def _renumbered(self, body: Body, parts: Sequence[Part]) -> Sequence[Part]:
        """A sheet of eggs may number the females anew, from 1."""
        females = [one.record.id for one in self.parts if one.record.sex == "F" and not one.other_batch]
        numbers = list(dict.fromkeys(id_key(part.record.id) for part in parts))
        in_turn = [str(number) for number in range(1, len(females) + 1)]
        if (
            body.table.has_lives
            or numbers != in_turn
            or numbers == list(map(id_key, females))
            or len(females) < 2
            or any(part.other_batch for part in self.parts)
        ):
            return parts
        answers = {
            "females": "Number 1 is the first female, and so on",
            "ids": "They are the individuals' own IDs",
        }
        cause = (
            f"The counts are numbered 1 to {len(females)}, and there are as many females, but under other "
            "IDs."
        )
        where = Where(body.grid.name, tuple(part.record.addresses.get("id", "") for part in parts))
        if body.asker.ask("numbers of the females", cause, answers, where, Settled.BY_OWNER_OR_DATA) == "ids":
            return parts
        return [
            replace(part, record=replace(part.record, id=females[int(id_key(part.record.id)) - 1]))
            for part in parts
        ]

    def _attach(self, body: Body, part: Part) -> None:
        """What has no life history to join gets a row of its own, where the Data tab can show it."""
        if body.table.layout in MEANS:
            self.means[MEANS[body.table.layout]] = part.counts[body.table.layout].cells
            return
        if body.table.has_lives and all(body is not one for one in self.bodies):
            self.bodies.append(body)
        for row in () if part.other_batch else self.rows_for(part):
            if joined := _joined(self.parts[row], part):
                self.parts[row] = joined
                return
        facts = (*part.life.spent.values(), *part.life.died.values(), *part.life.began.values())
        if part.other_batch and not body.table.having("id"):
            part = replace(part, record=replace(part.record, id=f"A{len(self.parts) + 1}"))
        if part.other_batch or any(fact.value for fact in facts):
            self.add(part)
        elif _has_counts(part):
            self.add(replace(part, record=replace(part.record, sex="")))

    def treatment(self) -> Treatment | None:
        of_groups = self.bodies[0].table.layout == "group counts"
        factors = self.bodies[0].factors.get(self.parts[0].treatment, {})
        made = group_treatment(self.name, self.parts, self.bodies) if of_groups else self._of_individuals()
        return made and replace(made, factors=factors)

    def _of_individuals(self) -> Treatment | None:
        stages, asker = self._stages(), self.bodies[0].asker
        only_counts = not any(body.table.has_lives for body in self.bodies)
        ends_known = all(column.header != COUNTED for body in self.bodies for column in body.table.columns)
        if only_counts:
            self.parts, ends_known = lived_as_counted(self.parts, self.bodies[0])
        self.parts = with_births(self.parts)
        self.parts.sort(key=lambda part: part.other_batch)
        others = [part for part in self.parts if part.other_batch]
        tables = [
            body.table
            for body in self.bodies
            if not others or body.table.has_immatures or body.table.having("died")
        ]
        lives, records, has_adults = _ended(
            self.parts[: len(self.parts) - len(others)], stages, tables, asker
        )
        if others:
            more = _ended(
                others, stages, [body.table for body in self.bodies if body.table not in tables], asker
            )
            lives, records, has_adults = lives + more[0], records + more[1], True
        kept = self._with_something(records, [days for _, days in lives], has_adults)
        if not kept:
            return None
        counting, records = self._with_series(records, [days for _, days in lives], kept)
        if others:  # an adult of the other batch has no days before its emergence
            counting |= {
                key: replace(how, origin="birth") for key, how in counting.items() if series_in(key) == "prey"
            }
        for row in kept if "eggs" in counting else ():
            if not stages and not any(records[row].days.values):
                records[row] = replace(records[row], fate=records[row].fate or "no life span")
            days = lives[row][1]
            if only_counts or days.open == len(stages) or (not stages and days.last is None):
                records[row] = lengthened(records[row], counting["eggs"])
        return Treatment(
            name=self.name,
            stages=stages,
            records=tuple(records[row] for row in kept),
            design="separate" if others else "lives" if stages else design_without_stages(self.bodies),
            start=start_of(self.parts),
            ends_known=ends_known,
            has_adults=has_adults,
            counting=counting,
            prey_by_age=self.means.get("prey_by_age", Cells()),
            lone_male_prey=self.means.get("lone_male_prey", Cells()),
            groups=self.bodies[0].grid.groups,
        )

    def _with_series(
        self, records: list[Record], lives: list[Days], kept: list[int]
    ) -> tuple[dict[str, Counting], list[Record]]:
        asker = self.bodies[0].asker
        counting, fields = {}, [dict[str, Any]() for _ in records]
        kinds = dict.fromkeys(key for part in self.parts for key in part.counts if kind_in(key))
        for kind in (*SERIES, *kinds):
            own = {row: counts for row in kept if (counts := self._counts(self.parts[row], kind))}
            if not any(counts.cells.values for counts in own.values()):
                continue
            own = from_running_totals(series_in(kind), own, asker)
            series = [
                Series(
                    records[row],
                    counts,
                    lives[row].born,
                    self.parts[row].life.whole.get("apop", Fact(None, "", "")).value,
                )
                for row, counts in own.items()
            ]
            try:
                counting[kind], runs = align(series_in(kind), series, asker)
            except InputError as error:
                self.problems += [replace(problem, question="layout") for problem in error.problems]
                continue
            none = Cells((0.0,)) if any(counts.sparse for counts in own.values()) else Cells()
            found = dict(zip(own, runs, strict=True))
            for row in kept:
                fields[row][kind] = found[row] if row in found and found[row].values else none
        return counting, [record.with_values(own) for record, own in zip(records, fields, strict=True)]

    def _stages(self) -> tuple[str, ...]:
        lists = sorted(dict.fromkeys(part.stages for part in self.parts), key=lambda stages: -len(stages))
        names = list(dict.fromkeys(stage for stages in lists for stage in stages))
        return tuple(names if len(names) == len(lists[0]) else in_life_order(names))

    def _counts(self, part: Part, kind: str) -> Counts | None:
        counts = part.counts
        if kind == "eggs" and kind not in counts and counts.keys() >= {"hatched", "unhatched"}:
            return added(counts["hatched"], counts["unhatched"])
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


def _ended(
    parts: list[Part], stages: tuple[str, ...], tables: list[Table], asker: Asker
) -> tuple[list[tuple[Part, Days]], list[Record], bool]:
    """Each one's days and record; and whether adults were followed."""
    days = [days_of(part.life, stages) for part in parts]
    has_adults = not any(table.has_immatures for table in tables) or follows_adults(
        tables, list(zip(parts, days, strict=True))
    )
    order = [*stages, ADULT]
    seen = without_unseen_moults(without_late_entrants(parts, order, asker), order, has_adults, asker)
    lives = list(zip(seen, days, strict=True))
    empty = [
        (part.record, own)
        for part, own in lives
        if own.last is None
        and own.open is None
        and not (_has_counts(part) or part.record.fate or part.record.excluded)
        if not (has_adults and part.record.sex in ("F", "M"))
    ]
    if (
        empty
        and not any(table.having("died") for table in tables)
        and died_unrecorded([record for record, _ in empty], asker)
    ):
        for _, own in empty:
            own.put(0 if any(table.has_immatures for table in tables) else -1, -1.0)
    return lives, ended_records(tables, lives, has_adults, asker), has_adults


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
        for name in ("mate", "fate", "ending", "cage")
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
    return replace(own, record=record, life=own.life.completed_by(other.life), stages=stages, counts=counts)
