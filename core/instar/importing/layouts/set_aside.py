"""Rows that their owner may have meant to leave out: hidden, struck through, or with a comment or remark."""

from collections.abc import Iterator, Sequence

from instar.importing.layouts.body import Body
from instar.problems import counted
from instar.vocabulary.codes import may_say_lost, says_exclude, says_lost

_Places = list[tuple[int, int]]


def set_aside(body: Body, rows: Sequence[int]) -> set[int]:
    left_out = set()
    for key, places, cause, meant in _marked(body, set(rows)):
        if places:
            answers = {"exclude": "Leave those individuals out", "keep": "Use them like the rest"}
            answers = answers if meant else dict(reversed(answers.items()))
            if body.asker.ask(key, cause, answers, body.grid.among(sorted(places))) == "exclude":
                left_out |= {row for row, _ in places}
    return left_out


def _marked(body: Body, rows: set[int]) -> Iterator[tuple[str, _Places, str, bool]]:
    """A question's key, its cells and its cause; and whether leaving out is the likelier wish."""
    grid, marks, table = body.grid, body.grid.marks, body.table
    line = "column" if table.transposed else "row"
    read = {column.index for column in table.columns if column.role != "ignore"}
    hidden = [(row, min(read)) for row in marks.hidden_rows & rows]
    yield (
        "hidden rows",
        hidden,
        f"The sheet hides {counted(len(hidden), line)} of data.",
        False,
    )  # as a filter does

    struck = [
        (row, index)
        for row, index in marks.struck
        if row in rows and index in read and grid.cell(row, index) is not None
    ]
    yield "struck through", struck, f"Cells are struck through in {counted(len(dict(struck)), line)}.", True

    comments = {
        place: text for place, text in marks.comments.items() if place[0] in rows and place[1] in table.span
    }
    # Spreadsheets begin a comment with its author's name.
    ending = {place for place, text in comments.items() if says_exclude(text) or says_lost(text)}
    for key, places in (("comments that end a record", ending), ("comments", comments.keys() - ending)):
        example = comments[min(places)][:80] if places else ""
        yield (
            key,
            list(places),
            f"{counted(len(places), 'cell')} with a comment, such as '{example}'.",
            places is ending,
        )

    remarks = {
        (row, column.index): text
        for column in table.having("remark")
        for row in rows
        if (text := body.text(row, column)) and not body.asker.told_code(column.header, text)
    }
    excluding = [place for place, text in remarks.items() if says_exclude(text) and not says_lost(text)]
    vague = [
        place
        for place, text in remarks.items()
        if may_say_lost(text) and not says_lost(text) and not says_exclude(text)
    ]
    for key, found in (("remarks that exclude", excluding), ("remarks on losses", vague)):
        example = remarks[min(found)][:80] if found else ""
        yield key, found, f"{counted(len(found), 'remark')} such as '{example}'.", found is excluding
