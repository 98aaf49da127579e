"""Find grids of stage codes, which may have no header of their own."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise, takewhile

from instar.importing.grids.grid import Cell, Grid, text_of
from instar.importing.grids.notation import day_in, is_date, is_day, is_number
from instar.importing.reading.description import Column, Table
from instar.vocabulary import words
from instar.vocabulary.codes import DITTO, code_of
from instar.vocabulary.headings import meaning_of, unit_in


def find_stage_grids(grid: Grid) -> list[Table]:
    """In whichever direction the codes best read as lives."""
    texts = {
        text
        for text in grid.texts
        if (len(text) < 30 and not words.KNOWN.isdisjoint(words.tokens(text))) or len(text) < 4
    }
    codes = {
        text
        for text in texts
        if (
            not is_number(text)
            and code_of(text).known
            and code_of(text).stage
            and any(map(str.isalpha, text))
        )
        or text in "♀♂"
    }
    if sum(cell in codes for row in grid.rows if not codes.isdisjoint(row) for cell in row) < 6:
        return []
    readings = [list(_tables(view, codes)) for view in (grid, grid.flipped)]
    best = max(readings, key=lambda found: sum(score for score, _ in found))
    return [table for _, table in best]


def _tables(view: Grid, codes: set[str]) -> Iterator[tuple[float, Table]]:
    def coded(row: int) -> bool:
        line = view.rows[row]
        found = (
            [index for index, cell in enumerate(line) if cell in codes] if not codes.isdisjoint(line) else []
        )
        if not found or any(meaning_of(text_of(cell)) in ("sex", "state") for cell in line[: found[0]][:2]):
            return False
        cells = [cell for cell in line[found[0] : max(found[-1] + 1, found[0] + 3)] if cell is not None]
        return 2 * sum(map(is_number, cells)) < len(cells)

    runs = [list(rows) for is_coded, rows in groupby(range(len(view.rows)), coded) if is_coded]
    while runs:
        rows = runs.pop(0)
        # Empty rows and labels do not end a grid; a new line of days does.
        while runs and not any(
            sum(map(is_day, filter(None, line))) > 2 for line in view.rows[rows[-1] + 1 : runs[0][0]]
        ):
            rows += runs.pop(0)
        yield from filter(
            None, (_table(view, rows, span, codes) for span in _side_by_side(view, rows, codes))
        )


def _side_by_side(view: Grid, rows: list[int], codes: set[str]) -> list[range]:
    """Another grid starts after a gap, where lives begin again."""
    found = {
        index: Counter(view.rows[row][index] for row in rows if view.rows[row][index] in codes)
        for index in range(view.width)
    }
    commonest = {index: counts.most_common(1)[0][0] for index, counts in found.items() if counts}
    start = commonest[min(commonest)]
    edges = [0]
    for before, index in pairwise(commonest):
        if index > before + 1 and commonest[index] == start != commonest[before]:
            gaps = [
                gap for gap in range(before + 1, index) if all(view.rows[row][gap] is None for row in rows)
            ]
            edges.append(max(gaps, default=index - 2) + 1)
    return [range(first, end) for first, end in pairwise([*edges, view.width])]


def _table(view: Grid, rows: list[int], span: range, codes: set[str]) -> tuple[float, Table] | None:
    used = [index for index in span if any(view.rows[row][index] in codes for row in rows)]
    header = max(
        range(max(0, rows[0] - 40), rows[0]), key=lambda row: _clock_score(view, row, used), default=None
    )
    if header is None or len(rows) < 2 or _clock_score(view, header, used)[0] < 0:
        return None
    clock = view.rows[header]
    checks = [index for index in range(used[0], span.stop) if is_day(clock[index])]
    # Marks of death may stand beyond the last code.
    marked = [index for index in checks if any(isinstance(view.rows[row][index], str) for row in rows)]
    beyond = takewhile(lambda pair: pair[1] <= used[-1] or pair[1] - pair[0] < 8, pairwise(marked))
    end = max((index for _, index in beyond), default=used[-1])
    checks = [index for index in checks if index <= max(end, used[-1])]
    rows = [
        row
        for row in rows
        if view.rows[row][checks[0]] in codes
        or (view.rows[row][checks[0]] is None and any(view.rows[row][index] in codes for index in checks))
    ]
    lives = [[view.rows[row][index] for index in checks if view.rows[row][index] is not None] for row in rows]
    sound = sum(map(_is_a_life, lives))
    if (
        len(rows) < 2
        or sound < 0.7 * len(rows)
        or (
            not any(a == b or b in DITTO for life in lives for a, b in pairwise(life))
            and not _only_changes(view, rows, checks)
        )
    ):
        return None
    corner = _label(view, header, checks[0])
    unit = unit_in(corner if corner else "".join(filter(str.isalpha, text_of(clock[checks[0]]))))
    columns = [
        *_key_columns(view, header, rows, span, checks),
        *(Column(index, "check", text_of(clock[index]), unit=unit) for index in checks),
    ]
    firsts = [life[0] for life in lives if life]
    score = (
        sound / len(rows)
        + max(map(firsts.count, set(firsts))) / len(rows)
        + _clock_score(view, header, used)[0] / 100
    )
    labelled = rows[0] == header + 2 and view.rows[header + 1].count(None) == view.width - 1
    return score * sum(map(len, lives)), Table(
        view.name,
        "individuals",
        header,
        rows[0] - labelled,
        rows[-1],
        tuple(sorted(columns, key=lambda one: one.index)),
        view.transposed,
    )


def _only_changes(view: Grid, rows: list[int], checks: list[int]) -> bool:
    """Whether a code is written only at the check when it first holds."""
    lines = ([view.rows[row][index] for index in checks] for row in rows)
    return 2 * sum(any(a is None and b is not None for a, b in pairwise(line)) for line in lines) > len(rows)


def _label(view: Grid, row: int, first_check: int) -> str:
    return next(
        (
            cell
            for cell in reversed(view.rows[row][:first_check])
            if isinstance(cell, str) and not is_day(cell)
        ),
        "",
    )


def _clock_score(view: Grid, row: int, used: list[int]) -> tuple[int, int]:
    """How well a row serves as the times of the checks: it must rise, and should be called days."""
    cells = [view.rows[row][index] for index in used if meaning_of(text_of(view.rows[row][index])) != "sex"]
    cells = cells[next((n for n, cell in enumerate(cells) if is_day(cell)), len(cells)) :]
    days = [day for cell in cells if (day := day_in(cell)) is not None]
    if len(cells) < 2 or sum(map(is_day, cells)) < 0.8 * len(cells) or any(b <= a for a, b in pairwise(days)):
        return -1, row
    label = _label(view, row, used[0])
    if (
        meaning_of(label) == "time"
        and words.mentions(label, words.DAY | words.AGE)
        and not words.mentions(label, words.NUMBER)
    ):
        return 4, row
    return (
        3 if is_date(cells[0]) else 2 if words.mentions(f"{label} {text_of(cells[0])}", words.TIME) else 1
    ), row


def _is_a_life(cells: list[Cell]) -> bool:
    """No stage comes back once it was left, and nobody rises from the dead."""
    states = [
        state for state, _ in groupby(code_of(text_of(cell))[:3:2] for cell in cells if cell not in DITTO)
    ]
    deaths = [dead for _, dead in states]
    return len(set(states)) == len(states) and deaths == sorted(deaths)


def _key_columns(view: Grid, header: int, rows: list[int], span: range, checks: list[int]) -> list[Column]:
    columns: list[Column] = []
    for index in span:
        cells = [view.rows[row][index] for row in rows]
        if checks[0] <= index <= checks[-1] or cells.count(None) == len(cells):
            continue
        label = text_of(view.cell(header, index) or view.cell(header - 1, index))
        role = {"number": "id", "replicate": "id"}.get(meaning_of(label), meaning_of(label))
        if role not in (
            "id",
            "treatment",
            "sex",
            "remark",
            "mate",
            "excluded",
            "included",
            "lost",
            "outcome",
        ):
            is_id = index < checks[0] and None not in cells and not any(one.role == "id" for one in columns)
            role = "id" if is_id and len(set(cells)) == len(cells) else "ignore"
        if role == "ignore" and cells.count(None) >= len(cells) - 1:
            continue  # a caption over the whole grid
        columns.append(Column(index, role, label))
    return columns
