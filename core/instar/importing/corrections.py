"""What the user can do to a block by pointing at the sheet. Places are as seen, never transposed."""

from collections.abc import Collection
from dataclasses import replace

from instar.importing.blocks import Block, Column
from instar.importing.detection.sheets import detect
from instar.importing.grid import Grid, text_of
from instar.importing.plans import view_of

TIMED = {"stage", "adult", "time", "check"}  # the roles that have a unit


def column_at(block: Block, row: int, column: int) -> Column | None:
    """The block's column that covers a cell of the sheet, its header included."""
    line, index = (column, row) if block.transposed else (row, column)
    if line != block.header and not block.first <= line <= block.last:
        return None
    return next((one for one in block.columns if one.index == index), None)


def is_header(block: Block, row: int, column: int) -> bool:
    return (column if block.transposed else row) == block.header


def _named(grid: Grid, block: Block, index: int, role: str) -> Column:
    name = " ".join(text_of(view_of(grid, block).cell(block.header, index)).split())
    return Column(index, role, name or (f"Stage {index + 1}" if role == "stage" else ""))


def _with_columns(block: Block, changed: list[Column]) -> Block:
    columns = {one.index: one for one in (*block.columns, *changed)}
    return replace(block, columns=tuple(columns[index] for index in sorted(columns)))


def with_role(grid: Grid, block: Block, indices: Collection[int], role: str) -> Block:
    kept = {one.index for one in block.having(role)}
    return _with_columns(block, [_named(grid, block, index, role) for index in indices if index not in kept])


def with_stage_name(block: Block, index: int, name: str) -> Block:
    return _with_columns(
        block, [replace(one, name=name) for one in block.having("stage") if one.index == index]
    )


def with_scale(block: Block, indices: Collection[int], scale: float) -> Block:
    timed = block.having(*TIMED)
    return _with_columns(block, [replace(one, scale=scale) for one in timed if one.index in indices])


def over(grid: Grid, rows: range, columns: range, earlier: Block | None = None) -> Block:
    """A block on these cells, headed by the first of them. Columns keep their roles, or else are detected."""
    if earlier is None:
        inside = [
            [cell if row in rows and column in columns else None for column, cell in enumerate(line)]
            for row, line in enumerate(grid.rows)
        ]
        if found := detect(replace(grid, rows=inside)):
            return found[0]
        earlier = Block(grid.name, "durations", 0, 0, 0, ())
    lines, indices = (columns, rows) if earlier.transposed else (rows, columns)
    # A selection of data rows alone leaves the header where it was.
    header = earlier.header if earlier.columns and earlier.first <= lines[0] <= earlier.last else lines[0]
    block = replace(earlier, header=header, first=lines[0] + (header == lines[0]), last=lines[-1])
    roles = {one.index: one for one in earlier.columns}
    if header != earlier.header:
        roles = {
            index: replace(_named(grid, block, index, one.role), scale=one.scale)
            for index, one in roles.items()
        }
    return replace(
        block, columns=tuple(roles.get(index) or _named(grid, block, index, "ignore") for index in indices)
    )


def turned(grid: Grid, block: Block) -> Block:
    """The same cells read the other way round, which leaves every role to be given again."""
    lines = range(max(block.header, 0), block.last + 1)
    indices = range(block.columns[0].index, block.columns[-1].index + 1)
    rows, columns = (indices, lines) if block.transposed else (lines, indices)
    return over(grid, rows, columns, replace(block, transposed=not block.transposed, columns=()))
