"""Lay a saved reading over today's sheets, by its headers: rows and columns may have come, gone or moved."""

import re
from collections.abc import Sequence
from dataclasses import replace

from instar.importing.grids.grid import Grid, Where, text_of
from instar.importing.grids.headings import headings_of, titles_above
from instar.importing.grids.notation import day_in, is_date, is_day, is_number
from instar.importing.reading.asking import Asker, column_key
from instar.importing.reading.description import COUNTS, Column, Table
from instar.importing.reading.options import column_as, with_told_roles
from instar.problems import Problem, listed
from instar.vocabulary import words
from instar.vocabulary.headings import counted_in, stage_name, treatment_in_title, unit_in


def fitted_tables(grids: Sequence[Grid], asker: Asker) -> tuple[list[Table], list[Problem]]:
    reading, found, problems = asker.reading, [], []
    by_sheet: dict[str, list[Table]] = {}
    for table in reading.tables:
        by_sheet.setdefault(table.sheet, []).append(table)
    for grid in (grid for grid in grids if grid.name not in reading.skipped):
        # Next month's sheet may have another name, but only its name tells eggs from prey.
        kindred = [
            own
            for name, own in by_sheet.items()
            if reading.closed and counted_in(name) == counted_in(grid.name)
        ]
        choices = [by_sheet[grid.name]] if grid.name in by_sheet else kindred
        tables = next(filter(None, (_all_fitted(grid, own) for own in choices)), [])
        found += [
            _with_new_columns(grid.turned(table.transposed), with_told_roles(table, grid, asker), asker)
            for table in tables
        ]
        if grid.name in by_sheet and not tables:
            problems.append(_no_fit(grid, by_sheet[grid.name], reading.closed))
    return found, problems


def _no_fit(grid: Grid, tables: Sequence[Table], closed: bool) -> Problem:
    present = {words.key(text) for text in grid.texts}
    missing = [
        f"'{one.header}'"
        for table in tables
        for one in _anchors(table)
        if words.key(one.header) not in present
    ]
    cause = "The saved reading does not fit this sheet."
    cause += f" It lacks {listed(dict.fromkeys(missing), 4)}." * bool(missing)
    if closed:
        return Problem(
            "error", cause, "Edit the reading, or open the file without it.", grid.name, question="layout"
        )
    return Problem("warning", cause, "It was read afresh: check the reading.", grid.name)


def is_daily(column: Column) -> bool:
    return column.role in (*COUNTS, "check") and (not column.header or is_day(column.header))


def _anchors(table: Table) -> list[Column]:
    """The columns that are found by their headers."""
    return [one for one in table.columns if one.header and one.role != "ignore" and not is_daily(one)]


def _restacked(grid: Grid, tables: Sequence[Table]) -> Sequence[Table]:
    """Like tables under titles, one for each treatment: as many as there are today."""
    first = tables[0]
    if not all(one.title and _anchors(one) == _anchors(first) and not one.transposed for one in tables):
        return tables
    rows = _header_rows(grid, first)
    return [
        replace(first, header=row, first=first.first + row - first.header, last=row, grows=True)
        for row in rows
    ] or tables


def _all_fitted(grid: Grid, tables: Sequence[Table]) -> list[Table]:
    placed, tables = [], _restacked(grid, tables)
    for table in tables:
        view = grid.turned(table.transposed)
        stacked = sorted(
            one.header
            for one in tables
            if _anchors(one) == _anchors(table) and one.transposed == table.transposed
        )
        rows = _header_rows(view, table)
        if len(stacked) > 1 and len(rows) != len(stacked):
            if not set(stacked) <= set(rows):
                return []
            rows = stacked
        row = (
            rows[stacked.index(table.header)]
            if len(stacked) > 1
            else min(rows, key=lambda row: abs(row - table.header), default=None)
        )
        if row is None or not (columns := _columns(view, table, row, tables)):
            return []
        moved = row - table.header
        placed.append(
            replace(
                table,
                sheet=grid.name,
                header=row,
                first=table.first + moved,
                last=table.last + moved,
                columns=columns,
            )
        )
    return [_retitled(grid, _grown(grid.turned(table.transposed), table, placed)) for table in placed]


def _labels(view: Grid, row: int) -> list[set[str]]:
    """What may be each column's header: that of one row, or of two."""
    if not 0 <= row < len(view.rows):
        return [set() for _ in range(view.width)]
    pairs = zip(headings_of(view, row, row), headings_of(view, max(row - 1, 0), row), strict=True)
    return [{words.key(one.text) for one in pair} - {""} for pair in pairs]


def _header_rows(view: Grid, table: Table) -> list[int]:
    wanted = {words.key(one.header) for one in _anchors(table)}
    if not wanted:
        return [table.header] * (table.header < len(view.rows))
    pieces = {text for text in view.texts if any(key.startswith(words.key(text)) for key in wanted)}
    near = {
        row + more for row, line in enumerate(view.rows) if not pieces.isdisjoint(line) for more in (0, 1)
    }
    rows = [row for row in sorted(near) if wanted <= set().union(*_labels(view, row))]
    # A header in one row also shows through the blanks of the next.
    own = [row for row in rows if wanted <= {words.key(text_of(cell)) for cell in view.rows[row]}]
    two_rows = table.header in rows and table.header not in own
    return [row for row in rows if row + 1 not in rows] if two_rows else own or rows


def _columns(view: Grid, table: Table, row: int, others: Sequence[Table]) -> tuple[Column, ...]:
    labels, placed, shift = _labels(view, row), dict[int, Column](), 0
    for column in table.columns:
        if is_daily(column):
            continue
        matches = [
            index
            for index, own in enumerate(labels)
            if words.key(column.header) in own and index not in placed
        ]
        expected = column.index + shift
        index = min(
            matches, key=lambda index: abs(index - expected), default=None if column.header else expected
        )
        if index is not None and 0 <= index < view.width and index not in placed:
            placed[index], shift = replace(column, index=index), index - column.index
        elif column.role != "ignore":
            return ()
    moves = {
        old.index: new.index - old.index
        for old in table.columns
        for new in placed.values()
        if replace(old, index=new.index) == new and old.header
    }
    beside = [
        one.span.start
        for one in others
        if one.span.start > table.span[-1] and one.header <= table.last and table.header <= one.last
    ]
    for run in _runs(table):
        left = max((index for index in moves if index < run[0].index), default=None)
        start = max(
            [
                run[0].index + (moves[left] if left is not None else 0),
                *(index + 1 for index, one in placed.items() if is_daily(one)),
            ]
        )
        placed |= _run_from(view, row, run, range(start, min(beside, default=view.width)), placed)
    return tuple(placed[index] for index in sorted(placed))


def _runs(table: Table) -> list[list[Column]]:
    runs: list[list[Column]] = []
    for column in filter(is_daily, table.columns):
        if runs and runs[-1][-1].role == column.role:
            runs[-1].append(column)
        else:
            runs.append([column])
    return runs


def _run_from(
    view: Grid, row: int, run: list[Column], span: range, taken: dict[int, Column]
) -> dict[int, Column]:
    """A run of days is as long as it is today."""
    found: dict[int, Column] = {}
    before = None
    for index in span:
        cell = view.cell(row, index)
        day, fits = (
            day_in(cell),
            index not in taken and (is_day(cell) or (cell is None and bool(found or not run[0].header))),
        )
        if found and (not fits or (day is not None and before is not None and day <= before)):
            break
        if fits:
            found[index], before = (
                replace(run[0], index=index, header=text_of(cell), unit=_unit_of(text_of(cell), run[0].unit)),
                day if day is not None else before,
            )
    return found


def _unit_of(header: str, otherwise: str) -> str:
    named = re.sub(r"\d", "", header)
    return unit_in(named) if words.mentions(named, words.DAY | words.HOUR | words.WEEK) else otherwise


def as_described(grid: Grid, tables: Sequence[Table]) -> list[Table]:
    """Each takes in rows that are added later, unless it was cut short of its data."""
    grown = (_grown(grid.turned(table.transposed), replace(table, grows=True), tables) for table in tables)
    return [
        replace(table, grows=whole.last == table.last) for table, whole in zip(tables, grown, strict=True)
    ]


def _grown(view: Grid, table: Table, others: Sequence[Table]) -> Table:
    span, last = table.span, table.first - 1
    below = [
        one.header
        for one in others
        if one.header > table.header and one.span.start < span.stop and span.start < one.span.stop
    ]
    rows = range(table.first, min(below, default=len(view.rows)))
    if not table.grows:
        return replace(table, last=min(table.last, rows.stop - 1))
    for row in rows:
        cells = [cell for cell in view.rows[row][span.start : span.stop] if cell is not None]
        if (
            row > last + 1
            and len(cells) > 1
            and not table.having("check")
            and not any(is_number(cell) or is_date(cell) for cell in cells)
        ):
            break  # the header of something else
        last = row if len(cells) > 1 else last
    return replace(table, last=last)


def _retitled(grid: Grid, table: Table) -> Table:
    """A treatment that was named after its title is named after today's."""
    if not table.title:
        return table
    span = range(table.header, table.header + 1) if table.transposed else table.span
    titles = titles_above(grid, table.span.start if table.transposed else table.header, span)
    title = table.title if table.title in titles else next(filter(treatment_in_title, titles), table.title)
    return replace(table, title=title, treatment=treatment_in_title(title))


def _with_new_columns(view: Grid, table: Table, asker: Asker) -> Table:
    """A filled column that the reading does not know of, in or next to the table, is asked about."""
    known = {one.index for one in table.columns}
    others = {one.header for own in asker.reading.tables for one in own.columns}
    columns = list(table.columns)
    for index in range(max(table.span.start - 1, 0), min(table.span.stop + 1, view.width)):
        header = " ".join(text_of(view.cell(table.header, index)).split())
        rows = range(table.first, table.last + 1)
        if (
            index in known
            or not header
            or header in others
            or all(view.cell(row, index) is None for row in rows)
        ):
            continue
        answers = {"ignore": "Leave it out", "treatment": "It tells treatments apart"}
        answers |= {f"stage:{stage_name(header)}": "Days in a stage"} if table.having("stage") else {}
        cause = f"The saved reading does not know {view.column_name(index)}, '{header}'."
        where = Where(view.name, (view.area(range(table.header, table.last + 1), range(index, index + 1)),))
        role = asker.told_role(view, index, header) or asker.ask_role(
            column_key(view, index, header), cause, answers, where
        )
        columns.append(column_as(role, index, header))
    return replace(table, columns=tuple(sorted(columns, key=lambda one: one.index)))
