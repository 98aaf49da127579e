"""The files' sheets as a reading sees them: in its encoding, and with its corrections."""

from collections.abc import Sequence
from dataclasses import replace

from instar.importing.files.loading import File, grids_of
from instar.importing.files.text import garbled_word
from instar.importing.files.workbook import LEGACY, ZIP
from instar.importing.grids.grid import Grid, Where, place_of, text_of
from instar.importing.reading.asking import Asker
from instar.importing.reading.description import Correction
from instar.problems import Problem, listed, refusal
from instar.study import OF_RESULTS
from instar.vocabulary.numbers import parse_number


def garbled_words(files: Sequence[File]) -> tuple[str, dict[str, str]]:
    """The first text file whose encoding is in doubt, and one of its words in each that is possible."""
    texts = (file for file in files if not file.data.startswith((ZIP, LEGACY)))
    return next(((file.name, shown) for file in texts if len(shown := garbled_word(file.data)) > 1), ("", {}))


def encoding_of(name: str, shown: dict[str, str], asker: Asker) -> str:
    if not shown:
        return asker.told("encoding")
    answers = {encoding: f"It is '{word}'" for encoding, word in list(shown.items())[:4]}
    return asker.ask("encoding", "The file does not say how its letters are encoded.", answers, Where(name))


def filled_grids(files: Sequence[File], encoding: str) -> list[Grid]:
    if grids := [grid for grid in grids_of(files, encoding) if grid.rows]:
        if results := next((grid for grid in grids if grid.cell(0, 0) == OF_RESULTS), None):
            cause = "This workbook holds results that Instar exported, and no records."
            raise refusal(cause, "Open the spreadsheet that they came from.", sheet=results.file)
        return grids
    raise refusal(
        "The file is empty.", "Choose the one that holds the data.", sheet=listed(file.name for file in files)
    )


def corrected(grids: Sequence[Grid], corrections: Sequence[Correction]) -> tuple[list[Grid], list[Problem]]:
    by_name, problems = {grid.name: grid for grid in grids}, []
    for one in corrections:
        grid, place = by_name.get(one.sheet or grids[0].name), place_of(one.cell)
        there = grid and place and place[0] < len(grid.rows) and place[1] < grid.width
        was = text_of(grid.cell(*place)) if grid and place else ""
        if not (grid and place and there) or one.was not in (None, was):
            cause = f"The correction to '{one.text}' no longer fits this cell, and was not made."
            problems += [Problem("warning", cause, "Check the cell.", one.sheet, one.cell)] * (
                was != one.text
            )
            continue
        rows, number = list(grid.rows), parse_number(one.text)
        rows[place[0]] = [*rows[place[0]]]
        rows[place[0]][place[1]] = number if number is not None else one.text.strip() or None
        by_name[grid.name] = replace(grid, rows=rows)
        problems.append(Problem("note", f"Corrected from '{was}' to '{one.text}'.", "", grid.name, one.cell))
    return list(by_name.values()), problems


def with_old_text(correction: Correction, grids: Sequence[Grid]) -> Correction:
    """So that it is not made in another file, whose cell holds something else."""
    grid = next((one for one in grids if one.name == correction.sheet), grids[0])
    place = place_of(correction.cell)
    return (
        correction
        if correction.was is not None or not place
        else replace(correction, sheet=grid.name, was=text_of(grid.cell(*place)))
    )
