"""Find the header rows of a sheet, cut them where tables stand side by side, and take the rows beneath."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from instar.importing.grids.grid import Grid, text_of
from instar.importing.grids.headings import headings_of, titles_above
from instar.importing.layouts.totals import is_summary
from instar.importing.proposing.fields import Field
from instar.importing.proposing.header_rows import ANCHORS, header_rows
from instar.vocabulary import words
from instar.vocabulary.codes import sex_of
from instar.vocabulary.headings import meaning_of


@dataclass(frozen=True, eq=False)
class Frame:
    """A header and the rows under it."""

    grid: Grid
    header: int
    last: int
    fields: tuple[Field, ...]
    rows: Sequence[int]  # those that the fields hold
    titles: tuple[str, ...] = ()  # the texts above it, the nearest first

    @property
    def names(self) -> list[str]:
        """Its short titles, and its sheet's name."""
        return [*(title for title in self.titles if len(words.tokens(title)) <= 5), self.grid.title]

    @property
    def context(self) -> list[str]:
        """The texts that may say what the table holds, the most telling first."""
        return [*self.names, *self.titles, self.grid.file]


def find_frames(grid: Grid) -> list[Frame]:
    found, floor = [], 0
    for top, row in _without_repeats(grid, header_rows(grid)):
        for fields in _side_by_side(_without_shared_ending(fields_under(grid, top, row))):
            span = range(fields[0].index, fields[-1].index + 1)
            found.append(
                (top, row, span, fields, (*_shared_caption(fields), *titles_above(grid, top, span, floor)))
            )
        floor = row + 1
    frames = []
    for _, row, span, fields, titles in found:
        below = (
            top
            for top, other, own, *_ in found
            if other > row and own.start < span.stop and span.start < own.stop
        )
        frames.append(
            frame_of(grid, row, _last_row(grid, row, span, min(below, default=None)), fields, titles)
        )
    return frames


def _without_repeats(grid: Grid, headers: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """A header that comes again, as on each page, starts no new table while the IDs go on."""
    kept = headers[:1]
    for (top, row), (end, _) in pairwise([*headers[1:], (len(grid.rows), 0)]):
        first = kept[-1][1]
        ids = [
            index
            for index, cell in enumerate(grid.rows[row])
            if meaning_of(text_of(cell)) in ("id", "number")
        ]
        above, below = (
            {line[index] for line in grid.rows[start:stop] for index in ids} - {None, *grid.rows[row]}
            for start, stop in ((first, row), (row, end))
        )
        follows_data = (
            bool(ids)
            and grid.rows[row - 1][ids[0]] is not None
            and grid.rows[row - 1].count(None) < grid.width - 1
        )
        if not (
            top == row and grid.rows[row] == grid.rows[first] and follows_data and above.isdisjoint(below)
        ):
            kept.append((top, row))
    return kept


def fields_under(grid: Grid, top: int, row: int) -> list[Field]:
    headings = headings_of(grid, top, row)
    fields = [Field(index, one.text, one.cell, one.caption) for index, one in enumerate(headings)]
    start = next((one.index for one in fields if one.heading is not None), 0)
    # IDs are often left without a header.
    unheaded = start and all(grid.cell(below, start - 1) is not None for below in (row + 1, row + 2))
    return fields[start - bool(unheaded) :]


def frame_of(
    grid: Grid, header: int, last: int, fields: Sequence[Field], titles: tuple[str, ...] = ()
) -> Frame:
    start, stop = fields[0].index, fields[-1].index + 1
    lines = {
        row: line
        for row in range(header + 1, last + 1)
        if len(line := grid.rows[row][start:stop]) - line.count(None) > 1
        and grid.rows[row] != grid.rows[header]
    }
    lines = {row: line for row, line in lines.items() if not is_summary(line[:2])} or lines
    columns = list(zip(*lines.values(), strict=True)) or [()] * (stop - start)
    filled = (replace(field, cells=columns[field.index - start]) for field in fields)
    # Sideways, the title over a table stands among its headings.
    kept = (
        one
        for one in filled
        if one.filled or (one.heading is not None and (one.meaning or one.is_day or not grid.transposed))
    )
    return Frame(grid, header, last, tuple(kept), list(lines), titles)


def _last_row(grid: Grid, header: int, span: range, next_table: int | None) -> int:
    last = header
    for row in range(header + 1, len(grid.rows) if next_table is None else next_table):
        line = grid.rows[row][span.start : span.stop]
        filled = len(line) - line.count(None)
        if (
            float not in map(type, line)
            and sum(isinstance(cell, str) and words.is_just(cell, words.SUMMARY) for cell in line) > 1
        ):
            break  # the header of a table of means
        if filled > 1 or (filled and next_table is None and float in map(type, line)):
            last = row
    return last


def _without_shared_ending(fields: list[Field]) -> list[Field]:
    """Egg_24 and Larva_24 are the stages at 24 °C, not a day's eggs and a 24th instar."""
    endings = [found[0] if (found := re.search(r"_\d+$", one.label)) else "" for one in fields]
    if len(set(endings) - {""}) != 1 or len(endings) - endings.count("") < 2:
        return fields
    return [
        replace(one, heading=one.label.removesuffix(end)) if end else one
        for one, end in zip(fields, endings, strict=True)
    ]


def _side_by_side(fields: list[Field]) -> Iterator[list[Field]]:
    """A table starts wherever the first heading that is repeated at all comes again."""
    leading = [position for position, one in enumerate(fields) if one.meaning in (*ANCHORS, "sex", "stage")]
    keys = [words.key(fields[position].label) for position in leading]
    again = next((key for key in keys if keys.count(key) > 1), None)
    starts = [position for position, key in zip(leading, keys, strict=True) if key == again]
    edges = [0]
    for position in starts[1:]:
        first = starts[0]
        while position > edges[-1] + 1 and (
            fields[position - 1].meaning in ANCHORS
            or (first and fields[position - 1].label == fields[first - 1].label != "")
        ):
            position, first = position - 1, max(first - 1, 0)
        if fields[position].meaning != "stage" or _starts_a_table(fields, position):
            edges.append(position)
    for start, end in pairwise([*edges, len(fields)]):
        yield fields[start:end]


def _starts_a_table(fields: list[Field], position: int) -> bool:
    """Stages that come again may be another treatment's, or the same individuals' prey or running sums."""
    if caption := fields[position].caption:
        return meaning_of(caption) in ("", "female", "male")
    after_a_gap = fields[position - 1].heading is None and fields[0].meaning == "stage"
    return after_a_gap or any(one.meaning in ("sex", "adult") for one in fields[position:])


def _shared_caption(fields: list[Field]) -> list[str]:
    captions = {one.caption for one in fields if one.meaning == "stage"} or {fields[0].caption}
    return [
        one
        for one in captions
        if one and len(captions) == 1 and (meaning_of(one) in ("", "total", "death") or sex_of(one))
    ]
