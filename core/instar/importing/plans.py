"""The user's corrections to how sheets are read, and whether they still apply after the file was edited."""

from collections.abc import Sequence
from dataclasses import replace

from instar.importing.blocks import LIFE_HISTORIES, SERIES, Block, Column, SheetPlan
from instar.importing.grid import Grid, text_of


def view_of(grid: Grid, block: Block) -> Grid:
    return grid.flipped if block.transposed else grid


def span_of(view: Grid, block: Block) -> str:
    """Such as 'A3:H103'."""
    indices = [one.index for one in block.columns] or [0]
    return f"{view.address(max(block.header, 0), min(indices))}:{view.address(block.last, max(indices))}"


def _header(grid: Grid, block: Block) -> tuple[str, ...]:
    view = view_of(grid, block)
    return tuple(text_of(view.cell(block.header, column.index)) for column in block.columns)


def plan_for(grid: Grid, blocks: Sequence[Block]) -> SheetPlan:
    confirmed = tuple(replace(block, doubt="") for block in blocks)
    return SheetPlan(
        grid.name, confirmed, tuple(_header(grid, block) for block in blocks), len(grid.rows), grid.width
    )


def still_planned(grid: Grid, plan: SheetPlan) -> list[Block] | None:
    """The plan's blocks, grown with the sheet; None if a header changed or stacked tables may have moved."""
    if tuple(_header(grid, block) for block in plan.blocks) != plan.headers:
        return None
    blocks = []
    for block in plan.blocks:
        taller, wider = len(grid.rows) - plan.height, grid.width - plan.width
        taller, wider = (wider, taller) if block.transposed else (taller, wider)
        view, last = view_of(grid, block), block.columns[-1]
        if max(column.index for column in block.columns) >= view.width:
            return None
        reaches_edge = last.index == view.width - wider - 1 and last.role in (*SERIES, "check")
        more = (
            [Column(index, last.role, scale=last.scale) for index in range(last.index + 1, view.width)]
            if reaches_edge
            else []
        )
        blocks.append(
            replace(block, last=max(block.first, block.last + taller), columns=(*block.columns, *more))
        )
    return blocks


def lacking(block: Block) -> str:
    """What the block's layout needs and no column gives, or nothing."""
    if block.layout in ("durations", "dates") and not block.having("stage"):
        return "a column for at least one immature stage"
    if block.layout == "dates" and len(block.having("stage", "adult", "death")) < 2:
        return "at least two columns of dates"
    if block.layout == "stage grid" and not block.having("check"):
        return "columns of stage codes"
    if block.layout in LIFE_HISTORIES:
        return ""
    if block.layout != "daily counts" and not block.having("time"):
        return "a column of days or dates"
    if block.layout in ("prey by age", "males alone"):
        return "" if block.having("prey") else "a column of prey"
    if not block.having("id"):
        return "a column of IDs"
    return "" if block.having(*SERIES) else "columns of eggs, hatched eggs or prey"
