"""Collects a treatment's problems, and ties each to its cell on the sheet and in the records."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from instar import limits
from instar.messages import say
from instar.problems import Answer, Level, Place, Problem, split_address
from instar.records.model import UNUSABLE, Cells, Treatment, Value, why_unusable

Quantity = Literal["days", "count", "mean", "number"]
_HOW_TO_TYPE: dict[Quantity, str] = {
    "days": say("Type the days, and keep remarks in a column of their own."),
    "count": say("Type the count, and keep remarks in a column of their own."),
    "mean": say("Type the mean, and keep remarks in a column of their own."),
    "number": say("Type the number, and keep remarks in a column of their own."),
}
# What can be asked of any records, wherever they came from. The keys are fields of Choices.
ANSWERS = {
    "lost": {
        "censor": say("Count each one for as long as it was seen (censoring)"),
        "exclude": say("Leave them out"),
        "dead": say("Count them as dead"),
    },
    "blanks": {"zero": say("A blank day is zero"), "span": say("A blank day is part of the next count")},
    "pair_rows": {"same": say("The pair's count, typed twice"), "own": say("Each mate's half of the count")},
    "faulty": {"exclude": say("Leave them out")},
    "cages": {"whole": say("Resample whole cages"), "ignore": say("Resample individuals")},
    "last_counts": {"before": say("They belong to the last day alive"), "error": say("Mark them as errors")},
    "rising": {
        "missed": say("They were missed before: raise the earlier counts"),
        "error": say("Mark them as errors"),
    },
}
QUESTIONS = {
    "lost": say("How should insects that were lost or still alive be counted?"),
    "blanks": say("What does a blank among the daily counts mean?"),
    "pair_rows": say("What do equal counts in the rows of two mates mean?"),
    "faulty": say("What should happen to the records that have errors?"),
    "cages": say("What does a resample draw?"),
    "last_counts": say("What do the counts mean at the check where an insect was found dead?"),
    "rising": say("What does it mean when a count rises with no source for the extra insects?"),
}
_FORMAT_1 = (
    say("is before the date of the stage before it"),
    say("comes after a later stage, or after death"),
)


class Findings:
    def __init__(self, treatment: Treatment) -> None:
        self._treatment = treatment
        self.problems: list[Problem] = []
        self.errors = 0
        self.excluded: set[int] = set()  # rows that are read, but whose faults do not matter

    def error(self, place: Place, cause: str, remedy: str = "") -> None:
        self.keep(self._at("error", place, cause, remedy))

    def warn(self, place: Place, cause: str, remedy: str = "") -> None:
        self.keep(self._at("warning", place, cause, remedy))

    def note(self, place: Place, cause: str) -> None:
        self.keep(self._at("note", place, cause, ""))

    def ask(self, question: str, places: Sequence[Place], cause: str) -> None:
        """Record a question about these places. Its first answer is taken until the owner chooses."""
        if not (places := [place for place in places if place.record not in self.excluded]):
            return
        answers = tuple(
            Answer(label, question, value, taken=not position)
            for position, (value, label) in enumerate(ANSWERS[question].items())
        )
        first = self._at("warning", places[0], cause, "")
        cells = (
            cell if sheet == first.sheet else f"{sheet}!{cell}"
            for sheet, cell in map(self._cell, places)
            if cell
        )
        self.keep(replace(first, question=question, answers=answers, cells=tuple(cells)))

    def offer(self, question: str, cause: str) -> None:
        """Record a note that offers a question's first answer, which is not taken unless it is chosen."""
        value, label = next(iter(ANSWERS[question].items()))
        self.keep(Problem("note", cause, question=question, answers=(Answer(label, question, value),)))

    def _cell(self, place: Place) -> tuple[str, str]:
        row, field, position = place
        record = self._treatment.records[row]
        cells = record.at(field)
        if not isinstance(cells, Cells):
            return split_address(record.addresses.get(field, ""), record.sheet)
        if cells.address(position) or (cells.sheet and cells.sheet != record.sheet):
            return split_address(cells.address(position), cells.sheet)
        return record.sheet, record.addresses.get("id", "")

    def _at(self, level: Level, place: Place, cause: str, remedy: str) -> Problem:
        return Problem(level, cause, remedy, *self._cell(place), self._treatment.name, place)

    def about_all(self, level: Level, cause: str, remedy: str = "") -> None:
        self.keep(Problem(level, cause, remedy, treatment=self._treatment.name))

    def keep(self, problem: Problem) -> None:
        if not (problem.place and problem.place.record in self.excluded):
            self.problems.append(problem)
            self.errors += problem.level == "error"

    def number(self, row: int, field: str, position: int, value: Value, what: Quantity) -> float:
        """Return a cell's number, or 0 for a blank. A faulty cell is reported, and gives 0 too."""
        if fault := fault_of(value, what):
            self.error(Place(row, field, position), *fault)
            return 0.0
        return value if isinstance(value, float) else 0.0


def fault_of(value: Value, what: Quantity) -> tuple[str, str] | None:
    """Return the cause and the remedy if a value cannot be a number of days or a count, or else None."""
    if isinstance(value, str):
        if value.startswith("="):
            return (
                say("The formula {value} has no saved value.", value=value),
                say("Open the file in Excel and save it, or type the number."),
            )
        if value.startswith("#"):
            return say("The cell contains the error {value}.", value=value), say(
                "Correct its formula, or type the number."
            )
        if value.startswith(UNUSABLE) or value.endswith(_FORMAT_1):
            return (
                say("{reason}.", reason=why_unusable(value)),
                say("Correct it in the file or the import form, or type the days in each marked stage."),
            )
        return say("'{value}' is not a number.", value=value), _HOW_TO_TYPE[what]
    if value is not None and (not abs(value) <= limits.AMOUNT or 0 < abs(value) < 1 / limits.AMOUNT):
        return say("{value:g} is far outside the possible range.", value=value), say("Correct it.")
    if value is not None and value < 0 and what != "days":  # negative days mark a death
        return say("A count cannot be negative ({value:g}).", value=value), say("Correct it.")
    return None
