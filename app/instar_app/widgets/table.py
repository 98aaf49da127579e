"""A table's description, shown as a journal would set it."""

import html

from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QTextBrowser

from instar.reporting.tables.description import Table
from instar.reporting.text import Text, as_html
from instar_app.widgets import clipboard, theme
from instar_app.widgets.chips import tip_html


class TableView(QTextBrowser):
    def __init__(self, name: str, titled: bool = True) -> None:
        super().__init__()
        self.table: Table | None = None
        self._titled, self._html = titled, ""
        self.setAccessibleName(name)
        self.setTabChangesFocus(True)
        self.document().setDocumentMargin(14 if titled else 6)

    def show_table(self, table: Table) -> None:
        same_kind = self.table is not None and self.table.key == table.key
        self.table, page = table, self._page(table)
        if page != self._html:
            place, self._html = self.verticalScrollBar().value() * same_kind, page
            self.setHtml(page)
            self.verticalScrollBar().setValue(place)

    def copy_table(self) -> None:
        if self.table:
            clipboard.copy_table(self.table)

    def copy_chosen(self) -> None:
        """The selection, or else all of it."""
        if self.textCursor().hasSelection():
            self.copy()
        else:
            self.copy_table()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_chosen()
        else:
            super().keyPressEvent(event)

    def _page(self, table: Table) -> str:
        rule, quiet, stripe = (
            theme.colour(role).name()
            for role in (theme.Role.Mid, theme.Role.PlaceholderText, theme.Role.AlternateBase)
        )
        gap = 14 if self._titled else 5

        def cell(text: Text, style: str = "", span: int = 1, tip: Text = "") -> str:
            content = (
                f'<span title="{html.escape(tip_html(tip))}">{as_html(text)}</span>' if tip else as_html(text)
            )
            return f'<td colspan="{span}" style="padding:2px {gap}px 2px 4px;{style}">{content}</td>'

        heading, ruled = "font-weight:600;white-space:nowrap;", f"border-bottom:1px solid {rule};"
        lines = []
        if table.spanners and self._titled:
            lines.append("<tr>" + "".join(cell(name, heading, span) for name, span in table.spanners))
        lines.append("<tr>" + "".join(cell(text, heading + ruled) for text in table.header))
        for number, row in enumerate(table.rows):
            if len(row.cells) == 1:
                lines.append("<tr>" + cell(row.cells[0], f"{heading}padding-top:9px;", len(table.header)))
            else:
                cells = (
                    cell(text, "white-space:nowrap" * bool(index or self._titled), tip=row.tip)
                    for index, text in enumerate(row.cells)
                )
                lines.append((f'<tr bgcolor="{stripe}">' if number % 2 else "<tr>") + "".join(cells))
        title = f"<p><b>{as_html(table.title)}</b></p>" if self._titled else ""
        width = "" if self._titled else 'width="100%"'
        return (
            f'{title}<table {width} cellspacing="0" style="border-collapse:collapse">'
            f"{'</tr>'.join(lines)}</tr></table>"
            f'<p style="color:{quiet}">{as_html(table.footnote)}</p>'
        )
