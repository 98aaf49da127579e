"""How a part of a sheet is to be read. Detection proposes it, and the user may correct it."""

from dataclasses import dataclass

from instar.importing.meanings import in_life_order

LAYOUTS = {
    "durations": "Days in each stage",
    "dates": "Dates on which stages began",
    "stage grid": "Stage codes by check",
    "daily counts": "Daily counts",
    "long table": "Counts as a long table",
    "prey by age": "Mean prey by age, from other individuals",
    "males alone": "Mean prey of males kept alone",
}
LIFE_HISTORIES = ("durations", "dates", "stage grid")
ROLES = {
    "ignore": "Ignored",
    "treatment": "Treatment",
    "id": "ID",
    "sex": "Sex",
    "stage": "Immature stage",
    "adult": "Adult",
    "birth": "Date of birth",
    "death": "Date of death",
    "check": "Stage code at a check",
    "time": "Day or date",
    "eggs": "Eggs",
    "hatched": "Hatched eggs",
    "prey": "Prey",
    "mate": "Mate",
    "remark": "Remarks",
    "excluded": "Excluded",
}
SERIES = ("eggs", "hatched", "prey")


@dataclass(frozen=True)
class Column:
    index: int
    role: str
    name: str = ""
    scale: float = 1.0  # days per unit


@dataclass(frozen=True)
class Block:
    """Rows and columns count from 0 after any transposing: a row is an individual or an observation."""

    sheet: str
    layout: str
    header: int
    first: int
    last: int
    columns: tuple[Column, ...]
    transposed: bool = False
    treatment: str = ""  # for rows that no column or label assigns
    origin: str = ""  # of its counts: birth, emergence, or empty to go by the data
    doubt: str = ""  # why the user must confirm this reading

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    @property
    def stages(self) -> list[Column]:
        order = in_life_order([column.name for column in self.having("stage")])
        return sorted(self.having("stage"), key=lambda column: order.index(column.name))


@dataclass(frozen=True)
class SheetPlan:
    """The user's reading of a sheet, and enough of the sheet to tell if it applies after an edit."""

    sheet: str
    blocks: tuple[Block, ...]  # none: skip the sheet
    headers: tuple[tuple[str, ...], ...] = ()
    height: int = 0
    width: int = 0
