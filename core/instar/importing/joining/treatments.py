"""Gather the tables into treatments: life histories first, then whatever else is said of each ID."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from instar import limits
from instar.cohort import ADULT
from instar.importing.grids.grid import Where
from instar.importing.joining.designs import are_another_batch
from instar.importing.joining.drafts import Draft
from instar.importing.joining.kinds import Found, by_kind
from instar.importing.layouts.body import Body
from instar.importing.layouts.parts import Part
from instar.importing.reading.description import MEANS, Table
from instar.problems import Problem, listed, refusal
from instar.records.model import Treatment, id_key
from instar.vocabulary import words
from instar.vocabulary.codes import sex_of
from instar.vocabulary.headings import treatment_in
from instar.vocabulary.stages import stage_of


def assemble(found: Sequence[Found]) -> tuple[list[Treatment], list[Problem]]:
    found = _with_batches_marked([one for one in found if one[1]])
    lives = [one for one in found if one[0].table.has_lives and not one[1][0].other_batch]
    lives = lives or [one for one in found if any("eggs" in part.counts for part in one[1])]
    main = [one for one in lives if not any(_completes(one, other) for other in lives)]
    if not main:
        return [], []
    others = sorted(
        (one for one in found if all(one is not own for own in main)),
        key=lambda one: not one[0].table.has_lives,
    )
    drafts = _life_histories([_with_treatments_from(one, others) for one in main])
    problems: list[Problem] = []
    of_prey: dict[str, list[Found]] = defaultdict(list)  # joined last, once it is known if they are kinds
    for body, parts in others:
        for name, own in _owners(body, parts, drafts, problems).items():
            if (
                body.table.having("prey", "offered")
                and not body.table.has_lives
                and body.table.layout not in MEANS
            ):
                of_prey[name].append((body, own))
            else:
                drafts[name].attach_all(body, own)
    kinds: set[str] = set()
    for name, tables in sorted(of_prey.items(), key=lambda entry: -len(entry[1])):
        for body, parts in by_kind(name, tables, kinds):
            drafts[name].attach_all(body, parts)
    treatments = [treatment for draft in drafts.values() if (treatment := draft.treatment())]
    return treatments, problems + [problem for draft in drafts.values() for problem in draft.problems]


def _with_batches_marked(found: list[Found]) -> list[Found]:
    """Beside immatures that were followed to emergence, a table of adults may be of other individuals."""
    immatures = [
        part
        for body, parts in found
        if body.table.has_immatures and not body.table.has_ends
        for part in parts
    ]
    reared = {part.treatment for part in immatures}
    marked: list[Found] = []
    for body, parts in found:
        table = body.table
        if not (
            immatures
            and table.has_ends
            and not table.has_immatures
            and not table.having("died", "lifespan", "alive")
            and table.having("adult", "start")
            and are_another_batch(body, parts, immatures)
        ):
            marked.append((body, parts))
            continue
        # Instar's own workbook spells a treatment one way, so adults of another name stand alone.
        alone = {part.treatment for part in parts} - reared if body.grid.is_own else set()
        batch = [replace(part, other_batch=True) for part in parts if part.treatment not in alone]
        marked += [(body, batch), (body, [part for part in parts if part.treatment in alone])]
    return [one for one in marked if one[1]]


def _ids(parts: Sequence[Part]) -> set[str]:
    return {id_key(part.record.id) for part in parts}


def _covered(table: Table) -> set[object]:
    """The parts of a life that it tells of, in whatever way."""
    stages = [one.stage for one in table.having("stage", "start", "end") if one.stage != ADULT]
    ends = {"end"} if table.having("adult", "death", "lifespan", "check", "state") else set()
    deaths = {("died", words.key(one.stage)) for one in table.having("died")}
    return {*ends, *deaths, *(stage_of(stage) or words.key(stage) for stage in stages)}


def _completes(one: Found, other: Found) -> bool:
    """Whether a table gives the rest of the lives that another begins: other facts, of the same IDs."""
    tables = one[0].table, other[0].table
    facts = list(map(_covered, tables))
    if facts[0] & facts[1] or not all(table.having("id") for table in tables):
        return False
    if one[0].grid.is_own and not {part.treatment for part in one[1]} & {part.treatment for part in other[1]}:
        return False
    # The one that holds the earlier part of life is the main one.
    early = [
        (
            len(table.having("stage", "start", "end", "check", "state")),
            not table.having("adult", "death", "lifespan"),
        )
        for table in tables
    ]
    if early[0] >= early[1]:
        return False
    return 2 * len(_ids(one[1]) & _ids(other[1])) >= min(len(_ids(one[1])), len(_ids(other[1]))) or bool(
        tables[0].having("died")
    )


def _with_treatments_from(found: Found, others: Sequence[Found]) -> Found:
    """The treatments may stand in another table of the same IDs."""
    body, parts = found
    if any(part.treatment for part in parts) or _table_name(body) or not body.table.having("id"):
        return found
    for _, keyed in others:
        names = {id_key(part.record.id): part.treatment for part in keyed}
        if len(names) == len(keyed) and len(set(names.values())) > 1 and _ids(parts) <= names.keys():
            return body, [replace(part, treatment=names[id_key(part.record.id)]) for part in parts]
    return found


def _table_name(body: Body) -> str:
    """The treatment that a table's title or its sheet's name gives, if either does."""
    names = (body.table.treatment, "" if body.grid.separator else treatment_in(body.grid.title))
    return next((name for name in names if name and sex_of(name) not in ("F", "M")), "")


def _life_histories(found: Sequence[Found]) -> dict[str, Draft]:
    groups: dict[tuple[int, str], list[Part]] = defaultdict(list)
    # Beside sheets of females and males, one of those that died unsexed is no treatment either.
    by_sex = any(sex_of(body.grid.title) in ("F", "M") for body, _ in found)
    replicates = _are_pooled_replicates(found)
    for index, (body, parts) in enumerate(found):
        sex = sex_of(body.grid.title) if not body.table.having("sex") else ""
        default = (
            _table_name(body) * (not (by_sex and _names_the_dead(body.grid.title)))
            or treatment_in(body.grid.file)
            or body.grid.file
        )
        for part in parts:
            sexed = (
                replace(part, record=replace(part.record, sex=sex))
                if sex in ("F", "M") and not part.record.sex
                else part
            )
            if body in replicates:
                sexed = replace(
                    sexed,
                    record=replace(
                        sexed.record, id=f"{_table_name(body)}-{sexed.record.id}", cage=_table_name(body)
                    ),
                )
            groups[index, part.treatment or (body.grid.file if body in replicates else default)].append(sexed)
    spellings: dict[str, str] = {}
    names = {
        group: spellings.setdefault("".join(group[1].replace("º", "°").split()), group[1]) for group in groups
    }
    # The same name and IDs on two sheets are two treatments, which the sheets' or files' names tell apart.
    owners: dict[tuple[str, str], set[str]] = defaultdict(set)
    for group, own in groups.items():
        grid = found[group[0]][0].grid
        for key in _ids(own) if not (by_sex and (sex_of(grid.title) or _names_the_dead(grid.title))) else ():
            owners[names[group], key].add(grid.name)
    clashing = {name for (name, _), sheets in owners.items() if len(sheets) > 1}
    clashing |= _kept_apart(found, names, clashing)
    several_files = len({body.grid.file for body, _ in found}) > 1
    drafts: dict[str, Draft] = {}
    for group, own in groups.items():
        body, name = found[group[0]][0], names[group]
        if name in clashing:
            place = body.grid.file if several_files and name != body.grid.file else body.grid.title
            name = place if name in (body.grid.file, place) else f"{place} / {name}"
        draft = drafts.setdefault(name, Draft(name, []))
        draft.bodies.append(body)
        for part in own:
            draft.add(
                part
                if body.table.having("id")
                else replace(part, record=replace(part.record, id=str(len(draft.parts) + 1)))
            )
    if len(drafts) > limits.TREATMENTS:
        cause = f"There are {len(drafts)} treatments, and the limit is {limits.TREATMENTS}."
        raise refusal(cause, "Check which columns are read as the treatment, or split the file.")
    return {name: _with_males_apart(draft) for name, draft in drafts.items()}


def _names_the_dead(title: str) -> bool:
    return sex_of(title) == "N" or words.mentions(title, words.DEATH)


def _are_pooled_replicates(found: Sequence[Found]) -> list[Body]:
    """The tables whose names, such as 'Rep 2', make them parts of one treatment."""
    bodies = [
        body
        for body, _ in found
        if words.is_just(re.sub(r"\d+|\b[A-Z]$", "", _table_name(body)), words.REPLICATE | words.HOLDER)
    ]
    if len(bodies) < 2:
        return []
    answers = {"apart": "Each is a treatment", "pool": "They are replicates of one treatment"}
    cause = f"There are tables named {listed(map(_table_name, bodies), 4)}."
    return (
        bodies
        if bodies[0].asker.ask("replicates", cause, answers, Where(bodies[0].grid.name)) == "pool"
        else []
    )


def _kept_apart(found: Sequence[Found], names: dict[tuple[int, str], str], clashing: set[str]) -> set[str]:
    """The names in a treatment column that come on sheets of different names, if those tell them apart."""
    sheets: dict[str, dict[str, Body]] = defaultdict(dict)
    for (index, _), name in names.items():
        if (body := found[index][0]).table.having("treatment") and name not in clashing and _table_name(body):
            sheets[name][_table_name(body)] = body
    shared = {name: bodies for name, bodies in sheets.items() if len(bodies) > 1}
    for name, bodies in shared.items():
        body = next(iter(bodies.values()))
        answers = {
            "pool": "It is one treatment: pool them",
            "apart": "Each sheet's is a treatment of its own",
        }
        where = body.grid.at(body.table.header, body.table.having("treatment")[0].index)
        cause = f"'{name}' comes under each of {listed(bodies, 4)}."
        return (
            set(shared)
            if body.asker.ask("same name on several sheets", cause, answers, where) == "apart"
            else set()
        )
    return set()


def _with_males_apart(draft: Draft) -> Draft:
    """Where each sex is numbered from 1, the males' numbers get their sign."""
    keys = Counter((id_key(part.record.id), part.record.sex == "M") for part in draft.parts)
    shared = sum((key, False) in keys for key, male in keys if male)
    if shared < 2 or max(keys.values()) > 1 or 2 * shared < min(Counter(male for _, male in keys).values()):
        return draft
    apart = Draft(draft.name, draft.bodies)
    for part in draft.parts:
        apart.add(
            replace(part, record=replace(part.record, id=f"♂{part.record.id}"))
            if part.record.sex == "M"
            else part
        )
    return apart


def _owners(
    body: Body, parts: Sequence[Part], drafts: dict[str, Draft], report: list[Problem]
) -> dict[str, list[Part]]:
    """The rows of a table, by the treatment that each belongs to."""
    sheet = _table_name(body)
    everywhere = list(drafts.values())
    in_file = [draft for draft in everywhere if draft.bodies[0].grid.file == body.grid.file] or everywhere
    nearby = [draft for draft in in_file if draft.bodies[0].grid.name == body.grid.name] or in_file

    @cache
    def called(name: str) -> list[Draft]:
        wanted = _pieces(name)
        tests = (
            lambda draft: draft.name == name,
            lambda draft: words.key(draft.name) == words.key(name),
            lambda draft: wanted | {words.key(sheet)} <= _pieces(draft.name),
            lambda draft: wanted <= _pieces(draft.name),
            lambda draft: wanted >= _pieces(draft.name),
            lambda draft: _leading_number(name) == _leading_number(draft.name) != "",
        )
        return next(
            filter(
                None,
                ([one for one in among if test(one)] for among in (nearby, everywhere) for test in tests),
            ),
            [],
        )

    problems: dict[str, Problem] = {}
    one_treatment = len({part.treatment for part in parts}) == 1
    unique = len(_ids(parts)) == len(parts)
    joining: dict[str, list[Part]] = defaultdict(list)
    for part in parts:
        if sheet and any((False, id_key(f"{sheet}-{part.record.id}")) in draft.rows for draft in nearby):
            part = replace(
                part, record=replace(part.record, id=f"{sheet}-{part.record.id}")
            )  # of a pooled replicate
        named = called(part.treatment or sheet or treatment_in(body.grid.file))
        among = named or nearby
        if part.record.id and not part.other_batch and (len(among) > 1 or not named):
            owning = [draft for draft in among if draft.rows_for(part)]
            # An ID that no treatment has is reported in the first, as counts without a life history.
            among = owning or (among[:1] if named or not part.treatment or len(drafts) == 1 else [])
        if len(among) == 1 and (
            named or one_treatment or (unique and body.table.layout not in MEANS and not part.other_batch)
        ):
            joining[among[0].name].append(part)
            continue
        if part.treatment and not named:
            cause, remedy = (
                f"No life history has the treatment '{part.treatment}'.",
                f"Use one of {listed(drafts)}.",
            )
        else:
            cause = "These rows could belong to more than one treatment."
            remedy = "Add a Treatment column, or put the treatment in the sheet's name."
        cell = part.record.addresses.get("id", "")
        problems.setdefault(cause, Problem("error", cause, remedy, body.grid.name, cell, question="layout"))
    report += problems.values()
    return joining


def _leading_number(name: str) -> str:
    """By which '20C fec' goes with '20C dev'."""
    return words.key(name.split()[0]) if re.match(r"[-+]?\d\S*\s", name) else ""


def _pieces(name: str) -> set[str]:
    return {words.key(piece) for piece in name.split(" / ")}
