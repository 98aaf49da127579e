"""A table as plain data: as a journal prints it, and as numbers."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from instar.reporting.text import Text, as_html, italicised, plain, rich
from instar.writing.cells import Datum

P = rich("*P*")  # heads a column of P values


class Tip(NamedTuple):
    """What the window says of a row, in the user's language."""

    meaning: str  # in markup, as it stands in the catalogues
    words: dict[str, str]  # which fill its fields
    more: str = ""
    name: str = ""  # of the parameter


@dataclass(frozen=True)
class Row:
    cells: tuple[Text, ...]  # a single cell is a section heading
    tip: Tip | None = None


@dataclass(frozen=True)
class ReportTable:
    key: str
    title: Text
    header: tuple[Text, ...]
    rows: tuple[Row, ...]
    data: tuple[tuple[Datum, ...], ...]  # a header, then rows at full precision
    spanners: tuple[tuple[Text, int], ...] = ()  # names above the header, each with the columns it spans
    footnote: Text = ""
    cautions: tuple[str, ...] = ()  # those that the footnote gives
    splits: bool = False  # its columns may go on in a further table, each time beside the first
    stubs: int = 1  # the first columns, which name the rows

    def printed(self) -> list[list[str]]:
        above = (
            [[plain(name) if not column else "" for name, span in self.spanners for column in range(span)]]
            if self.spanners
            else []
        )
        return [
            *above,
            list(map(plain, self.header)),
            *([*map(plain, row.cells), *[""] * (len(self.header) - len(row.cells))] for row in self.rows),
        ]

    def as_text(self) -> str:
        """Write the table in aligned columns, for a terminal."""
        rows = self.printed()
        widths = [
            max(map(len, column)) for column in zip(*(row for row in rows if any(row[1:])), strict=True)
        ]
        lines = [
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
            for row in rows
        ]
        lines.insert(1 + bool(self.spanners), "-" * max(map(len, lines)))
        return "\n".join(filter(None, (plain(self.title), *lines, plain(self.footnote))))

    def as_html(self) -> str:
        """Write the table with a journal's three rules. Cells are text, or Excel would find formulas."""

        def line(cells: Iterable[tuple[Text, int]], rules: str = "") -> str:
            style = "mso-number-format:'\\@';padding:2pt 6pt;" + "".join(
                f"border-{edge}:0.75pt solid black;" for edge in rules.split()
            )
            return (
                "<tr>"
                + "".join(
                    f'<td colspan="{span}" style="{style}">{as_html(text)}</td>' for text, span in cells
                )
                + "</tr>"
            )

        lines = [line(self.spanners, "top")] if self.spanners else []
        lines.append(line(((cell, 1) for cell in self.header), "bottom" if self.spanners else "top bottom"))
        for row in self.rows:
            span = len(self.header) if len(row.cells) == 1 else 1
            lines.append(line(((cell, span) for cell in row.cells), "bottom" if row is self.rows[-1] else ""))
        table = f'<table style="border-collapse:collapse">{"".join(lines)}</table>'
        return (
            "<html><head><meta "
            f'charset="utf-8"></head><body><p>{as_html(self.title)}</p>{table}<p>{as_html(self.footnote)}</p></body></html>'
        )


def typeset(table: ReportTable, names: Sequence[str]) -> ReportTable:
    """Give these names their italics and subscripts, wherever they stand in a table."""
    return replace(
        table,
        title=italicised(table.title, names),
        footnote=table.footnote and italicised(table.footnote, names),
        header=tuple(italicised(cell, names) for cell in table.header),
        rows=tuple(Row(tuple(italicised(cell, names) for cell in row.cells), row.tip) for row in table.rows),
        spanners=tuple((italicised(name, names), span) for name, span in table.spanners),
    )


def with_caution(rows: list[list[Datum]], caution: str) -> list[list[Datum]]:
    """Add a last column that holds the caution, if there is one."""
    texts = ("Caution", caution, *[None] * (len(rows) - 2))
    return [[*row, text] for row, text in zip(rows, texts, strict=False)] if caution else rows


def delimited(rows: Iterable[Sequence[Datum]], separator: str = ",", decimal: str = ".") -> str:
    """Text that a spreadsheet would run as a formula gets the apostrophe that marks it as text."""

    def shown(value: Datum) -> str:
        if isinstance(value, str):
            return "'" + value if value.startswith(("=", "+", "-", "@")) else value
        return "" if value is None else repr(float(value)).removesuffix(".0").replace(".", decimal)

    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator="\n").writerows(
        [shown(value) for value in row] for row in rows
    )
    return stream.getvalue()
