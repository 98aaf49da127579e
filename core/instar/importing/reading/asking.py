"""Every guess goes through here. It gets its owner's answer if there is one, and else becomes a question."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto

from instar.importing.grids.grid import Grid, Where, column_letters, place_of
from instar.importing.reading.description import Reading
from instar.problems import Answer, Problem, listed, refusal, split_address
from instar.records.model import Choices
from instar.vocabulary import words

NAMED = tuple(one.name for one in fields(Choices))  # the answers that have flags of their own
_MOST_CELLS = 500  # that a question lists


class Settled(Enum):
    """Who can settle a doubt."""

    BY_OWNER = auto()  # records that hold together prove nothing here
    BY_OWNER_OR_DATA = auto()  # the data choose the likeliest answer, but it is asked all the same
    BY_DATA = auto()  # asked only if the records hold together about as well under another answer
    UNLESS_DATA_OBJECT = auto()  # asked only if they hold together better under another


@dataclass(frozen=True)
class Doubt:
    question: Problem  # its first answer is the one that was taken
    settled: Settled


@dataclass
class Asker:
    reading: Reading
    leanings: Mapping[str, str] = field(default_factory=dict)  # answers to take in place of the likeliest
    doubts: dict[str, Doubt] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)  # the keys of the reading that were called for
    left_out: set[str] = field(default_factory=set)  # sheets, by the answer to a question

    def __post_init__(self) -> None:
        self._codes = {self._code_key(*key.split(":", 1)): key for key in self.reading.codes}

    def fresh(self) -> "Asker":
        """For a reading that may yet be turned down. It takes the answers that this one has taken."""
        taken = {key: doubt.question.answers[0].value for key, doubt in self.doubts.items()}
        return Asker(self.reading, {**self.leanings, **taken}, used=self.used, left_out=self.left_out)

    def adopt(self, other: "Asker", only: str = "") -> None:
        """Its doubts, or those whose keys start so."""
        for key, doubt in other.doubts.items():
            if key.startswith(only):
                self._keep(key, doubt)

    def _keep(self, key: str, doubt: Doubt) -> None:
        """The same doubt on several sheets is one question, with one answer."""
        first, new = self.doubts.setdefault(key, doubt).question, doubt.question
        more = (
            cell if new.sheet == first.sheet or "!" in cell else f"{new.sheet}!{cell}" for cell in new.cells
        )
        cells = tuple(dict.fromkeys((*first.cells, *more)))[:_MOST_CELLS]
        self.doubts[key] = replace(self.doubts[key], question=replace(first, cells=cells))

    def unused(self) -> list[Problem]:
        """A slip in a flag must not pass for an answer."""
        given = {"column": self.reading.columns, "code": {} if self.reading.closed else self.reading.codes}
        return [
            Problem(
                "warning",
                f"No {what} '{key}' was found, so what was said of it had no effect.",
                "Check its spelling.",
            )
            for what, keys in given.items()
            for key in keys
            if key not in self.used
        ]

    def told(self, key: str) -> str:
        self.used.add(key)
        return self.reading.answers.get(key, "")

    def ask(
        self, key: str, cause: str, answers: dict[str, str], where: Where, settled: Settled = Settled.BY_OWNER
    ) -> str:
        """`answers` are labels by value, the likeliest first."""
        if (told := self.told(key)) and key not in NAMED and told not in answers:
            raise refusal(f"'{told}' is no answer to '{key}'.", f"Use one of {listed(answers)}.")
        option, prefix = (key, "") if key in NAMED else ("answer", f"{key}=")
        return told or self._doubt(key, option, prefix, cause, answers, where, settled)

    def told_role(self, grid: Grid, index: int, header: str) -> str:
        """The last word on a column, by its header, its letter or a range of letters."""
        role = ""
        for key, given in self.reading.columns.items():
            sheet, name = (
                (grid.name, key) if words.key(key) == words.key(header) else split_address(key, grid.name)
            )
            if words.key(sheet) in (words.key(grid.name), words.key(grid.title)) and (
                words.key(name) == words.key(header)
                or (index in _letters(name, grid) and not grid.has_text(name))
            ):
                self.used.add(key)
                role = given
        return role

    def ask_role(
        self,
        name: str,
        cause: str,
        answers: dict[str, str],
        where: Where,
        settled: Settled = Settled.BY_OWNER,
    ) -> str:
        """Of a column that `told_role` had no word on."""
        return self._doubt(f"column {name}", "column", f"{name}=", cause, answers, where, settled)

    def told_code(self, header: str, value: str) -> str:
        key = self._codes.get(self._code_key(header, value)) or self._codes.get(
            self._code_key("*", value), ""
        )
        self.used.add(key)
        return self.reading.codes.get(key, "")

    def ask_code(
        self,
        header: str,
        value: str,
        cause: str,
        answers: dict[str, str],
        where: Where,
        settled: Settled = Settled.BY_OWNER,
    ) -> str:
        key = f"{header.replace(':', ' ').strip() or '*'}:{value}"
        return self.told_code(header, value) or self._doubt(
            f"code {key}", "code", f"{key}=", cause, answers, where, settled
        )

    @staticmethod
    def _code_key(header: str, value: str) -> tuple[str, str]:
        return words.key(header.replace(":", "")), words.key(value)

    def _doubt(
        self,
        key: str,
        option: str,
        prefix: str,
        cause: str,
        answers: dict[str, str],
        where: Where,
        settled: Settled,
    ) -> str:
        earlier = self.doubts.get(key)
        taken = (earlier.question.answers[0].value if earlier else self.leanings.get(key, "")).removeprefix(
            prefix
        )
        taken = taken if taken in answers else next(iter(answers))
        if not earlier or len(earlier.question.cells) < _MOST_CELLS:
            offered = (
                Answer(answers[one], option, prefix + one, one == taken)
                for one in dict.fromkeys((taken, *answers))
            )
            cell = next(iter(where.cells), "").partition(":")[0]
            question = Problem(
                "warning",
                cause,
                "",
                where.sheet,
                cell,
                question=key,
                answers=tuple(offered),
                cells=where.cells,
            )
            self._keep(key, Doubt(question, settled))
        return taken


def column_key(grid: Grid, index: int, header: str) -> str:
    """How an answer names a column: by its header if it has one, so that it holds on every sheet."""
    return (
        " ".join(header.split()) or f"{grid.name}!{index + 1 if grid.transposed else column_letters(index)}"
    )


def _letters(name: str, grid: Grid) -> range:
    """'F' or 'G:Z'; on a sheet that is read sideways, the numbers of its rows."""
    ends = name.strip().split(":")
    if grid.transposed:
        indices = [int(end) - 1 for end in ends if end.isdecimal()]
    else:
        indices = [place[1] for end in ends if end.isalpha() and (place := place_of(f"{end}1"))]
    return range(indices[0], indices[-1] + 1) if len(indices) == len(ends) else range(0)
