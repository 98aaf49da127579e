"""Find grids of stage codes, which may have no header but a line of days somewhere above them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from instar.importing.finding.blocks import Block, block_of
from instar.importing.finding.columns import SheetColumn
from instar.importing.finding.thresholds import MOST_GROUPS, SHORTEST_RUN, most, over_half, share
from instar.importing.grids.grid import Cell, Grid, text_of
from instar.importing.grids.headings import titles_above
from instar.importing.grids.notation import day_in, is_date, is_day, is_number
from instar.importing.reading.observations import code_and_count
from instar.vocabulary import words
from instar.vocabulary.codes import DITTO, code_of
from instar.vocabulary.headings import meaning_of


def find_code_grids(grid: Grid) -> list[Block]:
    """Find a sheet's grids of stage codes, upright or sideways, whichever reads better as lives."""
    plausible = (
        text for text in grid.texts if len(text) <= SHORTEST_RUN or words.mentions(text, words.KNOWN)
    )
    codes: set[Cell] = {text for text in plausible if _is_stage_code(text)}
    if (
        sum(cell in codes for row in grid.rows if not codes.isdisjoint(row) for cell in row)
        < 2 * SHORTEST_RUN
    ):
        return []
    readings = [list(_grids(view, codes)) for view in (grid, grid.flipped)]
    return [block for _, block in max(readings, key=lambda found: sum(score for score, _ in found))]


def _is_stage_code(text: str) -> bool:
    code = code_of(code_and_count(text)[0])
    return bool(code.known and code.stage) and not is_number(text)


def _grids(view: Grid, codes: set[Cell]) -> Iterator[tuple[float, Block]]:
    lines = range(len(view.rows))
    runs = [
        list(rows)
        for is_coded, rows in groupby(lines, lambda row: _is_coded(view.rows[row], codes))
        if is_coded
    ]
    while runs:
        rows = runs.pop(0)
        # Empty rows and labels do not end a grid, but a new line of days does.
        while runs and not any(_is_line_of_days(line) for line in view.rows[rows[-1] + 1 : runs[0][0]]):
            rows += runs.pop(0)
        yield from filter(
            None, (_scored(view, rows, span, codes) for span in _side_by_side(view, rows, codes))
        )


def _is_line_of_days(line: list[Cell]) -> bool:
    return sum(map(is_day, line)) >= SHORTEST_RUN


def _is_coded(line: list[Cell], codes: set[Cell]) -> bool:
    """Tell whether a row holds stage codes from check to check.

    A row of durations has one code too, for the sex; and a header names each stage once.
    """
    if codes.isdisjoint(line):
        return False
    found = [at for at, cell in enumerate(line) if cell in codes]
    if any(meaning_of(text_of(cell)) in ("sex", "state") for cell in line[: found[0]][:2]):
        return False
    young = [at for at in found if not code_of(text_of(line[at])).sex] or found
    return not over_half(
        is_number(cell) for cell in line[young[0] : max(young[-1], young[0] + 2) + 1] if cell
    )


def _side_by_side(view: Grid, rows: list[int], codes: set[Cell]) -> list[range]:
    """Split the columns into grids of codes. A new grid starts after a gap, where lives begin again."""
    columns = list(zip(*(view.rows[row] for row in rows), strict=True))
    counted = (
        (index, Counter(cell for cell in cells if cell in codes)) for index, cells in enumerate(columns)
    )
    commonest = {index: counts.most_common(1)[0][0] for index, counts in counted if counts}
    start, edges = commonest[min(commonest)], [0]
    for before, index in pairwise(commonest):
        if (
            index > before + 1
            and commonest[index] == start != commonest[before]
            and not _is_sex(columns[before])
        ):
            gaps = [gap for gap in range(before + 1, index) if not any(columns[gap])]
            edges.append(max(gaps, default=index - 2) + 1)
    return [range(first, end) for first, end in pairwise([*edges, view.width])]


def _is_sex(cells: tuple[Cell, ...]) -> bool:
    return all(cells) and all(code_of(text_of(cell)).sex for cell in cells)


def _scored(view: Grid, rows: list[int], span: range, codes: set[Cell]) -> tuple[float, Block] | None:
    used = [index for index in span if any(view.rows[row][index] in codes for row in rows)]
    above = range(max(0, rows[0] - MOST_GROUPS), rows[0])
    quality, header = max(((_clock_quality(view, row, used), row) for row in above), default=(0, 0))
    checks = _checks(view, header, rows, range(used[0], span.stop)) if quality else []
    rows = [row for row in rows if checks and next(filter(None, _cells(view, row, checks)), None) in codes]
    lives = [_cells(view, row, checks) for row in rows]
    if len(rows) < 2 or not most(map(_is_a_life, lives)) or not _codes_last(lives):
        return None
    is_labelled = rows[0] == header + 2 and view.rows[header + 1].count(None) == view.width - 1
    columns = [
        SheetColumn(index, text_of(heading), heading)
        for index in span
        for heading in [view.cell(header, index) if index in checks else _key_heading(view, header, index)]
        if index in checks
        or sum(view.rows[row][index] is not None for row in rows) > 1
        or meaning_of(text_of(heading))
    ]
    block = block_of(view, header, range(header + 1 if is_labelled else rows[0], rows[-1] + 1), columns, True)
    down, across = block.area
    titles = titles_above(view.turned(view.transposed), down.start, across[:1])[:2]
    firsts = Counter(life[0] for life in lives)
    regularity = share(map(_is_a_life, lives)) + max(firsts.values()) / len(lives)
    size = sum(len(life) - life.count(None) for life in lives)
    return regularity * size, replace(block, checks=tuple(checks), titles=titles)


def _key_heading(view: Grid, header: int, index: int) -> Cell:
    heading = view.cell(header, index) or view.cell(header - 1, index)
    return None if meaning_of(text_of(heading)) == "time" else heading  # the corner names the line of days


def _cells(view: Grid, row: int, checks: list[int]) -> list[Cell]:
    return [view.rows[row][index] for index in checks]


def _checks(view: Grid, header: int, rows: list[int], span: range) -> list[int]:
    """List the columns of checks, while their days rise and up to the last that has anything in it."""
    checks: list[int] = []
    for index in span:
        cell = view.rows[header][index]
        day, latest = day_in(cell), day_in(view.rows[header][checks[-1]]) if checks else None
        if day is not None and latest is not None and day <= latest:
            break
        checks += [index] if is_day(cell) else []
    while checks and all(view.rows[row][checks[-1]] is None for row in rows):
        checks.pop()
    return checks


def _codes_last(lives: list[list[Cell]]) -> bool:
    """Tell whether codes hold over several checks: they come again, or are written only at a change."""
    repeats = any(a is not None and (a == b or b in DITTO) for life in lives for a, b in pairwise(life))
    return repeats or over_half(any(a is None and b is not None for a, b in pairwise(life)) for life in lives)


def corner_of(view: Grid, row: int, first_check: int) -> str:
    """Return the words that stand before a line of days."""
    labels = (
        cell for cell in reversed(view.rows[row][:first_check]) if isinstance(cell, str) and not is_day(cell)
    )
    return next(labels, "")


def _clock_quality(view: Grid, row: int, used: list[int]) -> int:
    """Rank a row as the times of the checks. It must rise, and is best if it is called days."""
    cells = [view.rows[row][index] for index in used if meaning_of(text_of(view.rows[row][index])) != "sex"]
    cells = cells[next((at for at, cell in enumerate(cells) if is_day(cell)), len(cells)) :]
    days = [day for cell in cells if (day := day_in(cell)) is not None]
    if len(cells) < 2 or not most(map(is_day, cells)) or any(b <= a for a, b in pairwise(days)):
        return 0
    corner = corner_of(view, row, used[0])
    is_called_days = words.mentions(corner, words.DAY | words.AGE) and not words.mentions(
        corner, words.NUMBER
    )
    merits = (
        True,
        words.mentions(f"{corner} {text_of(cells[0])}", words.TIME),
        is_date(cells[0]),
        is_called_days and meaning_of(corner) == "time",
    )
    return max(rank for rank, holds in enumerate(merits, 1) if holds)


def _is_a_life(cells: list[Cell]) -> bool:
    """Tell whether codes can be one life: no stage comes back, and nothing lives after its death."""
    codes = (
        code_of(code_and_count(cell)[0]) for cell in cells if isinstance(cell, str) and cell not in DITTO
    )
    states = [state for state, _ in groupby((code.stage, code.dead) for code in codes)]
    deaths = [dead for _, dead in states]
    return len(set(states)) == len(states) and deaths == sorted(deaths)
