"""What a workbook says beside its values: hidden rows, struck-through cells, comments, and who wrote it."""

import json
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

from instar.importing.grids.grid import Marks, place_of

_HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row\b(?=[^>]*\bhidden=.(?:1|true))[^>]*?\br=.(\d+)")
_HIDDEN_COLUMNS = re.compile(
    rb"<(?:\w+:)?col\b(?=[^>]*\bhidden=.(?:1|true))(?=[^>]*\bmin=.(\d+))[^>]*\bmax=.(\d+)"
)


def written_by_instar(archive: zipfile.ZipFile) -> bool:
    """Tell whether Instar created a workbook, even if a spreadsheet program has saved it since."""
    about = "docProps/core.xml"
    return about in archive.namelist() and bool(re.search(rb"creator[^>]*>Instar<", archive.read(about)))


def written_notes(archive: zipfile.ZipFile) -> dict[str, Any]:
    """Return what Instar noted among a workbook's properties, such as the full names of its stages."""
    with suppress(KeyError, ValueError, TypeError, ElementTree.ParseError):
        about = ElementTree.fromstring(archive.read("docProps/core.xml"))
        return dict(json.loads(about.findtext("{*}description") or ""))
    return {}


def sheet_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """List each Excel sheet's name, and its part of the archive."""
    targets = _links(archive, "xl/workbook.xml")
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        yield (
            sheet.get("name", ""),
            next(targets[value][1] for key, value in sheet.items() if key.endswith("}id")),
        )


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """Return the kind and the target of each link from one part of a workbook, by the link's ID."""
    folder, name = posixpath.split(part)
    if (path := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return {}
    return {
        link.get("Id", ""): (
            link.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
        )
        for link in ElementTree.fromstring(archive.read(path))
    }


def zipped_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    if "content.xml" in archive.namelist():
        return _open_document(archive)
    struck = b"|".join(str(style).encode() for style in _struck_styles(archive))
    pattern = re.compile(rb"<(?:\w+:)?c (?=[^>]*\bs=.(?:" + struck + rb")\D)[^>]*?\br=.(\w+)")
    found = {}
    for name, part in sheet_parts(archive):
        xml = archive.read(part)
        hides = b"hidden=" in xml
        spans = _HIDDEN_COLUMNS.findall(xml) if hides else ()
        found[name] = Marks(
            {int(row) - 1 for row in _HIDDEN_ROW.findall(xml)} if hides else set(),
            {index for first, last in spans for index in range(int(first) - 1, min(int(last), 16_384))},
            {
                place
                for cell in (pattern.findall(xml) if struck else ())
                if (place := place_of(cell.decode()))
            },
            dict(_comments(archive, part)),
        )
    return found


def _struck_styles(archive: zipfile.ZipFile) -> list[int]:
    if "xl/styles.xml" not in archive.namelist() or b"strike" not in (xml := archive.read("xl/styles.xml")):
        return []
    styles = ElementTree.fromstring(xml)
    fonts = {
        str(index)
        for index, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(strike.get("val", "1") in ("1", "true") for strike in font.iterfind("{*}strike"))
    }
    return [
        index
        for index, element in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if element.get("fontId") in fonts
    ]


def _comments(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[tuple[int, int], str]]:
    """Yield the place and the text of each comment on a sheet.

    Threaded comments come last, to replace the notices that stand in for them.
    """
    for kind, target in sorted(_links(archive, part).values()):
        if kind in ("comments", "threadedComment") and target in archive.namelist():
            for comment in ElementTree.fromstring(archive.read(target)).iterfind(".//*[@ref]"):
                if place := place_of(comment.get("ref", "")):
                    yield place, " ".join("".join(comment.itertext()).split())


def _open_document(archive: zipfile.ZipFile) -> dict[str, Marks]:
    xml, found = archive.read("content.xml"), {}
    if not re.search(rb"visibility=|line-through-style|annotation", xml):
        return {}

    def has(element: ElementTree.Element, name: str, otherwise: str = "") -> str:
        return next((value for key, value in element.items() if key.endswith("}" + name)), otherwise)

    document = ElementTree.fromstring(xml)
    struck = {
        has(style, "name")
        for style in document.iterfind(".//{*}style")
        if any(has(part, "text-line-through-style", "none") != "none" for part in style)
    }
    for table in document.iterfind(".//{*}table"):
        marks = found[has(table, "name")] = Marks()
        row = 0
        for line in table.iterfind(".//{*}table-row"):
            rows, column = range(row, row + min(int(has(line, "number-rows-repeated", "1")), 10_000)), 0
            marks.hidden_rows.update(rows if has(line, "visibility", "visible") != "visible" else ())
            for cell in line:
                if has(cell, "style-name") in struck and has(cell, "value-type"):
                    marks.struck.update((row, column) for row in rows)
                for note in cell.iterfind("{*}annotation"):
                    marks.comments[row, column] = " ".join(
                        "".join(text.itertext()) for text in note.iterfind("{*}p")
                    )
                column += int(has(cell, "number-columns-repeated", "1"))
            row += int(has(line, "number-rows-repeated", "1"))
    return found


def legacy_marks(book: Any, sheet: Any) -> Marks:
    struck = {
        index for index, style in enumerate(book.xf_list) if book.font_list[style.font_index].struck_out
    }
    cells = (
        (row, column) for row in range(sheet.nrows if struck else 0) for column in range(sheet.row_len(row))
    )
    return Marks(
        {row for row, about in sheet.rowinfo_map.items() if about.hidden},
        {column for column, about in sheet.colinfo_map.items() if about.hidden},
        {place for place in cells if sheet.cell_xf_index(*place) in struck},
        {place: " ".join(note.text.split()) for place, note in sheet.cell_note_map.items()},
    )
