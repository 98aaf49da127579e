"""A table while its columns are being given their roles."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from instar.importing.grids.grid import Where, text_of
from instar.importing.grids.notation import Notation
from instar.importing.proposing.fields import Field
from instar.importing.proposing.frames import Frame
from instar.importing.reading.asking import Asker, Settled, column_key
from instar.importing.reading.description import LIFE, Column, Table
from instar.importing.reading.options import column_as
from instar.problems import listed


@dataclass
class Proposal:
    frame: Frame
    asker: Asker
    notation: Notation  # for a first look at dates; its own doubts are not kept
    columns: dict[int, Column] = field(default_factory=dict)
    layout: str = "individuals"
    origin: str = ""
    first_stage: str = ""
    completed: bool = False

    def __post_init__(self) -> None:
        for one in self.frame.fields:
            if role := self.asker.told_role(self.frame.grid, one.index, one.header):
                self.take(one, role)

    def free(self, *meanings: str) -> list[Field]:
        """Those without a role; only those whose headers have one of these meanings, if any is given."""
        return [
            one
            for one in self.frame.fields
            if one.index not in self.columns
            and (not meanings or (one.meaning in meanings and not one.is_day))
        ]

    def having(self, *roles: str) -> list[Field]:
        return [
            one
            for one in self.frame.fields
            if one.index in self.columns and self.columns[one.index].role in roles
        ]

    @property
    def has_lives(self) -> bool:
        return bool(self.having(*LIFE))

    @property
    def ends_with_stages(self) -> bool:
        """Then nothing but a mark can say whether the last days are those of a completed stage."""
        return bool(self.having("stage")) and not self.having(
            "adult", "lifespan", "death", "died", "survived"
        )

    def give(self, one: Field, role: str, stage: str = "", unit: str = "days") -> None:
        self.columns[one.index] = Column(one.index, role, one.header, stage, unit)

    def take(self, one: Field, role_text: str) -> None:
        label = one.label or f"Stage in {self.frame.grid.column_name(one.index)}"
        self.columns[one.index] = replace(column_as(role_text, one.index, label), header=one.header)

    def ask(
        self, one: Field, cause: str, answers: dict[str, str], settled: Settled = Settled.BY_OWNER
    ) -> str:
        """Give the column the role that its owner says, or else the first. `cause` goes on from its name."""
        key = column_key(self.frame.grid, one.index, one.header)
        self.take(
            one, self.asker.ask_role(key, f"{self.name_of(one)} {cause}", answers, self.where([one]), settled)
        )
        return self.columns[one.index].role

    def name_of(self, one: Field) -> str:
        place = self.frame.grid.column_name(one.index)
        return (
            place[0].upper() + place[1:] + (f", '{one.header}'," if one.header else ", which has no header,")
        )

    def where(self, fields: Iterable[Field]) -> Where:
        frame = self.frame
        rows = range(frame.header, frame.last + 1)
        return Where(
            frame.grid.name, tuple(frame.grid.area(rows, range(one.index, one.index + 1)) for one in fields)
        )

    def table(self) -> Table:
        frame = self.frame
        columns = {one.index: Column(one.index, "ignore", one.header) for one in frame.fields} | self.columns
        return Table(
            frame.grid.name,
            self.layout,
            frame.header,
            frame.header + 1,
            frame.last,
            tuple(columns[index] for index in sorted(columns)),
            frame.grid.transposed,
            origin=self.origin,
            first_stage=self.first_stage,
            completed=self.completed,
        )


def first_of(answers: dict[str, str], likeliest: str) -> dict[str, str]:
    return {likeliest: answers[likeliest]} | answers


def contents_of(one: Field) -> str:
    """Such as 'numbers from 20 to 28'."""
    if one.kind == "number" and len(one.counts) > 4 and one.positive:
        return f"numbers from {min(one.positive):g} to {max(one.positive):g}"
    return listed((text_of(cell)[:30] for cell in (one.counts if one.kind == "number" else one.levels)), 4)


def names_of(fields: Sequence[Field]) -> str:
    return listed((f"'{one.header}'" for one in fields), 4)
