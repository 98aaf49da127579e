"""The manual, read offline from its Markdown pages."""

import re
from typing import Any

from PySide6.QtCore import Qt, QTimer, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QListWidget, QTextBrowser, QWidget

from instar_app.dialogs.dialog import Dialog
from instar_app.language import in_use, tr
from instar_app.widgets import theme
from instar_app.widgets.fields import named
from instar_app.widgets.layout import row
from instar_resources import MANUAL

_PICTURE_WIDTH = 720


def pages() -> dict[str, str]:
    """List each page's file and title, in the order of the manual's own index."""
    index = (MANUAL / "README.md").read_text(encoding="utf-8")
    return {file: title for title, file in re.findall(r"\[([^]]+)\]\(([\w-]+\.md)\)", index)}


def anchor_of(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _is_heading(heading: str, anchor: str) -> bool:
    """A translated page has other words in its headings, but the same numbers."""
    number = re.match(r"\d+-", anchor)
    return anchor_of(heading).startswith(number[0]) if number else anchor_of(heading) == anchor


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        picture, ratio = QImage(str(MANUAL / QUrl(name).path())), self.devicePixelRatioF()
        width = round(min(picture.width(), _PICTURE_WIDTH) * ratio)
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture

    def scroll_to_heading(self, anchor: str) -> None:
        document = self.document()
        for block in map(document.findBlockByNumber, range(document.blockCount())):
            if block.blockFormat().headingLevel() and _is_heading(block.text(), anchor):
                top = document.documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(round(top))

    def show_page(self, file: str) -> None:
        self.setMarkdown((MANUAL / file).read_text(encoding="utf-8"))
        document = self.document()
        document.setDocumentMargin(20)
        block = document.begin()
        while block.isValid():
            shape = block.blockFormat()
            if shape.headingLevel() > 1:
                shape.setTopMargin(20)
            shape.setNonBreakableLines(False)
            QTextCursor(block).setBlockFormat(shape)
            block = block.next()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                rules = frame.format()
                rules.setBorderBrush(theme.colour(theme.Role.Mid))
                rules.setBorderStyle(rules.BorderStyle.BorderStyle_Solid)
                rules.setBorderCollapse(False)
                rules.setBorder(0.5)
                rules.setCellSpacing(0)
                rules.setTopMargin(8)
                frame.setFormat(rules)


class Manual(Dialog):
    def __init__(self, parent: QWidget, link: str = "") -> None:
        """`link` is a page, and perhaps one of its headings, as in further.md#factors."""
        super().__init__(parent, tr("Instar manual"))
        self._files = list(titles := pages())
        self.contents = named(QListWidget(), tr("Pages"))
        self.contents.setSpacing(3)
        self.contents.setWordWrap(True)
        self.contents.addItems(list(titles.values()))
        self.contents.setFixedWidth(220)
        self.page = named(_Page(openLinks=False), tr("Page"))
        self.page.anchorClicked.connect(self._follow)
        self.contents.currentRowChanged.connect(lambda index: self.page.show_page(self._files[index]))
        body = row(self.contents, self.page)
        self.lay_out(body, accept="", reject=tr("Close"), grows=body)
        self.contents.setCurrentRow(0)
        self.fit(1060, 720)
        QTimer.singleShot(0, self, lambda: self._follow(QUrl(link)))  # once the page has its size

    def _follow(self, link: QUrl) -> None:
        if link.scheme() == "https":
            QDesktopServices.openUrl(link)
            return
        # A page may have a translation beside it, as tutorial.md has tutorial-zh_CN.md.
        for file in (link.path(), link.path().replace(".md", f"-{in_use()}.md")):
            if file in self._files:
                self.contents.setCurrentRow(self._files.index(file))
        self.page.scroll_to_heading(link.fragment())
