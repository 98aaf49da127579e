"""Text with italics, subscripts and superscripts. A plain `str` is always shown just as it is.

Instar's own wording is written in a small markup: *italic*, _{subscript}, ^{superscript}, {placeholder}
and [[citation]]. Users' words go in through placeholders, and so are never taken for markup.
"""

import html
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from instar.messages import Passage


class Span(NamedTuple):
    text: str
    italic: bool = False
    shift: int = 0  # −1 below the line, 1 above it
    cites: str = ""  # the key of a reference


Rich = tuple[Span, ...]
Text = Rich | str


class Sentences(tuple[Span, ...]):
    """Rich text that remembers the sentences that it was joined from."""

    parts: tuple[Text, ...] = ()


_MARKUP = re.compile(
    r"([_^])\{((?:[^{}]|\{\w+\})*)\}|\*([^*]+)\*|\{(\w+)(?::([,.\d]*[fg]?))?\}|\[\[([^\]]+)\]\]"
)
_RAISED = str.maketrans("−0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@lru_cache(maxsize=2_000, typed=True)  # each redrawing of a table asks for the same labels
def rich(markup: str, **words: Text | float) -> Rich:
    """Read the markup, and fill its fields. A number's field may have a format, as {count:,} has."""
    found: list[Span] = []
    position = 0
    for match in _MARKUP.finditer(markup):
        found.append(Span(markup[position : match.start()]))
        if match[1]:
            found += [span._replace(shift=1 if match[1] == "^" else -1) for span in rich(match[2], **words)]
        elif match[3]:
            found.append(Span(match[3], italic=True))
        elif match[6]:
            found.append(Span(match[6], cites=match[6].replace("(", "").replace(")", "")))
        else:
            value = words.get(match[4], match[0])
            found += spans(value if isinstance(value, str | tuple) else format(value, match[5] or ""))
        position = match.end()
    return joined(tuple(found), markup[position:])


def typed(markup: str) -> Rich:
    """Read the italics, subscripts and superscripts that a user typed. Brackets cite nothing here."""
    return joined(tuple(Span(f"[[{span.text}]]") if span.cites else span for span in rich(markup)))


def spans(text: Text) -> Rich:
    return (Span(text),) if isinstance(text, str) else text


def joined(*texts: Text) -> Rich:
    merged: list[Span] = []
    for span in (span for text in texts for span in spans(text) if span.text):
        if merged and merged[-1][1:] == span[1:]:
            merged[-1] = span._replace(text=merged[-1].text + span.text)
        else:
            merged.append(span)
    return tuple(merged)


def in_a_row(sentences: Iterable[Text]) -> Rich:
    """Join sentences with a space between them."""
    kept = tuple(filter(None, sentences))
    together = Sentences(joined(*[part for sentence in kept for part in (" ", sentence)][1:]))
    together.parts = kept
    return together


def sentences_of(text: Text) -> Iterator[str]:
    """Find the plain sentences that a text was joined from, so that the window can translate them."""
    if isinstance(text, Sentences):
        for part in text.parts:
            yield from sentences_of(part)
    elif isinstance(text, Passage):
        yield from text.parts
    elif isinstance(text, str):
        yield text


def with_and(names: Iterable[str]) -> str:
    """List names as a sentence does: 'a, b and c'."""
    given = list(names)
    return " and ".join(filter(None, (", ".join(given[:-1]), *given[-1:])))


def plain(text: Text) -> str:
    """Write text for places without formatting: R0, s_xj, d⁻¹."""
    parts = []
    for span in spans(text):
        if span.shift > 0:
            parts.append(("^" if span.text.isalpha() else "") + span.text.translate(_RAISED))
        else:
            parts.append(("_" if span.shift < 0 and not span.text.isdecimal() else "") + span.text)
    return re.sub(r"(?<=_x)(?=[mk]_x)", " ", "".join(parts)) if not isinstance(text, str) else text


def with_subscripts(text: str) -> str:
    """Plain text as a text field can best show it: 's_xj' as 'sₓⱼ'."""
    return re.sub(
        r"(?<=\b\w)_([xjpr]+)\b", lambda found: found[1].translate(str.maketrans("xjpr", "ₓⱼₚᵣ")), text
    )


def as_html(text: Text) -> str:
    parts = []
    for span in spans(text):
        part = html.escape(span.text)
        for tag in (("i",) if span.italic else ()) + {-1: ("sub",), 0: (), 1: ("sup",)}[span.shift]:
            part = f"<{tag}>{part}</{tag}>"
        parts.append(part)
    return "".join(parts)


def broken(text: Text, letters: int) -> Rich:
    """With a line feed in place of each space after which a line would pass so many letters."""
    whole = "".join(span.text for span in spans(text))
    lines = re.sub(rf"(.{{1,{letters}}}|\S+)( |$)", lambda line: line[1] + "\n" * len(line[2]), whole)
    ends = [0, *accumulate(len(span.text) for span in spans(text))]
    return tuple(
        span._replace(text=lines[a:b]) for span, (a, b) in zip(spans(text), pairwise(ends), strict=True)
    )


def italicised(text: Text, names: Iterable[str]) -> Rich:
    """Set these names in italics wherever they stand. One with markup, such as LC_{50}, is set as it says."""
    forms = {
        "".join(span.text for span in form): form
        for name in filter(None, names)
        for form in [typed(name) if _MARKUP.search(name) else (Span(name, italic=True),)]
    }
    pattern = "|".join(re.escape(name) for name in sorted(forms, key=len, reverse=True) if name)
    if not pattern:
        return spans(text)
    parts: list[Span] = []
    for span in spans(text):
        for index, part in enumerate(re.split(rf"(?<!\w)({pattern})(?!\w)", span.text)):
            own = forms[part] if index % 2 else (Span(part),)
            parts += [
                Span(piece.text, span.italic or piece.italic, span.shift or piece.shift, span.cites)
                for piece in own
            ]
    return joined(tuple(parts))
