"""Remember the layouts that the owner confirmed, by their headers, so that the next such file opens at once.

Only the window uses this. What is remembered is how columns and codes are read. Typed dates and names,
corrections, and answers about particular rows are of one file, and are asked for again.
"""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from instar.importing.description.slots import Slot
from instar.importing.description.tables import Reading, SheetTable
from instar.importing.description.toml_text import parse_reading, reading_text
from instar.importing.grids.grid import Grid, text_of
from instar.importing.grids.notation import is_day
from instar.importing.source import Import, Imported
from instar.problems import InputError, errors_in
from instar.vocabulary import words

MOST_REMEMBERED = 40
# The questions whose answers are about a lab's habits, by the first words of their keys.
_OF_HABITS = (
    *("decimal", "date_order", "encoding", "blanks", "lost", "pair_rows", "last_counts", "cages"),
    *("start of", "first day of", "running totals of", "days without a count", "rows of one day", "age zero"),
    *("adults", "short rows", "prefixes of the IDs", "numbers of the females", "several tables of prey"),
    *("replicates", "same name on several sheets"),
)


class Memory:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def remember(self, confirmed: Imported) -> None:
        """Save confirmed import settings, for later files with the same headers.

        A layout with no headers to know it by is not remembered, nor is one that cannot be written.
        """
        whole = confirmed.reading
        if not all(map(_has_headers, whole.tables)) or all(grid.is_own for grid in confirmed.grids):
            return
        answers = {key: answer for key, answer in whole.answers.items() if key.startswith(_OF_HABITS)}
        reading = replace(
            whole, tables=tuple(map(_without_typed, whole.tables)), answers=answers, corrections=()
        )
        headers = _headers(confirmed)
        entry = {
            "headers": headers,
            "had_typed": reading.tables != whole.tables,
            "reading": reading_text(reading),
        }
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            name = hashlib.sha256(json.dumps(headers).encode()).hexdigest()[:16]
            (self._folder / f"{name}.json").write_text(json.dumps(entry), encoding="utf-8")
            for path in self._paths()[MOST_REMEMBERED:]:
                path.unlink()

    def recall(self, source: Import) -> tuple[Imported, bool] | None:
        """Read the files as the last ones with their headers were read. Tell if nothing is new."""
        texts = {words.key(text) for grid in source.grids(Reading()) for text in grid.texts}
        for entry, reading in self._entries():
            needed = {
                words.key(column.header)
                for table in reading.tables
                for column in table.having(Slot.ID, Slot.STAGE, Slot.SEX, Slot.DAY)
            }
            if not all(any(key.startswith(text) for text in texts) for key in needed - {""}):
                continue
            with suppress(InputError):
                imported = source.read(reading)
                if _headers(imported) == entry["headers"]:
                    return imported, not (entry["had_typed"] or has_news(imported))
        return None

    def _paths(self) -> list[Path]:
        with suppress(OSError):
            return sorted(self._folder.glob("*.json"), key=lambda path: -path.stat().st_mtime_ns)
        return []

    def _entries(self) -> Iterator[tuple[dict[str, object], Reading]]:
        for path in self._paths():
            with suppress(
                OSError, ValueError, KeyError, TypeError, AttributeError
            ):  # a damaged one is no loss
                entry = json.loads(path.read_text(encoding="utf-8"))
                yield (
                    {key: entry[key] for key in ("headers", "had_typed")},
                    parse_reading(entry["reading"].encode(), path.name),
                )


def is_misread(imported: Imported) -> bool:
    return any(problem.question == "layout" for problem in errors_in(imported.study.problems))


def has_news(imported: Imported) -> bool:
    """Tell whether files that follow a confirmed reading hold anything that their owner has not seen."""
    has_new_codes = not imported.codes.keys() <= imported.reading.codes.keys()
    known = {*imported.reading.skipped, *(read.table.sheet for read in imported.tables)}
    has_new_sheets = any(grid.name not in known for grid in imported.grids)
    return (
        is_misread(imported)
        or has_new_codes
        or has_new_sheets
        or any(problem.is_question for problem in imported.study.problems)
    )


def _has_headers(table: SheetTable) -> bool:
    return any(column.header and not is_day(column.header) for column in table.columns)


def _without_typed(table: SheetTable) -> SheetTable:
    is_typed_name = table.treatment and not table.title and not table.treatment.startswith("Table ")
    fills = tuple(fill for fill in table.fills if not fill.typed)
    return replace(table, fills=fills, treatment="" if is_typed_name else table.treatment)


def _headers(imported: Imported) -> list[str]:
    """Describe the sheets by the words of their header rows. Like sheets count once, and days not at all."""
    described = set()
    for grid in imported.grids:
        rows = {
            (read.table.transposed, read.table.header)
            for read in imported.tables
            if read.table.sheet == grid.name
        }
        lines = {_words(grid.turned(transposed), row) for transposed, row in rows}
        described.add(
            " | ".join(sorted(lines))
            if rows
            else "not read: " + " | ".join(_words(grid, row) for row in range(2))
        )
    return sorted(described)


def _words(grid: Grid, row: int) -> str:
    cells = (grid.cell(row, index) for index in range(grid.width))
    counts = Counter(words.key(text_of(cell)) for cell in cells if isinstance(cell, str) and not is_day(cell))
    return " ".join(sorted(counts.elements()))
