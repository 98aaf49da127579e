"""The toolbar: the few things that everyone does."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QStyle, QToolBar, QWidget

from instar_app.language import tr
from instar_app.widgets.fields import named, tool

_Icon = QStyle.StandardPixmap
# The name of a menu's entry, with the short text and the icon of its button. None leaves a space.
_BUTTONS = (
    ("Open", tr("Open"), _Icon.SP_DialogOpenButton),
    ("Save project", tr("Save"), _Icon.SP_DialogSaveButton),
    ("Undo", tr("Undo"), _Icon.SP_ArrowBack),
    ("Settings", tr("Settings"), _Icon.SP_FileDialogDetailedView),
    ("For the paper", tr("Export for the paper"), _Icon.SP_FileIcon),
    None,
    ("Help with this view", tr("Help"), _Icon.SP_MessageBoxQuestion),
)


class Toolbar(QToolBar):
    def __init__(self, actions: dict[str, QAction]) -> None:
        super().__init__(movable=False)
        named(self, tr("Toolbar"))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.buttons = {}
        for entry in _BUTTONS:
            if entry is None:
                space = QWidget()
                space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
                self.addWidget(space)
                continue
            name, text, icon = entry
            self.buttons[name] = made = tool(text, actions[name].shortcut().toString())
            made.setIcon(self.style().standardIcon(icon))
            made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            made.setEnabled(actions[name].isEnabled())
            made.clicked.connect(actions[name].trigger)
            actions[name].enabledChanged.connect(made.setEnabled)
            self.addWidget(made)
