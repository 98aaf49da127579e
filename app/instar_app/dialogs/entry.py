"""Ask for one name, or one choice, and stay open while it will not do."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QLineEdit, QWidget

from instar.problems import InputError
from instar_app.dialogs.dialog import Dialog
from instar_app.widgets.fields import Choice, label, named


class Entry(Dialog):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        prompt: str,
        take: Callable[[str], object],
        given: str | Mapping[str, str] = "",
    ) -> None:
        """Open a dialog that asks for one text or one choice.

        `given` is the text to start from, or the choices. `take` may raise an InputError.
        """
        super().__init__(parent, title)
        self._take = take
        self.field = (
            named(QLineEdit(given), title) if isinstance(given, str) else Choice(title, given).narrow(30)
        )
        self.lay_out(label(prompt, wraps=True), self.field)
        if isinstance(self.field, QLineEdit):
            self.field.selectAll()
        self.usual_width = 420
        self.open()

    def accept(self) -> None:
        field = self.field
        try:
            self._take(" ".join(field.text().split()) if isinstance(field, QLineEdit) else field.key)
        except InputError as error:
            self.complain(error)
        else:
            super().accept()
