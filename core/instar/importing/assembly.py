"""Join what the blocks say into treatments: life histories first, then each one's counts."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from instar import limits
from instar.importing import words
from instar.importing.alignment import align
from instar.importing.blocks import LIFE_HISTORIES, SERIES
from instar.importing.layouts.parts import Counts, Part
from instar.importing.meanings import in_life_order, sex_of, treatment_in
from instar.importing.records import Cells, Record, Treatment
from instar.importing.rows import Table
from instar.problems import InputError, Problem, listed, refusal

Found = Sequence[tuple[Table, Sequence[Part]]]
_TITLES = words.ID | words.NUMBER | words.FEMALE | words.MALE
_MEANS = {"prey by age": "prey_by_age", "males alone": "lone_male_prey"}


def id_key(text: str) -> str:
    """'007', '7' and '7.0' are one ID."""
    key = words.ascii_digits(text).strip().casefold()
    return key.removesuffix(".0").lstrip("0") or "0" if key.removesuffix(".0").isdecimal() else key


@dataclass
class _Draft:
    name: str
    table: Table
    lives: list[Part] = field(default_factory=list)
    counts: dict[str, dict[int, Counts]] = field(default_factory=lambda: defaultdict(dict))  # by kind and row
    means: dict[str, Cells] = field(default_factory=dict)
    rows: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))  # by ID

    def add(self, life: Part) -> int:
        self.rows[id_key(life.record.id)].append(len(self.lives))
        self.lives.append(life)
        return len(self.lives) - 1

    def rows_of(self, name: str) -> list[int]:
        """Counts may call individual 7 'Female 7'."""
        titled = re.fullmatch(r"(\D+)(\d+)", name)
        if id_key(name) not in self.rows and titled and words.is_just(titled[1], _TITLES):
            name = titled[2]
        return self.rows.get(id_key(name), [])

    def attach(self, part: Part, row: int | None = None) -> None:
        """Counts without a life history get a row of their own, where the Data tab can show them."""
        for kind, counts in part.counts.items():
            if kind in _MEANS:
                self.means[_MEANS[kind]] = counts.cells
                continue
            taken, rows = self.counts[kind], self.rows_of(part.record.id) if row is None else [row]
            free = next((one for one in rows if one not in taken or not taken[one].cells.values), None)
            if free is not None or any(counts.cells.values):
                taken[self.add(Part(self.name, replace(part.record, sex=""))) if free is None else free] = (
                    counts
                )
        if row is None and part.record.mate and (rows := self.rows_of(part.record.id)):
            self.lives[rows[0]] = replace(
                self.lives[rows[0]], record=replace(self.lives[rows[0]].record, mate=part.record.mate)
            )


def assemble(found: Found) -> tuple[list[Treatment], list[Problem]]:
    drafts = _life_histories(
        [(table, parts) for table, parts in found if table.block.layout in LIFE_HISTORIES]
    )
    problems: list[Problem] = []
    for table, parts in found:
        if table.block.layout not in LIFE_HISTORIES:
            problems += _attach(table, parts, drafts)
    for key, count in Counter(words.key(name) for name in drafts).items():
        if count > 1:
            names = listed(f"'{name}'" for name in drafts if words.key(name) == key)
            problems.append(
                Problem(
                    "warning",
                    f"{names} are read as different treatments.",
                    "If they are one, spell them alike.",
                )
            )
    treatments = []
    for draft in drafts.values():
        treatment, more = _finish(draft)
        treatments.append(treatment)
        problems += more
    return treatments, problems


def _sheet_name(table: Table) -> str:
    """The treatment that a block's title or its sheet's name gives, if either does."""
    names = (table.block.treatment, treatment_in(table.grid.title))
    return next((name for name in names if name and sex_of(name) not in ("F", "M")), "")


def _life_histories(found: Found) -> dict[str, _Draft]:
    groups: dict[tuple[int, str], list[Part]] = defaultdict(list)
    for index, (table, parts) in enumerate(found):
        sex = sex_of(table.grid.title)
        default = _sheet_name(table) or treatment_in(table.grid.file) or table.grid.file
        for part in parts:
            unsexed = sex in ("F", "M") and not table.block.having("sex") and not part.record.sex
            groups[index, part.treatment or default].append(
                replace(part, record=replace(part.record, sex=sex or "")) if unsexed else part
            )
    spellings: dict[str, str] = {}
    names = {
        group: spellings.setdefault("".join(group[1].replace("º", "°").split()), group[1]) for group in groups
    }
    # The same name and IDs on two sheets are two treatments, which the sheets' or files' names tell apart.
    owners: dict[tuple[str, str], set[str]] = defaultdict(set)
    for group, parts in groups.items():
        for part in parts if sex_of(found[group[0]][0].grid.title) not in ("F", "M") else ():
            owners[names[group], id_key(part.record.id)].add(found[group[0]][0].grid.name)
    clashing = {name for (name, _), sheets in owners.items() if len(sheets) > 1}
    several_files = len({table.grid.file for table, _ in found}) > 1
    drafts: dict[str, _Draft] = {}
    for group, parts in groups.items():
        table, name = found[group[0]][0], names[group]
        if name in clashing:
            place = table.grid.file if several_files and name != table.grid.file else table.grid.title
            name = place if name == table.grid.file else f"{place} / {name}"
        draft = drafts.setdefault(name, _Draft(name, table))
        for part in parts:
            record = (
                part.record
                if table.block.having("id")
                else replace(part.record, id=str(len(draft.lives) + 1))
            )
            draft.attach(part, draft.add(replace(part, record=record)))
    if len(drafts) > limits.TREATMENTS:
        raise refusal(
            f"There are {len(drafts)} treatments, and the limit is {limits.TREATMENTS}.",
            "Check the Treatment column, or split the file.",
        )
    return drafts


def _attach(table: Table, parts: Sequence[Part], drafts: dict[str, _Draft]) -> list[Problem]:
    sheet = _sheet_name(table)
    nearby = [draft for draft in drafts.values() if draft.table.grid.file == table.grid.file] or list(
        drafts.values()
    )

    @cache
    def candidates(name: str) -> list[_Draft]:
        wanted = {words.key(piece) for piece in name.split(" / ")}
        tests = (
            lambda draft: draft.name == name,
            lambda draft: words.key(draft.name) == words.key(name),
            lambda draft: (
                wanted | {words.key(sheet)} <= {words.key(piece) for piece in draft.name.split(" / ")}
            ),
            lambda draft: wanted <= {words.key(piece) for piece in draft.name.split(" / ")},
        )
        return next(
            filter(
                None,
                (
                    [one for one in among if test(one)]
                    for among in (nearby, drafts.values())
                    for test in tests
                ),
            ),
            [],
        )

    problems: dict[str, Problem] = {}
    for part in parts:
        named = candidates(part.treatment or sheet or treatment_in(table.grid.file))
        among = named or ([] if part.treatment and len(drafts) > 1 else nearby)
        if part.record.id and len(among) > 1:
            among = [draft for draft in among if draft.rows_of(part.record.id)] or among
        if len(among) == 1 and (named or len({one.treatment for one in parts}) == 1):
            among[0].attach(part)
            continue
        cell = part.record.addresses.get("id", "")
        if part.treatment and not named:
            cause, remedy = (
                f"No life history has the treatment '{part.treatment}'.",
                f"Use one of {listed(drafts)}.",
            )
        else:
            cause, remedy = (
                "These counts could belong to more than one treatment.",
                "Add a Treatment column, or put the treatment in the sheet's name.",
            )
        problems.setdefault(cause, Problem("error", cause, remedy, table.grid.name, cell, question="layout"))
    return list(problems.values())


def _finish(draft: _Draft) -> tuple[Treatment, list[Problem]]:
    stages = _all_stages(draft)
    lives = [replace(life, record=_on_stages(life, stages)) for life in draft.lives]
    series: list[dict[str, Any]] = [{} for _ in lives]
    counting, problems = {}, []
    for kind in SERIES:
        if not (counts := draft.counts.get(kind)) or not any(one.cells.values for one in counts.values()):
            continue
        try:
            counting[kind], cells, more = align(
                kind, [(lives[row], one) for row, one in counts.items()], draft.name
            )
        except InputError as error:
            problems += [replace(problem, question="layout") for problem in error.problems]
            continue
        problems += more
        for row, run in zip(counts, cells, strict=True):
            series[row][kind] = run
        if any(one.sparse for one in counts.values()):
            for own in series:
                own[kind] = own[kind] if kind in own and own[kind].values else Cells((0.0,))
    treatment = Treatment(
        name=draft.name,
        stages=stages,
        records=tuple(replace(life.record, **own) for life, own in zip(lives, series, strict=True)),
        has_adults=any(life.has_adults for life in lives if life.stages),
        counting=counting,
        prey_by_age=draft.means.get("prey_by_age", Cells()),
        lone_male_prey=draft.means.get("lone_male_prey", Cells()),
        groups=draft.table.grid.groups,
    )
    return treatment, problems


def _all_stages(draft: _Draft) -> tuple[str, ...]:
    lists = sorted({life.stages for life in draft.lives}, key=lambda stages: (-len(stages), stages))
    names = list(dict.fromkeys(stage for stages in lists for stage in stages))
    return tuple(names if len(names) == len(lists[0]) else in_life_order(names))


def _on_stages(life: Part, stages: tuple[str, ...]) -> Record:
    """With a cell for each of the treatment's stages and for the adult."""
    days = life.record.days
    if life.stages == stages and len(days.values) == len(stages) + 1:
        return life.record
    if not life.stages:
        return replace(life.record, days=Cells((None,) * (len(stages) + 1)))
    positions = [
        life.stages.index(stage) if stage in life.stages else len(stages) + 1 for stage in stages
    ] + [len(life.stages)]
    values = tuple(days.values[position] if position < len(days.values) else None for position in positions)
    return replace(life.record, days=Cells(values, days.sheet, tuple(map(days.address, positions))))
