"""Give each column under a header its role, and the table its layout."""

import re
from dataclasses import replace

from instar.importing import words
from instar.importing.blocks import SERIES, Block, Column
from instar.importing.detection.body import Body
from instar.importing.detection.headers import Header, Heading
from instar.importing.detection.stages import date_columns, stage_columns
from instar.importing.grid import Grid, text_of
from instar.importing.labels import day_in, is_day, meaning_of
from instar.importing.meanings import counted_in, days_per_unit, origin_in, sex_of
from instar.importing.values import is_date


def read_header(grid: Grid, header: Header, last: int) -> Block | None:
    body = Body(grid, header.row + 1, last)
    headings = [
        heading for heading in header.headings if heading.cell is not None or body.cells(heading.index)
    ]
    columns = {column.index: column for column in _key_columns(headings, body)}
    free = [heading for heading in headings if heading.index not in columns]
    block = Block(grid.name, "", header.row, header.row + 1, last, (), grid.transposed)
    context = _context(grid, header)
    times = [heading for heading in free if heading.meaning == "time" and body.cells(heading.index)]
    roles = {column.role for column in columns.values()}

    if times and _has_a_row_per_day(times[0], free, roles):
        found = _by_time(block, times, free, body, context, "id" in roles)
    else:
        found = _by_individual(block, header, free, body, context, roles)
    if found is None:
        return None
    columns |= {column.index: column for column in found.columns}
    if not any(column.role == "id" for column in columns.values()) and found.layout not in (
        "prey by age",
        "males alone",
    ):
        columns |= {column.index: column for column in _unnamed_id(headings, columns, body, found.layout)}
    if (
        found.doubt
        and found.layout == "daily counts"
        and not any(one.role == "id" for one in columns.values())
    ):
        return None
    every = (
        columns.get(heading.index, Column(heading.index, "ignore", heading.label))
        for heading in header.headings
        if heading in headings or heading.index in columns
    )
    return replace(found, columns=tuple(every))


def _has_a_row_per_day(time: Heading, free: list[Heading], roles: set[str]) -> bool:
    stages = [
        one for one in free if one.meaning in ("stage", "adult", "female", "male", "longevity", "death")
    ]
    if len(stages) > 1 + any(one.meaning in ("female", "male") for one in free[:1]):
        return not roles & {"id", "sex"} and time.index < stages[0].index
    return sum(is_day(one.cell) for one in free) < 2 and not any(one.meaning == "adult" for one in stages)


def _context(grid: Grid, header: Header) -> list[str]:
    """The texts that may say what a table counts, the most telling first."""
    short = [title for title in header.titles if len(words.tokens(title)) <= 5]
    return [*short, grid.title, *header.titles, grid.file]


def _key_columns(headings: list[Heading], body: Body) -> list[Column]:
    """Those that say who an individual is."""
    columns = []
    for heading in headings:
        cells = [text_of(cell) for cell in body.cells(heading.index)]
        if heading.meaning in ("treatment", "mate", "remark", "excluded") and cells:
            columns.append(Column(heading.index, heading.meaning, heading.label))
        elif heading.meaning == "sex" and not any(column.role == "sex" for column in columns):
            columns.append(Column(heading.index, "sex", heading.label))
    if not any(column.role == "sex" for column in columns):
        for heading in headings:
            sexes = [sex_of(text_of(cell)) for cell in body.cells(heading.index) if isinstance(cell, str)]
            if heading.meaning == "" and "F" in sexes and None not in sexes and not is_day(heading.cell):
                columns.append(Column(heading.index, "sex", heading.label))
                break
    timed = any(heading.meaning == "time" for heading in headings)
    candidates = [
        heading
        for meaning in ("id", "number", "replicate", "holder")
        for heading in headings
        if heading.meaning == meaning and body.cells(heading.index)
        if not (timed and meaning == "number" and heading is not headings[0])  # there it is the count
    ]
    # Numbers that start again in each replicate or cage need that column too.
    keys = [column.index for column in columns if column.role == "treatment"]
    keys += [heading.index for heading in headings if heading.meaning == "time"][:1]
    for position, heading in enumerate(candidates):
        if position == 0 or (heading.meaning in ("replicate", "holder") and body.repeats(*keys)):
            keys.append(heading.index)
            columns.append(Column(heading.index, "id", heading.label))
    return columns


def _unnamed_id(headings: list[Heading], columns: dict[int, Column], body: Body, layout: str) -> list[Column]:
    first_data = min(
        (index for index, column in columns.items() if column.role not in ("treatment", "sex")), default=0
    )
    for heading in headings:
        if (
            (
                heading.index < first_data
                and heading.index not in columns
                and heading.meaning not in ("measure", "total")
            )
            and body.cells(heading.index)
            and (layout in ("daily counts", "long table") or not body.repeats(heading.index))
        ):
            return [Column(heading.index, "id", heading.label)]
    return []


def _by_time(
    block: Block, times: list[Heading], free: list[Heading], body: Body, context: list[str], has_id: bool
) -> Block | None:
    """A table with a row per day: a long table, or means by age."""
    time = next((heading for heading in times if not body.is_dates(heading.index)), times[0])
    numeric = [heading for heading in free if heading not in times and body.is_numbers(heading.index)]
    has_id = has_id or any(
        heading.index < time.index and body.repeats(time.index) for heading in free if heading not in times
    )
    numeric = [heading for heading in numeric if heading.index > time.index or counted_in(heading.label)]
    if sum(heading.meaning == "stage" for heading in numeric) > 1 or (not has_id and len(numeric) > 4):
        return None  # numbers alive by stage, or individuals as columns
    counts = {counted_in(one.label): one for one in reversed(numeric) if one.meaning != "total" or not has_id}
    plain = [
        one
        for one in numeric
        if not counted_in(one.label) and one.meaning in ("", "number", "total") and not is_day(one.cell)
    ]
    counts.pop("", None)
    if not has_id:  # beside means, a number is the sample's size
        plain.sort(key=lambda one: one.meaning == "number")
    kind = next(filter(None, map(counted_in, context)), "")
    alone = any(words.mentions(text, words.ALONE) for text in (*context[:2], *(one.label for one in numeric)))
    if not counts and plain and (len(plain) == 1 or has_id or plain[0].meaning == "total"):
        counts[kind or ("prey" if alone else "")] = plain[0]
    columns = (
        Column(time.index, "time", time.label, days_per_unit(time.label)),
        *(Column(one.index, role or "eggs", one.label) for role, one in counts.items()),
    )
    origin = next(filter(None, map(origin_in, (time.label, *context[:2]))), "")
    if has_id and counts:
        return replace(
            block, layout="long table", columns=columns, origin=origin, doubt=_UNNAMED if "" in counts else ""
        )
    if list(counts) == ["prey"] and all(
        one.meaning in ("total", "number") for one in numeric if one is not counts["prey"]
    ):
        return replace(block, layout="males alone" if alone else "prey by age", columns=columns)
    return None


_UNNAMED = "Nothing says whether these counts are eggs, hatched eggs or prey."


def _by_individual(
    block: Block, header: Header, free: list[Heading], body: Body, context: list[str], roles: set[str]
) -> Block | None:
    dated = date_columns(free, body)
    life, doubt = (dated, "") if dated else stage_columns(free, body, roles)
    rest = [
        heading
        for heading in free
        if heading.index
        > max((column.index for column in life if column.role in ("stage", "adult")), default=-1)
        or is_day(heading.cell)
    ]
    rest = [heading for heading in rest if heading.index not in {column.index for column in life}]
    kind = "eggs" if life else next(filter(None, map(counted_in, context)), "")
    series = _headed_series(rest, kind or "?") or (_unheaded_series(header, rest, body) if life else [])
    origin = next(filter(None, (origin_in(one.caption) for one in rest if is_day(one.cell))), "")
    if life:
        layout = "dates" if dated else "durations"
        doubt = (
            doubt
            or _stray_first_day(series, rest, body)
            or ("" if dated else _ages_at_events(life, free, body))
        )
        return replace(block, layout=layout, columns=(*life, *series), origin=origin, doubt=doubt)
    if not series or block.last < block.first or meaning_of(context[0]) == "measure":
        return None
    corner = [heading for heading in free if heading.index < series[0].index]
    side = [cell for one in header.headings if one.index < series[0].index for cell in body.cells(one.index)]
    named_days = sum(
        isinstance(cell, str) and is_day(cell) and words.mentions(cell, words.DAY - {"d"}) for cell in side
    )
    if named_days > 1 or (len(side) > 1 and all(map(is_date, side))):
        return None  # the days run down the side
    if (
        corner
        and sum(meaning_of(text_of(cell)) in ("stage", "adult") for cell in body.cells(corner[0].index)) > 1
        and not kind
    ):
        return None  # numbers alive by stage
    if any(column.role == "?" for column in series):
        series, doubt = (
            [replace(column, role="eggs") if column.role == "?" else column for column in series],
            _UNNAMED,
        )
    elif (
        "id" not in roles
        and corner
        and corner[0].cell is None
        and all(isinstance(cell, float) for cell in body.cells(corner[0].index))
    ) and all(isinstance(heading.cell, float) for heading in rest if is_day(heading.cell)):
        doubt = "The corner cell is empty, so the individuals could be the rows or the columns."
    doubt = doubt or _stray_first_day(series, rest if "id" in roles else rest[1:], body)
    origin = origin or next(filter(None, map(origin_in, (*(one.label for one in corner), *context[:2]))), "")
    return replace(block, layout="daily counts", columns=tuple(series), origin=origin, doubt=doubt)


def _ages_at_events(life: list[Column], headings: list[Heading], body: Body) -> str:
    """A doubt, where what was taken for durations rises along each row up to a day of death."""
    spans = [column.index for column in life if column.role in ("stage", "adult")]
    deaths = [one.index for one in headings if one.meaning == "death" and one.index > max(spans)][:1]
    if not (deaths and any(body.numbers(deaths[0])) and body.rises([*spans, *deaths])):
        return ""
    if body.is_less_than_sum(deaths[0], spans):
        return (
            "These look like the ages at which stages began, not the days in each. "
            "If so, add a first column named Egg that holds 0, and name each column after the stage that "
            "it begins."
        )
    return ""


def _stray_first_day(series: list[Column], headings: list[Heading], body: Body) -> str:
    """A doubt, where the days start at 2 and the column before them holds numbers."""
    if not series or day_in(series[0].name) != 2:
        return ""
    before = [one.index for one in headings if one.index == series[0].index - 1 and not one.meaning]
    if before and body.cells(before[0]) and body.is_numbers(before[0]):
        return "The days start at 2, so the column before them may be day 1."
    return ""


def _headed_series(headings: list[Heading], kind: str) -> list[Column]:
    days = [
        heading
        for heading in headings
        if is_day(heading.cell) and meaning_of(heading.caption) not in ("total", "measure")
    ]
    columns = []
    for heading in days:
        role = counted_in(heading.label) or counted_in(heading.caption) or kind
        unit = heading.label if re.search(r"[^\d\W]", heading.label) else heading.caption
        columns.append(
            Column(
                heading.index,
                role,
                heading.label,
                days_per_unit(re.sub(r"\d", "", unit)) if day_in(heading.cell) is not None else 1.0,
            )
        )
    # Counts often outrun the days that were typed above them.
    beyond = headings[headings.index(days[-1]) + 1 :] if days else []
    for heading in beyond:
        if heading.cell is not None or heading.index != columns[-1].index + 1:
            break
        columns.append(Column(heading.index, columns[-1].role))
    return columns


def _unheaded_series(header: Header, rest: list[Heading], body: Body) -> list[Column]:
    """Daily eggs to the right of a life history, under no header or under one for them all."""
    bare = [one.index for one in rest if one.cell is None and body.is_numbers(one.index)]
    if not bare:
        return []
    labelled = [one for one in header.headings if one.cell is not None]
    before = next(one for one in reversed(labelled) if one.index < bare[0])
    end = next((one.index for one in labelled if one.index > bare[0]), bare[-1] + 1)
    bare = [index for index in bare if index < end]
    if len(bare) > 2 and body.is_sum(bare[-1], bare[:-1]) and body.is_detached(bare[-1]):
        bare.pop()
    role, start = counted_in(before.label) if before in rest else "", bare[0]
    if role and before.meaning != "total" and not body.is_sum(before.index, bare):
        start = before.index
    elif len(bare) == 1 and len(body.cells(start)) > 1 and start > before.index + 1:
        return []
    assert role in ("", *SERIES)
    return [Column(index, role or "eggs") for index in range(start, bare[-1] + 1)]
