"""Life histories as a stage code for each individual at each check."""

from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from instar.cohort import ADULT
from instar.importing import words
from instar.importing.codes import Code, code_of
from instar.importing.grid import text_of
from instar.importing.layouts.daily_counts import time_at
from instar.importing.layouts.parts import Part
from instar.importing.meanings import in_life_order, stage_of
from instar.importing.records import Cells, Value
from instar.importing.rows import Row, Table, rows_of
from instar.importing.values import is_date
from instar.problems import refusal

GOES_BACK = "comes after a later stage, or after death"
Seen = list[tuple[int, Code]]  # by the check's position


def read(table: Table) -> Iterator[Part]:
    """A stage lasts from the first check that saw it to the first that saw the next, or a death."""
    checks = table.block.having("check")
    times = [time_at(table, table.block.header, column.index, column.scale) for column in checks]
    for column, (before, after) in zip(checks[1:], pairwise(times), strict=True):
        if after <= before:
            cell = table.grid.address(table.block.header, column.index)
            raise refusal(
                "This check is not later than the one before.",
                "Correct it.",
                sheet=table.grid.name,
                cell=cell,
            )
    times.append(2 * times[-1] - times[-2] if len(times) > 1 else times[-1] + 1)
    spellings: dict[str, str] = {}
    lives = [(row, _seen(table, row.number, spellings)) for row in rows_of(table)]
    stages = _stages([seen for _, seen in lives])
    marks_deaths = any(code.dead for _, seen in lives for _, code in seen)
    lasting = sum(bool(seen) and seen[-1][0] == len(checks) - 1 for _, seen in lives)
    dated = is_date(table.grid.rows[table.block.header][checks[0].index])
    for row, seen in lives:
        if seen:
            part = _life(
                table,
                row,
                seen,
                stages,
                times,
                marks_deaths,
                censored=marks_deaths or lasting > max(2, len(lives) / 5),
            )
            yield replace(part, born=times[seen[0][0]] if dated else None)


def _seen(table: Table, row: int, spellings: dict[str, str]) -> Seen:
    seen = []
    for position, column in enumerate(table.block.having("check")):
        text = text_of(table.grid.rows[row][column.index])
        if (words.tokens(text) or text == "+") and text != "0" and not words.is_just(text, words.NOTHING):
            code = code_of(text)
            seen.append(
                (position, code._replace(stage=spellings.setdefault(words.key(code.stage), code.stage)))
            )
    return seen


def _stages(lives: list[Seen]) -> list[str]:
    """In the order that the lives show. A strange code that only one cell holds is a typo, not a stage."""
    codes = [code for seen in lives for _, code in seen if code.stage not in ("", ADULT)]
    strange = [code.stage for code in codes if not code.known]
    names = [
        name
        for name in dict.fromkeys(code.stage for code in codes)
        if strange.count(name) != 1 and name[0] not in "#="
    ]
    if all(map(stage_of, names)) and len({stage_of(name) for name in names}) == len(names):
        names = in_life_order(names)
    steps = [
        pair
        for seen in lives
        for pair in pairwise(dict.fromkeys(code.stage for _, code in seen if code.stage in names))
    ]
    order = TopologicalSorter(
        {
            name: [a for a, b in set(steps) if b == name and steps.count((a, b)) > steps.count((b, a))]
            for name in names
        }
    )
    try:
        return in_life_order(list(order.static_order()))
    except CycleError:
        return names


def _life(
    table: Table,
    row: Row,
    seen: Seen,
    stages: list[str],
    times: list[float],
    marks_deaths: bool,
    censored: bool,
) -> Part:
    checks, order, record = table.block.having("check"), [*stages, ADULT], row.record
    days: list[Value] = [None] * len(order)
    began: dict[int, int] = {}
    end, sexes = None, {code.sex for _, code in seen if code.sex} | ({record.sex} - {"", "N"})

    def address(position: int) -> str:
        return table.grid.address(row.number, checks[min(position, len(checks) - 1)].index)

    faults: dict[int, tuple[str, str]] = {}
    for position, code in seen:
        current = max(began, default=0)
        text = text_of(table.grid.rows[row.number][checks[position].index])
        if code.dead or code.lost:
            if end is None and code.lost:
                record = replace(record, fate=text, addresses=record.addresses | {"fate": address(position)})
            if end is None and code.stage in order[current + 1 :]:
                cause = f"It was never seen alive as {code.stage}, so it counts as dying in {order[current]}."
                table.report("warning", row.number, checks[position].index, cause)
            end = position if end is None else end
        elif code.stage not in order:
            faults[current] = (text, address(position))
        elif end is not None or order.index(code.stage) < current:
            faults[current] = (f"{text} {GOES_BACK}", address(position))
        else:
            began.setdefault(order.index(code.stage), position)
    if end is None:
        end = seen[-1][0] + 1
        if end == len(checks) and censored:
            record = replace(
                record, fate="alive at the last check", addresses=record.addresses | {"fate": address(end)}
            )
        elif marks_deaths:
            table.report(
                "warning",
                row.number,
                checks[end].index,
                "This record stops with no mark of death, and is taken to have died here.",
                "If it escaped, exclude it.",
            )
    addresses = [address(began.get(stage, end)) for stage in range(len(order))]
    for stage, (start, stop) in zip(began, pairwise([*began.values(), end]), strict=True):
        days[stage] = round(times[stop] - times[start], 6)
    for stage, (text, where) in faults.items():
        days[stage], addresses[stage] = text, where
    record = replace(
        record, sex=" and ".join(sorted(sexes)), days=Cells(tuple(days), table.grid.name, tuple(addresses))
    )
    return Part(row.treatment, record, tuple(stages))
