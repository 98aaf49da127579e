"""CSV and other delimited text, in any usual encoding, separator and line end."""

import codecs
import csv
import io
import re
import unicodedata
from functools import lru_cache
from typing import Any

from instar import limits
from instar.importing import words
from instar.importing.grid import Cell, Grid, rectangular
from instar.problems import refusal

ENCODINGS = {
    "cp1252": "Western European",
    "cp1254": "Turkish",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp1256": "Persian and Arabic",
    "mac_roman": "Western European (old Mac)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "shift_jis": "Japanese",
}
_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202b\u202c\x1a"))


def decode(data: bytes, name: str, encoding: str = "") -> str:
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), "")
    if not marked and data[:400].count(0) > len(data[:400]) / 4:
        marked = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    text = _decoded(data, marked or "utf-8-sig")
    if text is None and not marked:
        text = (
            _decoded(data, encoding)
            if encoding
            else _nearly_utf8(data) or _decoded(data, _legacy_encoding(data))
        )
    if text is None or re.search("[\x00-\x08\x0e-\x19]", text := text.rstrip("\0")):
        raise refusal(
            "This is not a spreadsheet or text that can be read.",
            "Save it as .xlsx or as UTF-8 CSV.",
            sheet=name,
        )
    return text


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (UnicodeError, LookupError):
        return None


def _nearly_utf8(data: bytes) -> str:
    """One stray byte must not garble every other name."""
    text = data.decode("utf-8-sig", "replace")
    return text if 6 * text.count("\ufffd") < len(text) - len(text.encode("ascii", "ignore")) else ""


def _legacy_encoding(data: bytes) -> str:
    """The encoding in which most words are known ones. Sheets hold too little text for statistics alone."""
    from charset_normalizer import from_bytes

    sample = b"\n".join(
        dict.fromkeys(part for part in re.split(rb"[,;\t\r\n]", data[:200_000]) if not part.isascii())
    )
    scores = {}
    for encoding in ENCODINGS:
        if (text := _decoded(sample, encoding)) is not None and _decoded(data, encoding) is not None:
            known = sum(
                (token in words.KNOWN and len(token) > 1) or token in words.CHINESE
                for token in words.tokens(text)
            )
            odd = len(re.findall(r"[ýþðÝÞÐ¡¼½¾¤¦¨¬¯¸]|(?<![^\W\d_])[^\x00-\x7f°ºµ♀♂](?=C\b)", text))
            scores[encoding] = known + text.count("°") + text.count("℃") + text.count("♀") - odd
    best = max(scores, key=scores.__getitem__, default="")
    if scores.get(best, 0) > 0 or (best == "cp1252" and not re.search(rb"[\x80-\xff]{3}", sample)):
        return best
    guess = from_bytes(sample, cp_isolation=list(scores)).best()
    return guess.encoding if guess else best or "latin-1"


def delimited_grid(text: str, name: str, title: str) -> Grid:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    separator = declared[1] if declared else _separator(text)
    text = (text[declared.end() :] if declared else text).rstrip(separator + "\n")
    rows: list[list[Cell]] = []
    width, lines = 25, text.count("\n")  # a row costs as much as some cells, however few it has
    try:
        for row in _split(text, separator):
            rows.append([tidy(cell) for cell in row])
            width = max(width, len(row))
            if lines * width > limits.SHEET_CELLS:
                raise refusal("The file has too many rows or columns.", "Split it by treatment.", sheet=name)
    except csv.Error:
        raise refusal(
            "A quotation mark is never closed.",
            "Close or remove it.",
            sheet=name,
            cell=f"line {len(rows) + 1}",
        ) from None
    for number, cells in enumerate(rows if '"' in text else (), 1):
        if any(
            isinstance(cell, str)
            and re.search(rf"\n[^\n]*\d{re.escape(separator)}-?\d+{re.escape(separator)}", cell)
            for cell in cells
        ):
            raise refusal(
                "A quotation mark swallows the lines after it.",
                "Close or remove it.",
                sheet=name,
                cell=f"line {number}",
            )
    return Grid(name, title, title, rectangular(rows), separator=separator)


def _split(text: str, separator: str) -> Any:
    if separator == " ":
        text = re.sub(r"(?m)^ +| +$", "", text)
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _separator(text: str) -> str:
    """Commas may be decimal marks, so a tab or semicolon wins wherever it splits most lines."""
    lines = [line for line in re.sub(r'"[^"\n]*"', "", text[:200_000]).split("\n") if line.strip()]
    counts = {mark: sum(line.count(mark) >= 1 for line in lines) for mark in "\t;|,، "}
    most = max(counts[mark] for mark in "\t;|,،")
    if most * 2 < counts[" "] and most * 2 < len(lines):
        return " "
    return next(mark for mark in "\t;|,،" if counts[mark] >= 0.7 * most)


@lru_cache(maxsize=50_000)
def tidy(text: str) -> Cell:
    """Plain whole numbers become numbers. '007' and '1.10' stay text for now: they may be IDs."""
    text = unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()
    return float(text) if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", text) else text or None
