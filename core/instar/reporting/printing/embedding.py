"""Mends for how matplotlib embeds fonts: slowly, and for two kinds of font unsoundly."""

import re
import string
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache, lru_cache
from types import SimpleNamespace
from typing import Any

from fontTools.ttLib import TTFont
from matplotlib import font_manager
from matplotlib.backends import _backend_pdf_ps
from matplotlib.figure import Figure as Canvas
from matplotlib.patheffects import Normal
from matplotlib.text import Text

_USUAL_LETTERS = string.printable + "°±×−–²λψωΣΔ†‡"
_subset_of = _backend_pdf_ps.get_glyphs_subset


@lru_cache(maxsize=64)
def _subset(file: Any, glyphs: frozenset[Any]) -> tuple[bytes, dict[Any, Any]]:
    with _subset_of(file, set(glyphs)) as subset:
        return _backend_pdf_ps.font_as_file(subset.font).getvalue(), subset.glyph_index_map


@cache
def _usual_glyphs(file: Any) -> frozenset[int]:
    font = font_manager.get_font(file)
    return frozenset(font.get_char_index(ord(letter)) for letter in _USUAL_LETTERS) - {0}


def _shared_subset(file: Any, glyphs: Iterable[Any]) -> AbstractContextManager[Any]:
    content, places = _subset(file, _usual_glyphs(file) | frozenset(glyphs))
    saved = SimpleNamespace(save=lambda stream, **_: stream.write(content))
    return nullcontext(SimpleNamespace(font=saved, glyph_index_map=places))


@contextmanager
def sharing_subsets() -> Iterator[None]:
    """For PDF. Cutting a font down took half of a figure's time, so the figures share one generous cut."""
    _backend_pdf_ps.get_glyphs_subset = _shared_subset  # type: ignore[assignment]
    try:
        yield
    finally:
        _backend_pdf_ps.get_glyphs_subset = _subset_of


def _files_of(text: Text) -> Iterator[Any]:
    for family in text.get_fontfamily():
        properties = text.get_fontproperties().copy()
        properties.set_family([family])
        yield font_manager.findfont(properties)


@cache
def _is_truetype(file: Any) -> bool:
    profile = font_manager.get_font(file).get_sfnt_table("maxp")
    return profile is not None and profile["version"] == (1, 0)


def outline_other_than_truetype(canvas: Canvas) -> None:
    """For PDF and EPS. Text in such a font is then not editable, but it prints."""
    for text in canvas.texts:
        if not all(map(_is_truetype, _files_of(text))):
            text.set_path_effects([Normal()])


@cache
def _glyph_names(file: Any) -> list[str]:
    with TTFont(file.path, fontNumber=file.face_index) as font:
        return list(font.getGlyphOrder())


def with_matching_glyph_names(eps: bytes, canvas: Canvas) -> bytes:
    """Where a font names no glyphs, matplotlib embeds them under one made-up name and asks for another."""
    used = {file for text in canvas.texts for file in _files_of(text)}
    files = {font_manager.get_font(file).postscript_name.encode("ascii", "replace"): file for file in used}
    current = b""

    def rename(match: re.Match[bytes]) -> bytes:
        nonlocal current
        current = match["font"] or current
        if not match["index"]:
            return match[0]
        return f"/{_glyph_names(files[current])[int(match['index'], 16)]} glyphshow".encode()

    return re.sub(rb"/(?P<font>\S+)-\d+ [\d.]+ selectfont|/uni(?P<index>[0-9a-f]{8}) glyphshow", rename, eps)
