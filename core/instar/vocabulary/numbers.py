"""Numbers as people type them."""

import re
import unicodedata
from functools import lru_cache

from instar.vocabulary import words

COVERED = "→"  # stands for a day whose count is part of the next one
_SIGNS = str.maketrans({"−": "-", "–": "-", "٫": ".", "٬": "", "’": "", "'": ""})
EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
POINT = re.compile(r"[-+]?(\d+|\d{1,3}([, ]\d{3})+)?\.\d+([eE][-+]?\d{1,2})?|[-+]?[1-9]\d{0,2}(,\d{3}){2,}")
COMMA = re.compile(r"[-+]?(\d+|\d{1,3}([. ]\d{3})+)?,\d+([eE][-+]?\d{1,2})?|[-+]?[1-9]\d{0,2}(\.\d{3}){2,}")
_ELAPSED = re.compile(r"(-?)(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?([ap]m)?")
_WITH_UNIT = re.compile(r"(\d[\d.,]*)\s*((?:%|[^\W\d_]{1,4})(?:[²³]|/\w+|[ ·]\w+[-⁻][1¹])*)")
_WHOLE = re.compile(r"[-+]?(\d+|\d{1,3}( \d{3})+)\.?([eE][-+]?\d{1,2})?")


@lru_cache(maxsize=50_000)
def typed(text: str) -> str:
    return words.ascii_digits(unicodedata.normalize("NFKC", text)).translate(_SIGNS).strip()


@lru_cache(maxsize=50_000)
def parse_number(text: str, decimal: str = "") -> float | None:
    """Read a text as a number, or return None. 1,250 and 1.250 are read only if `decimal` is given."""
    text = typed(text)
    if _WHOLE.fullmatch(text):
        return float(text.replace(" ", ""))
    if not EITHER.fullmatch(text):
        decimal = "." if POINT.fullmatch(text) else "," if COMMA.fullmatch(text) else ""
    return float(re.sub(r"[^-+\deE" + decimal + "]", "", text).replace(",", ".")) if decimal else None


@lru_cache(maxsize=50_000)
def parse_elapsed(text: str) -> float | None:
    """Return the days in a time such as '66:30', or the share of a day at a time such as '8:00 pm'."""
    if not (parts := _ELAPSED.fullmatch(typed(text).lower())):
        return None
    hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:4])
    if parts[5]:
        hours = hours % 12 + (12 if parts[5] == "pm" else 0)
    days = (hours + minutes / 60 + seconds / 3600) / 24
    return -days if parts[1] else days


@lru_cache(maxsize=50_000)
def is_nothing(text: str) -> bool:
    """Tell whether a text only stands where there is no number, as a dash, NA or a death mark does."""
    if text.startswith(("#", "=", COVERED)) or "?" in text:
        return False
    marks = words.NOTHING | words.DEATH | {"x", "d"}
    return not any(map(str.isalnum, text)) or words.is_just(text, marks)


@lru_cache(maxsize=50_000)
def parse_value(text: str, decimal: str = "") -> float | str | None:
    """Read a text as a number, as None for no number, or else as itself. '3 d' is 3, and '3†' is −3."""
    if (number := parse_number(text, decimal)) is not None:
        return number
    if is_nothing(text):
        return None
    if parts := re.fullmatch(r"([^\d=#]*?)(\d[\d.,]*)([^\d?]*)", typed(text)):
        number, rest = parse_number(parts[2], decimal), f"{parts[1]} {parts[3]}"
        if number is not None and words.is_just(rest, words.DEATH, words.DAY):
            return -number
        if number is not None and not parts[1] and words.is_just(rest, words.DAY):
            return number
    return text


@lru_cache(maxsize=50_000)
def amount_and_unit(text: str, decimal: str = "") -> tuple[float | str | None, str]:
    """Split '12 mg' into 12 and 'mg'. Text that begins with no number is returned as it is."""
    if (number := parse_number(text, decimal)) is not None or is_nothing(text):
        return number, ""
    parts = _WITH_UNIT.fullmatch(text.strip())
    if parts and (number := parse_number(parts[1], decimal)) is not None:
        return number, parts[2]
    return text, ""


def name_and_unit(label: str) -> tuple[str, str]:
    """Split 'Pupal weight (mg)' into the name and the unit, which is empty if there is none."""
    parts = re.fullmatch(r"(.*\S)\s*[(\[（]([^()\[\]（）]+)[)\]）]", label)
    return (parts[1], parts[2].strip()) if parts else (label, "")
