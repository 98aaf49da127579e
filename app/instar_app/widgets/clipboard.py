"""Copying in the forms that Word and Excel take."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtGui import QCursor, QImage
from PySide6.QtWidgets import QApplication, QToolTip

from instar.reporting.tables.description import ReportTable, delimited
from instar.writing.cells import Datum
from instar_app.language import tr


def decimal_mark() -> str:
    """Return this computer's decimal mark, which the user's spreadsheet expects and gives."""
    return "," if QLocale.system().decimalPoint() == "," else "."


def _confirm() -> None:
    QToolTip.showText(QCursor.pos(), tr("Copied"), msecShowTime=1200)


def copy_text(text: str) -> None:
    QApplication.clipboard().setText(text)
    _confirm()


def copy_rows(rows: Iterable[Sequence[Datum]]) -> None:
    copy_text(delimited(rows, "\t", decimal_mark()))


def copy_table(table: ReportTable) -> None:
    content = QMimeData()
    content.setHtml(table.as_html())
    content.setText(delimited(table.printed(), "\t"))
    QApplication.clipboard().setMimeData(content)
    _confirm()


def copy_picture(png: bytes) -> None:
    QApplication.clipboard().setImage(QImage.fromData(png))
    _confirm()
