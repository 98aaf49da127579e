"""Dates as people type them."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

from instar.vocabulary import words
from instar.vocabulary.numbers import typed

ORDERS = ("dmy", "mdy", "ymd")
NO_YEAR = 1904  # a leap year, for dates that name none
_MONTH = r"[^\W\d_]{3,10}"
_DATE = re.compile(
    rf"(\d{{1,4}})[-/.年년 ]+(\d{{1,2}}|{_MONTH})[-/.月월, ]+(\d{{1,4}})[日일.]?"
    r"(?:[ t]+(\d\d?):(\d\d)(?::[\d.]+)? ?([ap]m|z)?)?"
)
_LABELLED = re.compile(r"([^\W\d_]+)[ _:.]+(\d{1,4}[-/.]\d\d?[-/.]\d{1,4})")  # 'date_18/3/2025'
_YEARLESS = re.compile(rf"\d\d?[-/. ]*{_MONTH}\.?|\d\d?/\d\d?|\d\d?\.\d\d?\.")


def _month(name: str) -> int:
    name = "".join(words.tokens(name))
    return words.MONTHS.get(name[:4]) or words.MONTHS.get(name[:3], 0)


def _in_full(text: str) -> str:
    """Spell a date with the day before a named month, separators, and a year."""
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", typed(text).lower())
    if (labelled := _LABELLED.fullmatch(text)) and not words.KNOWN.isdisjoint(words.tokens(labelled[1])):
        return labelled[2]
    text = re.sub(rf"^({_MONTH})\.?[ -](\d\d?)\b,?", r"\2 \1", text)
    text = re.sub(rf"^(\d\d?)({_MONTH})(\d*)$", r"\1 \2 \3", text).strip()
    if re.fullmatch(r"\d\d?[月월] ?\d\d?[日일]", text):
        return f"{NO_YEAR}年{text}"
    return f"{text} {NO_YEAR}" if _YEARLESS.fullmatch(text) else text


@lru_cache(maxsize=50_000)
def parse_date(text: str, order: str) -> datetime | None:
    if len(text) > 40 or not (parts := _DATE.fullmatch(_in_full(text))):
        return None
    fields = list(parts.groups()[:3])
    if not fields[1].isdecimal():
        fields[1], order = str(_month(fields[1])), "dmy"
    order = "ymd" if len(fields[0]) == 4 else order
    year, month, day = (int(fields[order.index(letter)]) for letter in "ymd")
    if len(fields[order.index("y")]) not in (2, 4):
        return None
    hour = int(parts[4] or 0)
    hour = hour % 12 + 12 * (parts[6] == "pm") if parts[6] in ("am", "pm") else hour
    try:
        start = (
            _solar_hijri(year, month, day)
            if 1300 < year < 1500
            else datetime(year + 2000 * (year < 100), month, day)
        )
        return start + timedelta(hours=hour, minutes=int(parts[5] or 0))
    except (ValueError, OverflowError):
        return None


@lru_cache(maxsize=50_000)
def is_date_text(text: str) -> bool:
    return any(map(str.isdigit, text)) and any(parse_date(text, order) for order in ("dmy", "mdy"))


def date_within(text: str) -> str:
    """Return the date in a sentence such as 'All eggs were laid on 3 March 2025', or nothing."""
    pieces = re.split(r"[\s:=(),;]+", text.rstrip("."))[:40]
    phrases = (" ".join(pieces[at : at + size]) for size in (3, 2, 1) for at in range(len(pieces) - size + 1))
    found = (*phrases, *re.findall(r"\d{4}[年년]\d\d?[月월]\d\d?[日일]", text))
    return text if is_date_text(text) else next(filter(is_date_text, found), "")


def _solar_hijri(year: int, month: int, day: int) -> datetime:
    """Convert a date of the Iranian calendar, by its 33-year cycle of leap years."""
    if not (1 <= month <= 12 and 1 <= day <= (31 if month <= 6 else 30)):
        raise ValueError
    leap_days = (8 * year + 21) // 33 - (8 * 1400 + 21) // 33
    return datetime(2021, 3, 21) + timedelta(
        365 * (year - 1400) + leap_days + 30 * (month - 1) + min(month - 1, 6) + day - 1
    )
