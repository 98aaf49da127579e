"""Lives from the stage that was seen at each check, whether the checks are columns or rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from instar.cohort import ADULT
from instar.importing.layouts.body import Body
from instar.importing.layouts.parts import Life, Part
from instar.importing.layouts.rows import Row
from instar.importing.layouts.stage_codes import meanings_of
from instar.importing.reading.description import Column
from instar.records.model import UNUSABLE
from instar.vocabulary.codes import DITTO, Code
from instar.vocabulary.stages import in_life_order, stage_of


class Check(NamedTuple):
    time: float
    row: int
    column: Column


_Seen = list[tuple[Check, Code]]


def lives_seen(body: Body, rows: Sequence[Row], checks: Sequence[Sequence[Check]]) -> list[Part]:
    """A stage lasts from the first check that saw it to the first that saw the next, or a death."""
    texts = [_texts(body, own) for own in checks]
    meanings = meanings_of(body, texts)
    lives = [
        [(check, code) for check, (text, *_) in zip(own, said, strict=True) if (code := meanings[text])]
        for own, said in zip(checks, texts, strict=True)
    ]
    stages = stages_in([[code for _, code in seen] for seen in lives])
    times = sorted({check.time for own in checks for check in own})
    after = (
        dict(pairwise([*times, 2 * times[-1] - times[-2] if len(times) > 1 else times[-1] + 1]))
        if times
        else {}
    )
    marks_deaths = any(code.dead for seen in lives for _, code in seen)
    lasting = sum(bool(seen) and seen[-1][0].time == times[-1] for seen in lives)
    stopped = marks_deaths or lasting > max(2, len(lives) / 5)
    parts = []
    for row, seen in zip(rows, lives, strict=True):
        part = _life(body, row, seen, stages)
        if seen and "death" not in part.life.whole:
            last = seen[-1][0]
            part.life.whole["death"] = body.fact(last.row, last.column, after[last.time])
            if last.time == times[-1] and stopped and not row.dead:
                part = _lost(body, part, "alive at the last check", last)
            elif marks_deaths and not row.dead and not part.record.fate:
                cause = (
                    "This record stops with no mark of death, and is taken to have died by the next check."
                )
                body.report("warning", last.row, last.column.index, cause, "If it escaped, exclude it.")
        parts.append(part)
    return parts


def _texts(body: Body, checks: Sequence[Check]) -> list[tuple[str, int, Column]]:
    found, before = [], ""
    for _, row, column in checks:
        text = body.text(row, column)
        before = before if text in DITTO else text or before
        found.append((before if text else "", row, column))
    return found


def _lost(body: Body, part: Part, fate: str, check: Check) -> Part:
    addresses = part.record.addresses | {"fate": body.grid.address(check.row, check.column.index)}
    return replace(part, record=replace(part.record, fate=fate, addresses=addresses))


def stages_in(lives: Sequence[Sequence[Code]]) -> tuple[str, ...]:
    """In the order that the lives show."""
    names = list(
        dict.fromkeys(
            code.stage for seen in lives for code in seen if code.known and code.stage not in ("", ADULT)
        )
    )
    if all(map(stage_of, names)) and len({stage_of(name) for name in names}) == len(names):
        names = in_life_order(names)
    steps = Counter(pair for seen in lives for pair in pairwise(dict.fromkeys(code.stage for code in seen)))
    order = TopologicalSorter(
        {name: [other for other in names if steps[other, name] > steps[name, other]] for name in names}
    )
    try:
        return tuple(in_life_order(list(order.static_order())))
    except CycleError:
        return tuple(names)


def _life(body: Body, row: Row, seen: _Seen, stages: tuple[str, ...]) -> Part:
    order, life = [*stages, ADULT], Life(dead=row.dead)
    sexes = {code.sex for _, code in seen if code.sex} | ({row.record.sex} - {"", "N"})
    part = Part(row.treatment, replace(row.record, sex=" and ".join(sorted(sexes))), life, stages)
    current = 0
    for position, (check, code) in enumerate(seen):
        text, ended = body.text(check.row, check.column), "death" in life.whole
        if code.dead or code.lost:
            if not ended:
                life.whole["death"] = body.fact(check.row, check.column, check.time)
                part = _lost(body, part, text, check) if code.lost else part
            if not ended and code.stage in order[current + 1 :]:
                cause = f"It was never seen alive as {code.stage}, so it counts as dying in {order[current]}."
                body.report("warning", check.row, check.column.index, cause)
        elif not code.known:
            # Between two stages, the days of both hang on what it should have said.
            following = next((one.stage for _, one in seen[position:] if one.known), "")
            fault = body.fact(check.row, check.column, f"{UNUSABLE}'{text}' is no stage code")
            life.spent |= dict.fromkeys({order[current], following} - {""}, fault)
        elif ended or order.index(code.stage) < current:
            fault = body.fact(
                check.row, check.column, f"{UNUSABLE}'{text}' comes after a later stage, or after death"
            )
            life.spent |= dict.fromkeys({order[current], code.stage}, fault)
        else:
            current = order.index(code.stage)
            life.began.setdefault(code.stage, body.fact(check.row, check.column, check.time))
    return part
