"""What each code of a column means."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from instar.importing.layouts.code_lists import CodeList
from instar.importing.reading.asking import Asker
from instar.importing.reading.description import Reading
from instar_app.widgets.fields import Choice, label
from instar_app.widgets.layout import column, form


class CodeEditor(QWidget):
    def __init__(self, told: Callable[[str], object]) -> None:
        super().__init__()
        self._told = told
        self._shown: CodeList | None = None
        self.choices: dict[str, Choice] = {}
        self._form, self._hint = (
            form(),
            label("Click a column of sexes, stages or outcomes.", quiet=True, wraps=True),
        )
        layout = column(self._hint, self._form)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def show_codes(self, codes: CodeList | None, reading: Reading) -> None:
        if codes != self._shown:
            self._shown, self.choices = codes, {}
            while self._form.rowCount():
                self._form.removeRow(0)
            for value in codes.values if codes else ():
                self._add(codes or CodeList("", [], {}), value)
        self._hint.setVisible(not self.choices)
        for value, choice in self.choices.items():
            choice.put(Asker(reading).told_code(codes.header if codes else "", value))

    def _add(self, codes: CodeList, value: str) -> None:
        def tell() -> None:
            self._told(f"{codes.header}:{value}={self.choices[value].key}")

        self.choices[value] = Choice(
            f"Meaning of {value}", {"": "As Instar reads it"} | codes.meanings, tell
        ).narrow(12)
        self._form.addRow(label(value if len(value) < 18 else f"{value[:16]}…"), self.choices[value])
