"""What a table says about one individual. Other tables may say the rest."""

from dataclasses import dataclass, field
from typing import NamedTuple

from instar.records.model import Cells, Record, Value


class Fact(NamedTuple):
    value: Value
    sheet: str
    cell: str


@dataclass
class Life:
    """Each dict is by stage, the adult included. A moment is a date or an age, in days."""

    spent: dict[str, Fact] = field(default_factory=dict)
    died: dict[str, Fact] = field(default_factory=dict)  # the days that it lived in its last stage
    began: dict[str, Fact] = field(default_factory=dict)  # moments
    whole: dict[str, Fact] = field(default_factory=dict)  # by role: birth, death, lifespan and apop
    dead: bool = False  # it is known to have died, if not when
    failed: bool = False  # it is known not to have completed its development

    def completed_by(self, other: "Life") -> "Life":
        return Life(
            other.spent | self.spent,
            other.died | self.died,
            other.began | self.began,
            other.whole | self.whole,
            self.dead or other.dead,
            self.failed or other.failed,
        )


@dataclass(frozen=True)
class Counts:
    cells: Cells
    interval: float = 1.0
    origin: str = ""
    first_date: float | None = None  # where the counts are dated
    sparse: bool = False  # a day that is absent had none
    to_the_end: bool = False  # zeros are written down too, so its last count is on its last day


@dataclass(frozen=True)
class Part:
    treatment: str  # from a column or a label; empty if the table's or the sheet's name must serve
    record: Record
    life: Life = field(default_factory=Life)
    stages: tuple[str, ...] = ()  # the immature ones that its table knows
    counts: dict[str, Counts] = field(default_factory=dict)
    other_batch: bool = False  # an adult that is none of the immatures
