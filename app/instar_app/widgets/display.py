"""The main area of a tab: a figure, a table, or the reason why there is neither."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLayout, QStackedWidget, QWidget

from instar.problems import InputError
from instar.reporting.figures.description import Figure
from instar.reporting.interim import with_note
from instar.reporting.tables.description import ReportTable
from instar_app.language import tr
from instar_app.widgets import clipboard, theme
from instar_app.widgets.fields import button, label
from instar_app.widgets.layout import STRETCH, column, row
from instar_app.widgets.plot import Plot
from instar_app.widgets.table import TableView


class Display(QWidget):
    export_asked = Signal(object)  # a Figure
    paper_asked = Signal()
    cautioned = Signal(object)  # the cautions of what is now shown

    def __init__(self, *options: QWidget | QLayout | str, captioned: bool = True) -> None:
        """Build the area that shows a figure or a table, with `options` below, beside the buttons."""
        super().__init__()
        self.content: Figure | ReportTable | None = None
        self.note = ""  # which every figure and table carries
        self.plot, self.table = Plot(captioned), TableView(tr("Table"))
        self.message = label(quiet=True, wraps=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setFrameShape(QFrame.Shape.StyledPanel)
        self.message.setMargin(40)
        self.message.setBackgroundRole(theme.Role.Base)
        self.message.setAutoFillBackground(True)
        self._pages = QStackedWidget()
        for page in (self.message, self.plot, self.table):
            self._pages.addWidget(page)
        self.copy_button = button(tr("Copy numbers"), self.copy, tr("For pasting into Excel or Word."))
        self.export_button = button(tr("Export figure…"), self.export)
        self.paper_button = button(tr("Add to the paper"), self.paper_asked.emit)
        self.paper_button.hide()  # until a tab can say how to make again what it shows
        layout = column(
            self._pages,
            row(*options, STRETCH, self.paper_button, self.copy_button, self.export_button),
            grows=self._pages,
        )
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def present(self, content: Figure | ReportTable | InputError | str) -> None:
        content = with_note(content, self.note)
        self.content = content if isinstance(content, Figure | ReportTable) else None
        if isinstance(content, Figure):
            self._pages.setCurrentWidget(self.plot)
            self.plot.show_figure(content)
        elif isinstance(content, ReportTable):
            self._pages.setCurrentWidget(self.table)
            self.table.show_table(content)
        else:
            self._pages.setCurrentWidget(self.message)
            self.message.setText(content if isinstance(content, str) else str(content))
        self.copy_button.setText(tr("Copy table") if isinstance(content, ReportTable) else tr("Copy numbers"))
        self.copy_button.setEnabled(self.content is not None)
        self.paper_button.setEnabled(self.content is not None)
        self.export_button.setEnabled(isinstance(content, Figure))
        self.cautioned.emit(self.content.cautions if self.content else ())

    def copy(self) -> None:
        if isinstance(self.content, Figure):
            clipboard.copy_rows(self.content.rows())
        elif self.content:
            clipboard.copy_table(self.content)

    def export(self) -> None:
        if isinstance(self.content, Figure):
            self.export_asked.emit(self.content)
