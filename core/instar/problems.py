"""What is wrong with an input, as data: where, why and what to do."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

Level = Literal["error", "warning", "note"]


class Place(NamedTuple):
    """A cell of a treatment's records, which is where the Data tab can mend it."""

    record: int
    field: str
    position: int = 0


@dataclass(frozen=True)
class Problem:
    """An error stops the analysis, a warning asks for a look, and a note says what was assumed."""

    level: Level
    cause: str
    remedy: str = ""
    sheet: str = ""
    cell: str = ""
    treatment: str = ""
    place: Place | None = None
    question: str = ""  # the import choice that would settle it

    @property
    def message(self) -> str:
        return f"{self.cause} {self.remedy}".strip()

    @property
    def where(self) -> str:
        if self.sheet and self.cell:
            return f"{self.sheet}, {self.cell if ' ' in self.cell else 'cell ' + self.cell}"
        return self.sheet or self.treatment

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.where else self.message


class InputError(ValueError):
    """Input that cannot be used. `problems` holds every reason that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__("\n".join(str(problem) for problem in self.problems))


def refusal(
    cause: str, remedy: str = "", *, sheet: str = "", cell: str = "", treatment: str = ""
) -> InputError:
    return InputError([Problem("error", cause, remedy, sheet, cell, treatment)])


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.level == "error"]


def worst_first(problems: Iterable[Problem]) -> list[Problem]:
    """Each once."""
    return sorted(dict.fromkeys(problems), key=lambda problem: get_args(Level).index(problem.level))


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int = 8) -> str:
    names = list(items)
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


class Cancelled(Exception):
    """Raised by a progress callback to stop a long computation or export."""
