"""Numbers and dates as people type them. Where a file allows two readings, it asks."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import lru_cache

from instar.importing import words
from instar.importing.grid import Cell, Grid, text_of
from instar.importing.records import Choices, Value
from instar.problems import Problem

_SIGNS = str.maketrans({"−": "-", "–": "-", "٫": ".", "٬": "", "’": "", "'": ""})
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_POINT = re.compile(r"[-+]?(\d+|\d{1,3}([, ]\d{3})+)?\.\d+([eE][-+]?\d{1,2})?|[-+]?[1-9]\d{0,2}(,\d{3}){2,}")
_COMMA = re.compile(r"[-+]?(\d+|\d{1,3}([. ]\d{3})+)?,\d+([eE][-+]?\d{1,2})?|[-+]?[1-9]\d{0,2}(\.\d{3}){2,}")
_WHOLE = re.compile(r"[-+]?(\d+|\d{1,3}( \d{3})+)\.?([eE][-+]?\d{1,2})?")
_DATE = re.compile(
    r"(\d{1,4})[-/.年 ]+(\d{1,2}|[^\W\d_]{3,9})[-/.月, "
    r"]+(\d{1,4})日?(?:[ T]+(\d\d?):(\d\d)(?::[\d.]+)? ?([ap]m)?)?"
)
_MONTHS = (
    "jan ene oca",
    "feb fev sub",
    "mar",
    "apr abr nis",
    "may mai",
    "jun haz",
    "jul tem",
    "aug ago agu",
    "sep set eyl",
    "oct out eki",
    "nov kas",
    "dec dic dez ara",
)


@lru_cache(maxsize=50_000)
def _typed(text: str) -> str:
    return words.ascii_digits(unicodedata.normalize("NFKC", text)).translate(_SIGNS).strip()


def parse_number(text: str, decimal: str = "") -> float | None:
    """`decimal` settles 1,250 and 1.250; without it they are None."""
    text = _typed(text)
    if _WHOLE.fullmatch(text):
        return float(text.replace(" ", ""))
    if not _EITHER.fullmatch(text):
        decimal = "." if _POINT.fullmatch(text) else "," if _COMMA.fullmatch(text) else ""
    return float(re.sub(r"[^-+\deE" + decimal + "]", "", text).replace(",", ".")) if decimal else None


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and parse_number(cell, ".") is not None)


def is_date(cell: Cell) -> bool:
    return isinstance(cell, datetime) or (
        isinstance(cell, str) and any(_date(cell, order) for order in ("dmy", "mdy"))
    )


@lru_cache(maxsize=50_000)
def is_nothing(text: str) -> bool:
    """A dash, NA or death mark, which stands where there is no number."""
    if text.startswith(("#", "=")) or "?" in text:
        return False
    marks = words.NOTHING | words.DEATH | {"x", "d"}
    return (
        not any(map(str.isalnum, text))
        or words.key(text) in ("n/a", "n.a.", "n.d.")
        or words.is_just(text, marks)
    )


def parse_value(text: str, decimal: str = "") -> Value:
    """A number, None for no number, or the text itself. '3 d' is 3, and '3†' is −3."""
    if (number := parse_number(text, decimal)) is not None:
        return number
    if is_nothing(text):
        return None
    if parts := re.fullmatch(r"([^\d=#]*?)(\d[\d.,]*)([^\d?]*)", _typed(text)):
        number, rest = parse_number(parts[2], decimal), f"{parts[1]} {parts[3]}"
        if number is not None and words.is_just(rest, words.DEATH, words.DAY):
            return -number
        if number is not None and not parts[1] and words.is_just(rest, words.DAY):
            return number
    return text


@lru_cache(maxsize=50_000)
def _date(text: str, order: str) -> datetime | None:
    text = re.sub(
        r"^([^\W\d_]{3,9})\.? (\d\d?),?",
        r"\2 \1",
        _typed(text).lower().replace("t0", " 0").replace("t1", " 1").replace("t2", " 2"),
    )
    if not (parts := _DATE.fullmatch(text)):
        return None
    fields = list(parts.groups()[:3])
    if not fields[1].isdecimal():
        month = "".join(words.tokens(fields[1]))[:3]
        fields[1], order = (
            str(next((n for n, names in enumerate(_MONTHS, 1) if month in names.split()), 0)),
            "dmy",
        )
    order = "ymd" if len(fields[0]) == 4 else order
    year, month_number, day = (int(fields[order.index(letter)]) for letter in "ymd")
    if len(fields[order.index("y")]) not in (2, 4):
        return None
    hour = int(parts[4] or 0) % 12 + 12 * (parts[6] == "pm") if parts[6] else int(parts[4] or 0)
    try:
        start = (
            _solar_hijri(year, month_number, day)
            if 1300 < year < 1500
            else datetime(year + 2000 * (year < 100), month_number, day)
        )
    except ValueError:
        return None
    return start + timedelta(hours=hour, minutes=int(parts[5] or 0))


def _solar_hijri(year: int, month: int, day: int) -> datetime:
    """The Iranian calendar, by its 33-year cycle of leap years."""
    if not (1 <= month <= 12 and 1 <= day <= (31 if month <= 6 else 30)):
        raise ValueError
    leap_days = (8 * year + 21) // 33 - (8 * 1400 + 21) // 33
    return datetime(2021, 3, 21) + timedelta(
        365 * (year - 1400) + leap_days + 30 * (month - 1) + min(month - 1, 6) + day - 1
    )


def _fitting_orders(dates: list[str]) -> list[str]:
    """The orders in which most dates exist and lie within three years; one of any that read alike."""
    readings = {order: tuple(_date(text, order) for text in dates) for order in ("dmy", "mdy", "ymd")}
    valid = {order: [date for date in found if date] for order, found in readings.items()}
    most = max(map(len, valid.values()))
    orders = [order for order in readings if len(valid[order]) == most]
    orders = [
        order for order in orders if not most or (max(valid[order]) - min(valid[order])).days < 1100
    ] or orders
    return list({readings[order]: order for order in orders}.values())


class Reader:
    """Reads the cells of one file, using what its other cells show of how it was typed."""

    def __init__(self, grids: Iterable[Grid], choices: Choices) -> None:
        grids = list(grids)
        texts = {
            _typed(cell) for grid in grids for row in grid.rows for cell in set(row) if isinstance(cell, str)
        }
        clear = [text for text in texts if not _EITHER.fullmatch(text)]
        marks = [
            mark for mark, pattern in ((".", _POINT), (",", _COMMA)) if any(map(pattern.fullmatch, clear))
        ]
        self._decimal = choices.decimal or (marks[0] if len(marks) == 1 else "")
        self._commas_separate = not marks and all(grid.separator == "," for grid in grids)
        self._orders = (
            [choices.date_order] if choices.date_order else _fitting_orders(sorted(filter(is_date, texts)))
        )
        self._values: dict[str, Value] = {}
        self.questions: dict[str, Problem] = {}

    def value(self, grid: Grid, row: int, column: int) -> Value:
        cell = grid.rows[row][column]
        if cell is None or isinstance(cell, float):
            return cell
        text = text_of(cell)
        if text not in self._values:
            either = _EITHER.fullmatch(_typed(text))
            if either and not self._decimal and not (either[1] == "." and self._commas_separate):
                small, large = (
                    parse_number(text, either[1]),
                    parse_number(text, "," if either[1] == "." else "."),
                )
                cause = f"'{text}' could be {small:g} or {large:g}."
                self._ask("decimal", cause, "Say which mark is the decimal one.", grid, row, column)
            self._values[text] = parse_value(text, self._decimal or ".")
        return self._values[text]

    def moment(self, grid: Grid, row: int, column: int) -> Value:
        """A date as a number of days; any other cell as its value."""
        cell = grid.rows[row][column]
        if isinstance(cell, str) and is_date(cell):
            dates = [_date(cell, order) for order in self._orders]
            if len(set(dates)) > 1:
                cause = (
                    f"'{cell}' could be "
                    + " or ".join(f"{date.day} {date:%B %Y}" for date in dict.fromkeys(dates) if date)
                    + "."
                )
                self._ask("date_order", cause, "Say in which order dates are written.", grid, row, column)
            cell = dates[0]
        if isinstance(cell, datetime):
            # As spreadsheets count.
            return round((cell - datetime(1899, 12, 30)) / timedelta(minutes=1)) / 1440
        return self.value(grid, row, column)

    def _ask(self, question: str, cause: str, remedy: str, grid: Grid, row: int, column: int) -> None:
        self.questions.setdefault(
            question, Problem("error", cause, remedy, grid.name, grid.address(row, column), question=question)
        )
