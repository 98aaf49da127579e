"""A table's description, shown as a journal would set it."""

import html

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QTextTable
from PySide6.QtWidgets import QTextBrowser

from instar.messages import in_turn
from instar.reporting.tables.description import ReportTable, Tip
from instar.reporting.tables.parameters import N
from instar.reporting.text import Text, as_html, broken, in_a_row, rich, sentences_of
from instar_app.language import looked_up, tr, translated
from instar_app.widgets import clipboard, theme
from instar_app.widgets.chips import tip_html


def _explained(tip: Tip) -> Text:
    name = translated(tip.name)
    heading = "" if name == tip.name else tr("{name}:", name=name)  # in English, the row shows it already
    return in_a_row((heading, rich(looked_up(tip.meaning), **tip.words), translated(tip.more)))


def _footnote_translated(table: ReportTable) -> str:
    """The footnote stays in English for the journal, but the user must understand its cautions."""
    own = [text for sentence in sentences_of(table.footnote) if (text := translated(sentence)) != sentence]
    return f"<p>{as_html(in_turn(own))}</p>" if own else ""


class TableView(QTextBrowser):
    def __init__(self, name: str, titled: bool = True) -> None:
        super().__init__()
        self.table: ReportTable | None = None
        self._titled, self._html = titled, ""
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self.document().setDocumentMargin(14 if titled else 6)

    def show_table(self, table: ReportTable) -> None:
        same_kind = self.table is not None and self.table.key == table.key
        self.table, page = table, self._page(table)
        if page != self._html:
            place, self._html = self.verticalScrollBar().value() * same_kind, page
            self.setHtml(page)
            self.verticalScrollBar().setValue(place)

    def empty(self) -> None:
        self.table, self._html = None, ""
        self.clear()

    def scrollContentsBy(self, across: int, down: int) -> None:
        super().scrollContentsBy(across, down)
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the table, and then its header and first column again, so that those stay in view."""
        super().paintEvent(event)
        top, below, beside, foot = self._edges()
        across, down = self.horizontalScrollBar().value(), self.verticalScrollBar().value()
        view, head = self.viewport().rect(), below - top if down > top else 0
        side = beside if across and beside < view.width() * 0.6 else 0
        with QPainter(self.viewport()) as painter:
            for part, origin in (
                (QRectF(0, 0, side, view.height()), QPointF(0, down)),
                (
                    QRectF(0, foot - down, side and view.width(), max(view.height() + down - foot, 0)),
                    QPointF(0, down),
                ),
                (QRectF(0, 0, view.width(), head), QPointF(across, top)),
                (QRectF(0, 0, side, head), QPointF(0, top)),
            ):
                if not part.isEmpty():
                    painter.save()
                    painter.fillRect(part, theme.colour(theme.Role.Base))
                    painter.translate(-origin)
                    self.document().drawContents(painter, part.translated(origin))
                    painter.restore()
            if side:
                painter.setPen(theme.colour(theme.Role.Mid))
                painter.drawLine(QPointF(side, max(top - down, 0)), QPointF(side, foot - down))

    def _edges(self) -> tuple[float, float, float, float]:
        """Return the header's top and bottom, the first column's right edge, and the table's end."""
        grid = next(
            (frame for frame in self.document().rootFrame().childFrames() if isinstance(frame, QTextTable)),
            None,
        )
        heads = 2 if self.table and self.table.spanners and self._titled else 1
        if grid is None or grid.rows() <= heads or grid.columns() < 2:
            return 0, 0, 0, 0

        def box(row: int, column: int) -> QRectF:
            return (
                self.document()
                .documentLayout()
                .blockBoundingRect(grid.cellAt(row, column).firstCursorPosition().block())
            )

        header = [box(heads - 1, column) for column in range(grid.columns())]
        top = min(box(0, column).top() for column in range(grid.columns()))
        return (
            top - 3,
            max(rect_f.bottom() for rect_f in header) + 4,
            header[1].left() - 4,
            box(grid.rows() - 1, 0).bottom() + 3,
        )

    def copy_table(self) -> None:
        if self.table:
            clipboard.copy_table(self.table)

    def copy_chosen(self) -> None:
        """Copy the selection, or the whole table if nothing is selected."""
        if self.textCursor().hasSelection():
            self.copy()
        else:
            self.copy_table()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_chosen()
        else:
            super().keyPressEvent(event)

    def _page(self, table: ReportTable) -> str:
        rule, quiet, stripe = (
            theme.colour(role).name()
            for role in (theme.Role.Mid, theme.Role.PlaceholderText, theme.Role.AlternateBase)
        )
        gap = 14 if self._titled else 5

        counts = {index for index, text in enumerate(table.header) if text == N}

        def cell(
            text: Text,
            style: str = "",
            span: int = 1,
            tip: str = "",
            column: int = 0,
            is_spanner: bool = False,
        ) -> str:
            content = f'<span title="{tip}">{as_html(text)}</span>' if tip else as_html(text)
            content = content.replace("\n", "<br>")
            # An n keeps close to its own mean, and away from the one before.
            align, after = (
                ("right", 4) if column in counts else ("left", gap * (2 if column + 1 in counts else 1))
            )
            align = "center" if is_spanner else align
            style += f";padding:2px {after}px 2px 4px"
            return f'<td colspan="{span}" align="{align}" style="{style}">{content}</td>'

        heading, ruled = "font-weight:600;white-space:nowrap;", f"border-bottom:1px solid {rule};"
        lines = []
        if table.spanners and self._titled:
            lines.append(
                "<tr>"
                + "".join(
                    cell(broken(name, 24), heading, span, is_spanner=True) for name, span in table.spanners
                )
            )
        lines.append(
            "<tr>"
            + "".join(
                cell(
                    broken(text, 20 if table.splits else 40),
                    f"{heading}vertical-align:bottom;{ruled}",
                    column=index,
                )
                for index, text in enumerate(table.header)
            )
        )
        for number, row in enumerate(table.rows):
            if len(row.cells) == 1:
                lines.append("<tr>" + cell(row.cells[0], f"{heading}padding-top:9px;", len(table.header)))
            else:
                tip = html.escape(tip_html(_explained(row.tip))) if row.tip else ""
                cells = (
                    cell(
                        broken(text, 48) if self._titled and not index else text,
                        "vertical-align:middle;" + ("white-space:nowrap" if index or self._titled else ""),
                        tip=tip,
                        column=index,
                    )
                    for index, text in enumerate(row.cells)
                )
                lines.append((f'<tr bgcolor="{stripe}">' if number % 2 else "<tr>") + "".join(cells))
        title = f"<p><b>{as_html(table.title)}</b></p>" if self._titled else ""
        width = "" if self._titled else 'width="100%"'
        return (
            f'{title}<table {width} cellspacing="0" style="border-collapse:collapse">'
            f"{'</tr>'.join(lines)}</tr></table>"
            f'<p style="color:{quiet}">{as_html(table.footnote)}</p>'
            f"{_footnote_translated(table)}"
        )
