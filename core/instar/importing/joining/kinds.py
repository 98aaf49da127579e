"""Tables of prey for the same individuals may each hold one kind of consumption."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from instar.importing.grids.grid import Where
from instar.importing.joining.counts import continued, eaten
from instar.importing.layouts.body import Body
from instar.importing.layouts.parts import Counts, Part
from instar.problems import listed
from instar.records.model import id_key
from instar.vocabulary.headings import attack_in

Found = tuple[Body, Sequence[Part]]
_DECLARED = re.compile(r"(?i)prey\s*[-–—:]\s+")
_START = re.compile(r"(?i)\s*\((from birth|from emergence|adult)\)")


def by_kind(treatment: str, tables: Sequence[Found], elsewhere: set[str]) -> Sequence[Found]:
    """One treatment's tables of prey. `elsewhere` holds the others' kinds, and gains its own."""
    names = [_name(body, treatment) for body, _ in tables]
    declared = all(_DECLARED.match(_title(body)) for body, _ in tables)
    attacks = [attack_in(name) for name in names]
    plainly = all(attacks) and len(set(attacks)) == len(set(names)) and (declared or len(set(names)) > 1)
    if not (plainly or elsewhere.issuperset(names)):
        pairs = combinations(zip(names, tables, strict=True), 2)
        if not any(a != b and _overlap(one[1], other[1]) for (a, one), (b, other) in pairs):
            return tables
        if not declared and not _are_kinds(tables):
            return [table for name, table in zip(names, tables, strict=True) if name == names[0]]
    elsewhere.update(names)
    return [
        (body, [_as_kind(part, name) for part in parts])
        for name, (body, parts) in zip(names, tables, strict=True)
    ]


def _title(body: Body) -> str:
    return body.table.title or body.grid.title


def _name(body: Body, treatment: str) -> str:
    name = _START.sub("", _DECLARED.sub("", _title(body)))
    for level in treatment.split(" / "):
        rest = re.sub(rf"(?i)(?<![^\W_]){re.escape(level)}(?![^\W_])", "", name).strip(" _-–,")
        name = rest or name
    return name


def _prey(part: Part) -> Counts | None:
    counts = part.counts
    return counts.get("prey") or (
        eaten(counts["offered"], counts["left"]) if counts.keys() >= {"offered", "left"} else None
    )


def _overlap(one: Sequence[Part], other: Sequence[Part]) -> bool:
    """Whether an individual has a count for the same day in both."""
    known = {id_key(part.record.id): _prey(part) for part in one}
    pairs = ((known.get(id_key(part.record.id)), _prey(part)) for part in other)
    return any(a and b and not continued(a, b) for a, b in pairs)


def _are_kinds(tables: Sequence[Found]) -> bool:
    first = tables[0][0]
    answers = {"kinds": "Each is a kind of consumption: add them up", "first": f"Read only {_title(first)}"}
    cause = f"{listed(_title(body) for body, _ in tables)} count prey for the same individuals and days."
    return first.asker.ask("several tables of prey", cause, answers, Where(tables[1][0].grid.name)) == "kinds"


def _as_kind(part: Part, name: str) -> Part:
    if not (prey := _prey(part)):
        return part
    others = {key: one for key, one in part.counts.items() if key not in ("prey", "offered", "left")}
    return replace(part, counts=others | {f"prey:{name}": prey})
