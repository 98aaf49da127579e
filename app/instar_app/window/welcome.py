"""The empty window."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QLabel, QListWidget, QListWidgetItem, QMenu, QPushButton, QWidget

from instar.storage.templates import ALL_TEMPLATES
from instar_app.language import tr, translated
from instar_app.model import preferences
from instar_app.widgets.chips import tip_html
from instar_app.widgets.fields import button, label, named
from instar_app.widgets.layout import STRETCH, boxed, column, row
from instar_app.window.saving import Saver
from instar_resources import EXAMPLES, FURTHER_EXAMPLES, ICON, OTHER_DESIGNS

if TYPE_CHECKING:
    from instar_app.window.opening import Opener


def _with_menu(text: str, actions: Mapping[str, Callable[[], object]]) -> QPushButton:
    made = QPushButton(text)
    menu = QMenu(made)
    for name, act in actions.items():
        menu.addAction(translated(name)).triggered.connect(lambda _=False, act=act: act())
    made.setMenu(menu)
    return made


class Welcome(QWidget):
    def __init__(self, opener: Callable[[], "Opener"], saver: Saver) -> None:
        super().__init__()

        def open_example(path: Path) -> None:
            opener().open_example(path)

        title = label(tr("Drop a spreadsheet here"), bold=True)
        font = title.font()
        font.setPointSizeF(font.pointSizeF() * 1.8)
        title.setFont(font)
        icon = QLabel(pixmap=QIcon(str(ICON)).pixmap(88))
        hint = label(
            tr("Excel, LibreOffice or CSV, in your own layout. You can also paste cells."), quiet=True
        )
        for centred in (icon, title, hint):
            centred.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.open = button(tr("Open…"), lambda: opener().choose_files())
        self.new = button(tr("Type in a study…"), lambda: opener().new(), tr("To type or paste into."))
        self.new_rearing = button(
            tr("Start a daily log…"),
            lambda: opener().new_rearing(),
            tr("To enter the daily checks here, from the first egg."),
        )
        self.template = _with_menu(
            tr("Save a blank template"),
            {
                f"{template.title}…": partial(saver.save_template, design)
                for design, template in ALL_TEMPLATES.items()
            },
        )
        self.examples = [button(name, partial(open_example, path)) for name, path in EXAMPLES.items()]
        self.examples.append(
            _with_menu(
                tr("More examples"),
                {
                    name: partial(open_example, path)
                    for name, path in (FURTHER_EXAMPLES | OTHER_DESIGNS).items()
                }
                | {tr("A rearing that is half finished"): lambda: opener().open_running_example()},
            )
        )
        for push_button in (self.open, self.new, self.new_rearing, self.template, *self.examples):
            push_button.setMinimumHeight(34)
        self.recent = named(QListWidget(), tr("Recent files"))
        self.recent.setSpacing(2)
        self.recent.setCursor(Qt.CursorShape.PointingHandCursor)
        for chosen in (self.recent.itemClicked, self.recent.itemActivated):
            chosen.connect(lambda item: opener().open_paths([item.data(Qt.ItemDataRole.UserRole)]))
        self._recent_part = boxed(column(label(tr("Recent files"), quiet=True), self.recent))
        examples = column(
            label(tr("Or try an example, with simulated data"), quiet=True), row(*self.examples)
        )
        choices = row(self.open, self.new, self.new_rearing, self.template)
        middle = column(STRETCH, icon, title, hint, choices, examples, self._recent_part, STRETCH)
        middle.setSpacing(14)
        for part in (choices, examples):
            part.setSpacing(6)
        self.setLayout(row(STRETCH, middle, STRETCH))

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for path in preferences.recent_files()[:5]:
            item = QListWidgetItem(path.name, self.recent)
            item.setData(Qt.ItemDataRole.UserRole, path)
            item.setToolTip(tip_html(str(path)))
        self.recent.setFixedHeight((self.recent.sizeHintForRow(0) + 4) * self.recent.count() + 6)
        self._recent_part.setVisible(self.recent.count() > 0)
