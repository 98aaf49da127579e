"""All the blocks of a sheet, whichever way round they stand."""

from dataclasses import replace

from instar.importing import words
from instar.importing.blocks import LIFE_HISTORIES, Block
from instar.importing.detection.grids import find_stage_grids
from instar.importing.detection.headers import Header, find_headers
from instar.importing.detection.tables import read_header
from instar.importing.grid import Cell, Grid, text_of
from instar.importing.labels import meaning_of
from instar.importing.meanings import sex_of, treatment_in


def detect(grid: Grid) -> list[Block]:
    found: list[tuple[Block, tuple[str, ...]]] = [
        (block, _titles_of_grid(grid, block)) for block in find_stage_grids(grid)
    ]
    for flip in (False, True):
        rest = without(grid, [block for block, _ in found])
        if rest.rows and (
            not flip
            or any(
                meaning_of(cell) in ("time", "id", "number")
                for row in rest.rows
                for cell in set(row)
                if isinstance(cell, str)
            )
        ):
            found += _tables(rest.flipped if flip else rest, flip)
    if any(block.layout == "stage grid" for block, _ in found):
        found = [
            (block, titles)
            for block, titles in found
            if block.layout not in ("durations", "dates") and not block.doubt
        ]
    return [replace(block, treatment=_treatment(block, titles, found)) for block, titles in found]


def _tables(view: Grid, flipped: bool) -> list[tuple[Block, tuple[str, ...]]]:
    headers, found = find_headers(view), []
    for header in headers:
        block = read_header(view, header, _last_row(view, header, headers))
        if block and (flipped or not _days_run_down(header, block)):
            titles = header.titles or (_titles_of_grid(view.flipped, block) if flipped else ())
            found.append((block, titles))
    return found


def _days_run_down(header: Header, block: Block) -> bool:
    """'Day' in the corner heads the column below it."""
    ids = {column.index for column in block.having("id")}
    return block.layout == "daily counts" and any(
        one.index in ids and one.meaning == "time" for one in header.headings
    )


def _last_row(view: Grid, header: Header, headers: list[Header]) -> int:
    span = header.span
    below = [
        other.top
        for other in headers
        if other.row > header.row and other.span.start < span.stop and span.start < other.span.stop
    ]
    last = header.row
    for row in range(header.row + 1, min(below, default=len(view.rows))):
        cells = [cell for cell in view.rows[row][span.start : span.stop] if cell is not None]
        if sum(
            isinstance(cell, str) and words.is_just(cell, words.SUMMARY) for cell in cells[:6]
        ) > 1 and all(isinstance(cell, str) for cell in cells):
            break  # the header of a table of means
        if len(cells) > 1 or (cells and not below and isinstance(cells[0], float)):
            last = row
    return last


def _titles_of_grid(grid: Grid, block: Block) -> tuple[str, ...]:
    """The text just above a block, as the user sees the sheet."""
    start = block.columns[0].index
    row, column = (start, block.header) if block.transposed else (block.header, start)
    return tuple(text_of(cell) for above in (1, 2) if isinstance(cell := grid.cell(row - above, column), str))


def _treatment(block: Block, titles: tuple[str, ...], found: list[tuple[Block, tuple[str, ...]]]) -> str:
    """A title names a treatment only where a sheet has several like tables; else the sheet's name does."""

    def kind(one: Block) -> object:
        return one.layout in LIFE_HISTORIES or {
            column.role for column in one.having("eggs", "hatched", "prey")
        }

    alike = [other for other, _ in found if kind(other) == kind(block)]
    if len(alike) < 2:
        return ""
    names = (
        title
        if sex_of(title)
        else treatment_in(
            title.partition(":")[2].strip() if meaning_of(title.partition(":")[0]) == "treatment" else title
        )
        for title in titles
    )
    return next(filter(None, names), f"Table {alike.index(block) + 1}")


def without(grid: Grid, blocks: list[Block]) -> Grid:
    """The sheet with these blocks blanked."""
    if not blocks:
        return grid
    rows = [list(row) for row in grid.rows]
    for block in blocks:
        across = range(min(one.index for one in block.columns), max(one.index for one in block.columns) + 1)
        down = range(block.first if block.layout == "stage grid" else block.header, block.last + 1)
        down, across = (across, down) if block.transposed else (down, across)
        for row in rows[down.start : down.stop]:
            blank: list[Cell] = [None] * len(row[across.start : across.stop])
            row[across.start : across.stop] = blank
    return replace(grid, rows=rows)
