"""Cut a sheet into blocks: a header, and the rows beneath it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from instar.importing.finding.columns import SheetColumn
from instar.importing.finding.headers import LEADING, NAMING, filled, header_rows
from instar.importing.finding.thresholds import SHORT_TITLE
from instar.importing.grids.grid import Cell, Grid, text_of
from instar.importing.grids.headings import headings_of, titles_above
from instar.importing.grids.notation import is_value
from instar.vocabulary import words
from instar.vocabulary.codes import sex_of
from instar.vocabulary.headings import meaning_of

_STATISTICS = words.SUMMARY | words.NUMBER | words.OF_STATISTICS | words.FEMALE | words.MALE
_STATISTICS |= words.EGG | words.PREY | words.DAY


@dataclass(frozen=True, eq=False)
class Block:
    grid: Grid  # already turned, if the block stands sideways
    header: int  # −1 if it has none
    first: int
    last: int
    columns: tuple[SheetColumn, ...]
    rows: Sequence[int]  # those whose cells the columns hold
    titles: tuple[str, ...] = ()  # the texts above it, the nearest first
    shared: int = 0  # how many of its first columns also serve the blocks beside it
    checks: tuple[int, ...] = ()  # the columns that hold a grid of stage codes

    @property
    def names(self) -> list[str]:
        """List the block's short titles, and its sheet's name."""
        return [*(title for title in self.titles if len(words.tokens(title)) <= SHORT_TITLE), self.grid.title]

    @property
    def context(self) -> list[str]:
        """List the texts that may say what the block holds, the most telling first."""
        return [*self.names, *self.titles, self.grid.file]

    @property
    def area(self) -> tuple[range, range]:
        """Return the block's rows and columns as the owner sees the sheet."""
        lines = range(self.header if self.header >= 0 else self.first, max(self.last, self.header) + 1)
        span = range(self.columns[self.shared].index, self.columns[-1].index + 1)
        return (span, lines) if self.grid.transposed else (lines, span)


@lru_cache(maxsize=50_000)
def names_statistic(cell: Cell) -> bool:
    """Tell whether a cell calls its row a mean, an SE, a total or the like."""
    name = words.without_brackets(cell) if isinstance(cell, str) else ""
    is_short_form = words.key(name).replace(".", "") in ("se", "sd", "count")
    return is_short_form or words.is_just(name, words.SUMMARY, _STATISTICS)


def find_blocks(grid: Grid) -> list[Block]:
    found, floor = [], 0
    for top, row in _without_repeats(grid, header_rows(grid)):
        beside = list(_side_by_side(_without_shared_ending(columns_under(grid, top, row))))
        for shared, own in beside:
            span = range(own[0].index, own[-1].index + 1)
            found.append(
                (
                    top,
                    row,
                    span,
                    shared,
                    own,
                    (*_captions(own, len(beside) > 1), *titles_above(grid, top, span, floor)),
                )
            )
        floor = row + 1
    blocks = []
    for _, row, span, shared, own, titles in found:
        below = (
            top
            for top, _, other, *_ in found
            if top > row and other.start < span.stop > span.start < other.stop
        )
        rows = range(row + 1, _last_row(grid, row, span, min(below, default=None)) + 1)
        block = block_of(grid, row, rows, [*shared, *own])
        if len(block.columns) > len(shared):
            blocks.append(replace(block, titles=titles, shared=len(shared)))
    return blocks


def block_within(grid: Grid, rows: range, span: range, headed: bool) -> Block:
    """Take the cells that the owner chose as one block, with every column of them."""
    header = rows.start if headed else -1
    top = next((top for top, row in header_rows(grid) if row == header), header)
    columns = columns_under(grid, top, header) if headed else []
    known = {column.index: column for column in columns}
    chosen = [known.get(index) or SheetColumn(index, "", None) for index in span]
    block = block_of(grid, header, rows[1:] if headed else rows, chosen, keeps_all=True)
    return replace(block, titles=titles_above(grid, top if headed else rows.start, span))


def _without_repeats(grid: Grid, headers: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Drop the headers that only come again, as on each printed page, while the IDs go on."""
    kept = headers[:1]
    for (top, row), (end, _) in pairwise([*headers[1:], (len(grid.rows), 0)]):
        first, line = kept[-1][1], grid.rows[row]
        ids = [at for at, cell in enumerate(line) if meaning_of(text_of(cell)) in ("id", "number")]
        above, below = (
            {other[at] for other in grid.rows[start:stop] for at in ids} - {None, *line}
            for start, stop in ((first, row), (row, end))
        )
        follows_data = ids and grid.rows[row - 1][ids[0]] is not None and len(filled(grid.rows[row - 1])) > 1
        if not (top == row and line == grid.rows[first] and follows_data and above.isdisjoint(below)):
            kept.append((top, row))
    return kept


def columns_under(grid: Grid, top: int, row: int) -> list[SheetColumn]:
    headings = enumerate(headings_of(grid, top, row))
    columns = [SheetColumn(index, heading.text, heading.cell, heading.caption) for index, heading in headings]
    start = next((column.index for column in columns if column.heading is not None), 0)
    # IDs are often left without a header.
    if start and all(grid.cell(below, start - 1) is not None for below in (row + 1, row + 2)):
        start -= 1
    return columns[start:]


def block_of(
    grid: Grid, header: int, rows: range, columns: Sequence[SheetColumn], keeps_all: bool = False
) -> Block:
    """Make a block from these columns, with the cells of the rows that look like data."""
    start, stop = columns[0].index, columns[-1].index + 1
    lines = {
        row: grid.rows[row][start:stop] for row in rows if grid.rows[row] != grid.rows[header] or header < 0
    }
    lines = {row: line for row, line in lines.items() if _holds_data(line)}
    lines = {row: line for row, line in lines.items() if not any(map(names_statistic, line[:2]))} or lines
    cells = list(zip(*lines.values(), strict=True)) or [()] * (stop - start)
    whole = (replace(column, cells=cells[column.index - start]) for column in columns)
    kept = tuple(column for column in whole if keeps_all or column.filled or _is_heading(column, grid))
    return Block(grid, header, rows.start, rows.stop - 1, kept, list(lines))


def _holds_data(line: list[Cell]) -> bool:
    size = len(line) - line.count(None)
    return size > 1 or (size == 1 and len(line) <= 2 and any(map(is_value, line)))


def _is_heading(column: SheetColumn, grid: Grid) -> bool:
    """Tell whether a column has a true heading, and not the title over a sideways table."""
    return column.heading is not None and bool(column.meaning or column.is_day or not grid.transposed)


def _last_row(grid: Grid, header: int, span: range, next_table: int | None) -> int:
    last = header
    for row in range(header + 1, len(grid.rows) if next_table is None else next_table):
        line = grid.rows[row][span.start : span.stop]
        size, has_numbers = len(line) - line.count(None), float in map(type, line)
        if not has_numbers and sum(map(names_statistic, line)) > 1:
            break  # the header of a table of means
        if size > 1 or (has_numbers and next_table is None):
            last = row
    return last


def _without_shared_ending(columns: list[SheetColumn]) -> list[SheetColumn]:
    """Drop a numbered ending that the headings share, as in Egg_24 and Larva_24.

    Those are the stages at 24 °C, and not a day's eggs and a 24th instar.
    """
    endings = [found[0] for column in columns if (found := re.search(r"_\d+$", column.label))]
    if len(set(endings)) != 1 or len(endings) < 2:
        return columns
    return [
        replace(column, heading=column.label.removesuffix(endings[0]))
        if column.label.endswith(endings[0])
        else column
        for column in columns
    ]


def _side_by_side(columns: list[SheetColumn]) -> Iterator[tuple[list[SheetColumn], list[SheetColumn]]]:
    """Start a block wherever the first heading that is repeated comes again. Give what they share too."""
    known = [
        at
        for at, column in enumerate(columns)
        if column.meaning and column.meaning not in ("total", "remark")
    ]
    keys = [words.key(columns[at].label) for at in known]
    again = next((key for key in keys if keys.count(key) > 1), None)
    starts = [at for at, key in zip(known, keys, strict=True) if key == again]
    edges = [0]
    for start in starts[1:]:
        edge = start
        while edge > edges[-1] + 1 and _leads_a_block(columns, edge - 1, starts[0] - (start - edge) - 1):
            edge -= 1
        if _starts_a_block(columns, start, starts[0]):
            edges.append(edge)
    own_lead = starts[1] - edges[1] if len(edges) > 1 and edges[1] <= starts[1] else 0
    lead = columns[: max(starts[0] - own_lead, 0)] if len(edges) > 1 else []
    shared = lead if any(column.meaning == "time" for column in lead) else []
    for first, end in pairwise([len(shared), *edges[1:], len(columns)]):
        yield shared, columns[first:end]


def _leads_a_block(columns: list[SheetColumn], at: int, in_first_block: int) -> bool:
    is_as_before = in_first_block >= 0 and columns[at].label == columns[in_first_block].label != ""
    return is_as_before or columns[at].meaning in NAMING


def _starts_a_block(columns: list[SheetColumn], at: int, first: int) -> bool:
    """Tell whether a heading that comes again starts a new block.

    Stages that come again may be another treatment's, or the same individuals' prey or running sums.
    """
    column = columns[at]
    if column.meaning in (*LEADING, "sex"):
        return column.meaning != "time" or first == 0 or bool(column.caption)
    if column.caption:
        return column.caption != columns[first].caption and meaning_of(column.caption) in (
            "",
            "female",
            "male",
        )
    follows_a_gap = columns[at - 1].heading is None and first == 0
    return follows_a_gap or (
        column.meaning == "stage" and any(later.meaning in ("sex", "adult") for later in columns[at:])
    )


def _captions(columns: list[SheetColumn], is_one_of_several: bool) -> list[str]:
    """Return the caption that spans a whole block, in a list, if it can serve as the block's title."""
    captions = {column.caption for column in columns if column.meaning == "stage"} or {columns[0].caption}
    caption = captions.pop()
    is_title = is_one_of_several or meaning_of(caption) in ("", "total", "death") or sex_of(caption)
    return [caption] if caption and is_title and not captions else []
