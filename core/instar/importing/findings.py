"""Collects a treatment's problems, and ties each to its cell on the sheet and in the records."""

from instar import limits
from instar.importing.layouts.dates import OUT_OF_ORDER
from instar.importing.layouts.stage_grid import GOES_BACK
from instar.importing.records import Cells, Treatment, Value
from instar.problems import Level, Place, Problem


class Findings:
    def __init__(self, treatment: Treatment) -> None:
        self._treatment = treatment
        self.problems: list[Problem] = []
        self.errors = 0

    def error(self, place: Place, cause: str, remedy: str = "", question: str = "") -> None:
        self._add("error", place, cause, remedy, question)

    def warn(self, place: Place, cause: str, remedy: str = "", question: str = "") -> None:
        self._add("warning", place, cause, remedy, question)

    def _add(self, level: Level, place: Place, cause: str, remedy: str, question: str) -> None:
        row, field, position = place
        record = self._treatment.records[row]
        cells = getattr(record, field)
        sheet, cell = (
            (cells.sheet, cells.address(position))
            if isinstance(cells, Cells)
            else (record.sheet, record.addresses.get(field, ""))
        )
        if not cell and not sheet:
            sheet, cell = record.sheet, record.addresses.get("id", "")
        self.keep(Problem(level, cause, remedy, sheet, cell, self._treatment.name, place, question))

    def about_all(self, level: Level, cause: str, remedy: str = "") -> None:
        self.keep(Problem(level, cause, remedy, treatment=self._treatment.name))

    def keep(self, problem: Problem) -> None:
        self.problems.append(problem)
        self.errors += problem.level == "error"

    def number(self, row: int, field: str, position: int, value: Value, what: str) -> float:
        """The cell's number; 0 for a blank, and for anything that is reported."""
        if fault := fault_of(value, what):
            self.error(Place(row, field, position), *fault)
            return 0.0
        return value if isinstance(value, float) else 0.0


def fault_of(value: Value, what: str) -> tuple[str, str] | None:
    """The cause and remedy, if the value cannot be a number of days or a count."""
    if isinstance(value, str):
        if value.startswith("="):
            return (
                f"The formula {value} has no saved value.",
                "Open the file in Excel and save it, or type the number.",
            )
        if value.startswith("#"):
            return f"The cell holds the error {value}.", "Mend its formula, or type the number."
        if value.endswith((OUT_OF_ORDER, GOES_BACK)):
            return f"{value}.", "Correct it in the file, or type the days in the Data tab."
        return f"'{value}' is not a number.", f"Type the {what}, and keep remarks in a column of their own."
    if value is not None and (not abs(value) <= limits.AMOUNT or 0 < abs(value) < 1 / limits.AMOUNT):
        return f"{value:g} is out of all range.", "Correct it."
    if value is not None and value < 0 and what != "days":
        return f"A count cannot be negative ({value:g}).", "Correct it."
    return None
