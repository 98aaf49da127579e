"""The toolbar: the few things that everyone does."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QWidget

from instar_app.language import tr
from instar_app.widgets.fields import button, named

# The name of a menu's entry, with the text of its button. None leaves a space.
# There are no icons: the system's take a tenth of a second to find, at every start.
_BUTTONS = (
    ("Open", tr("Open")),
    ("Save project", tr("Save")),
    ("Undo", tr("Undo")),
    ("Settings", tr("Settings")),
    ("For the paper", tr("Export for the paper")),
    None,
    ("Help with this view", tr("Help")),
)


class Toolbar(QToolBar):
    def __init__(self, actions: dict[str, QAction]) -> None:
        super().__init__(movable=False)
        named(self, tr("Toolbar"))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setStyleSheet("QToolBar { spacing: 5px; padding: 3px 6px }")
        self.buttons = {}
        for entry in _BUTTONS:
            if entry is None:
                space = QWidget()
                space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
                self.addWidget(space)
                continue
            name, text = entry
            self.buttons[name] = made = button(
                text, actions[name].trigger, actions[name].shortcut().toString()
            )
            made.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a click must not take the focus from a cell
            made.setEnabled(actions[name].isEnabled())
            actions[name].enabledChanged.connect(made.setEnabled)
            self.addWidget(made)
