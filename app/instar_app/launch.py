"""Start the window."""

import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from instar.version import __version__
from instar_app.dialogs.fault import FaultHandler
from instar_app.model import preferences
from instar_app.model.jobs import collect_garbage_on_gui_thread
from instar_app.widgets import theme
from instar_app.window.main import MainWindow
from instar_resources import ICON


class Application(QApplication):
    file_opened = Signal(Path)  # from the Finder

    def __init__(self) -> None:
        super().__init__(["instar"])
        self.setApplicationName("Instar")
        self.setApplicationVersion(__version__)
        self.setDesktopFileName("instar")
        self.setWindowIcon(QIcon(str(ICON)))
        self.setStyle("Fusion")
        theme.apply(preferences.appearance())
        collect_garbage_on_gui_thread(self)
        sys.setswitchinterval(0.001)  # painting calls into Python often, and waits for the worker each time

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_opened.emit(Path(event.file()))
        return super().event(event)


def launch(paths: Sequence[Path]) -> int:
    application = Application()
    window = MainWindow()
    sys.excepthook = FaultHandler(window, window.autosave.save_now)
    application.file_opened.connect(lambda path: window.opener.open_paths([path]))
    window.show()

    def begin() -> None:
        recovered = window.opener.offer_recovery(window.autosave)
        belongs = {window.workspace.path, *map(Path, window.workspace.source_paths)}
        if not (recovered and belongs.issuperset(path.resolve() for path in paths)):
            window.opener.open_paths(paths)
        window.bench.ensurePolished()  # made now, while the user chooses a file

    QTimer.singleShot(50, begin)
    return application.exec()
