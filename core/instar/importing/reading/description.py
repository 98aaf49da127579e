"""A reading as plain data. Detection proposes one, its owner may correct it, and one reader follows it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from instar.cohort import ADULT, FEMALE, MALE
from instar.importing.grids.grid import Grid
from instar.records.model import SERIES

LAYOUTS = {  # what a row is
    "individuals": "One individual",
    "daily log": "One individual on one day",
    "stage log": "One individual in one stage",
    "births": "One offspring, with its mother's ID and age",
    "group counts": "One count of a group",
    "prey by age": "One age, with the mean prey of other individuals",
    "males alone": "One adult day, with the mean prey of lone males",
}
MEANS = {"prey by age": "prey_by_age", "males alone": "lone_male_prey"}
ROLES = {
    "ignore": "Not read",
    "treatment": "Treatment",
    "factor": "A factor of the treatment, which is not part of its name",
    "id": "ID, or part of it",
    "sex": "Sex",
    "stage": "Days in a stage",
    "adult": "Days as an adult",
    "lifespan": "Whole life span",
    "died": "Days until death in a stage",
    "birth": "Date of birth",
    "start": "Date or age when a stage began",
    "end": "Age when a stage ended",
    "death": "Date or age of death",
    "check": "Stage code at a check",
    "day": "Day or date of the row",
    "state": "Stage of the row",
    "spent": "Days in the stage of the row",
    "eggs": "Eggs",
    "hatched": "Hatched eggs",
    "prey": "Prey eaten",
    "unhatched": "Eggs that did not hatch",
    "offered": "Prey offered",
    "left": "Prey left",
    "kind": "What the count is of",
    "count": "Count of that kind",
    "apop": "Adult days before the first egg",
    "period": "Adult days from the first egg on, to add up",
    "alive": "Number alive in a stage",
    "dead": "Number that died in a stage",
    "cage": "Cage or block",
    "preadult": "Preadult time, for adults alone",
    "preadult_survival": "Preadult survival, for adults alone",
    "female_share": "Share of females, for adults alone",
    "mate": "Mate",
    "outcome": "Outcome: died, lost, …",
    "ending": "How the lost count: censor, exclude or dead",
    "survived": "Yes for those that completed development",
    "lost": "Marks those that were lost",
    "excluded": "Marks rows to leave out",
    "included": "Marks rows to use",
    "remark": "Remarks",
}
STAGED = ("stage", "died", "start", "end")
NAMING_A_STAGE = (*STAGED, "alive", "dead")
STARTS = ("preadult", "preadult_survival", "female_share")
LIFE = (*STAGED, "adult", "lifespan", "death", "check", "state", "spent", "alive", "dead", "period")
COUNTS = (*SERIES, "unhatched", "offered", "left")
TIMED = (*LIFE, *COUNTS, "day", "apop", "period")  # the roles whose cells or headers have a unit
ORIGINS = {
    "": "As the data show",
    "birth": "Birth",
    "emergence": "Adult emergence",
    "laying": "The first egg",
}


@dataclass(frozen=True)
class Column:
    index: int
    role: str
    header: str = ""
    stage: str = ""  # of an adult's days, Female or Male if the column is one sex's; for prey, its kind
    unit: str = "days"

    @property
    def series(self) -> str:
        """The key of the series that it counts."""
        return f"prey:{self.stage}" if self.role == "prey" and self.stage else self.role


@dataclass(frozen=True)
class Table:
    """Rows and columns count from 0 after any transposing: a row is an individual or an observation."""

    sheet: str
    layout: str
    header: int
    first: int
    last: int
    columns: tuple[Column, ...]
    transposed: bool = False
    treatment: str = ""  # for rows that no column or label assigns
    title: str = ""  # that the treatment was named after
    origin: str = ""  # of its counts
    first_stage: str = ""  # begins at birth, where events are dated from there on
    completed: bool = False  # every number is a completed stage, also where a row ends early
    grows: bool = True  # rows that are added below belong to it

    def having(self, *roles: str) -> list[Column]:
        if roles not in self._by_roles:  # asked for in every row, of hundreds of columns
            self._by_roles[roles] = [column for column in self.columns if column.role in roles]
        return list(self._by_roles[roles])

    @cached_property
    def _by_roles(self) -> dict[tuple[str, ...], list[Column]]:
        return {}

    @property
    def has_lives(self) -> bool:
        return bool(self.having(*LIFE))

    @property
    def has_immatures(self) -> bool:
        staged = any(one.stage != ADULT for one in self.having("stage", "start", "end"))
        return staged or bool(self.having("check", "state") or self.first_stage)

    @property
    def has_ends(self) -> bool:
        """Of adult lives."""
        staged = any(one.stage == ADULT for one in self.having("end", "died"))
        return staged or bool(self.having("adult", "period", "death", "lifespan", "check", "state"))

    @property
    def span(self) -> range:
        indices = [column.index for column in self.columns] or [0]
        return range(min(indices), max(indices) + 1)

    @property
    def lacking(self) -> str:
        """What its layout needs and no column gives, or nothing."""
        if self.layout == "stage log" and not (self.having("state") and self.having("spent")):
            return "a column of stages, and one of the days in each"
        if self.layout not in ("individuals", "stage log") and not self.having("day"):
            return "a column of days or dates"
        if self.layout == "group counts":
            of_adults = set() < {one.stage for one in self.having("dead")} <= {FEMALE, MALE, ADULT}
            return "" if self.having("alive") or of_adults else "columns of the numbers alive"
        if self.layout == "births":
            return "" if self.having("id") else "a column of the mothers' IDs"
        if self.layout in MEANS:
            return "" if self.having("prey") else "a column of prey"
        if not self.having("id") and (self.layout != "individuals" or not self.has_lives):
            return "a column of IDs"
        if bool(self.having("kind")) != bool(self.having("count")):
            return "both a count and a column that says what it is of"
        useful = self.having(*LIFE, *COUNTS, "count", "sex", "treatment", "outcome", "lost", "birth", "mate")
        return "" if useful else "columns of stages, dates or counts"


@dataclass(frozen=True)
class Correction:
    """A source cell's new text. It lapses when the cell no longer holds the old one."""

    sheet: str
    cell: str
    text: str
    was: str | None = None


@dataclass(frozen=True, kw_only=True)
class Reading:
    """Whatever it leaves unsaid is detected, unless it is closed."""

    tables: tuple[Table, ...] = ()
    skipped: tuple[str, ...] = ()  # sheets
    columns: dict[str, str] = field(default_factory=dict)  # '[SHEET!]HEADER': 'ROLE[:STAGE]'
    codes: dict[str, str] = field(default_factory=dict)  # 'HEADER:VALUE': 'MEANING'
    answers: dict[str, str] = field(default_factory=dict)  # to the other questions
    corrections: tuple[Correction, ...] = ()
    closed: bool = False

    def describes(self, sheet: str) -> bool:
        return sheet in self.skipped or any(table.sheet == sheet for table in self.tables)


def blanked(grid: Grid, tables: Sequence[Table]) -> Grid:
    """The sheet without these tables."""
    if not tables:
        return grid
    rows = [list(row) for row in grid.rows]
    for table in tables:
        # The days over a grid of codes may also head the counts beside it.
        lines = range(table.first if table.having("check") else max(table.header, 0), table.last + 1)
        down, across = (table.span, lines) if table.transposed else (lines, table.span)
        for row in rows[down.start : down.stop]:
            row[across.start : across.stop] = [None] * len(row[across.start : across.stop])
    return replace(grid, rows=rows)
