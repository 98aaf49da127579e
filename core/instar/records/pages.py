"""A treatment's records as pages of rows and columns, for editing."""

from collections.abc import Sequence
from dataclasses import dataclass

from instar import limits
from instar.cohort import Counting
from instar.messages import in_turn, say
from instar.problems import Place, capitalised, refusal
from instar.records import editing
from instar.records.model import MEASURE, Record, Treatment, Value, kind_in, series_in

TITLES = {
    "days": say("Individuals"),
    "eggs": say("Eggs"),
    "hatched": say("Hatched"),
    "prey": say("Prey"),
    "prey_by_age": say("Prey by age"),
    "lone_male_prey": say("Males alone"),
}
_MEANS = ("prey_by_age", "lone_male_prey")
_HINTS = {
    "separate": say("A row with only adult days belongs to the batch of adults."),
    "adults": say("Days of adult life."),
    "ages": say("Days from birth to death."),
}
_SPARE = 5  # empty days to type into


@dataclass(frozen=True)
class Page:
    """A row is a record, and a column one of its fields. On a page of means, a row is a day."""

    key: str
    treatment: Treatment
    hint: str
    row_names: tuple[str, ...]
    column_names: tuple[str, ...]
    records: tuple[int, ...] = ()
    fields: tuple[tuple[str, int], ...] = ()

    def place(self, row: int, column: int) -> Place:
        if self.key in _MEANS:
            return Place(0, self.key, row)
        field = self.fields[column] if self.key == "days" else (self.key, column)
        return Place(row if self.key == "days" else self.records[row], *field)

    def cell_of(self, place: Place) -> tuple[int, int]:
        row = self.records.index(place.record) if place.record in self.records else 0
        return row, self.fields.index(place[1:]) if place[1:] in self.fields else 0

    def value(self, row: int, column: int) -> Value:
        if self.key in _MEANS:
            values: tuple[Value, ...] = getattr(self.treatment, self.key).values
            return values[row] if row < len(values) else None
        return editing.value_at(self.treatment, self.place(row, column))

    def record(self, row: int) -> Record | None:
        return self.treatment.records[self.records[row]] if self.records else None

    def heading(self, row: int) -> str:
        """Return what stays in view beside a row: whose it is, and the total of its counts."""
        record = self.record(row)
        if record is None or self.key == "days":
            return self.row_names[row]
        counts = [value for value in record.at(self.key).values if isinstance(value, float)]
        return f"{self.row_names[row]}   Σ {sum(counts):.6g}" if counts else self.row_names[row]

    def stage_in(self, column: int) -> str:
        name = self.column_names[column] if self.key == "days" and column >= 0 else ""
        return name if name in self.treatment.stages else ""

    def in_life(self, row: int, column: int) -> bool:
        """Tell whether a cell is of a day on which the individual was alive."""
        if self.key == "days" or self.key in _MEANS:
            return True
        how, days = _counting(self.treatment, self.key), self.treatment.records[self.records[row]].days.values
        lived = sum(
            abs(spent) for spent in (days if how.origin == "birth" else days[-1:]) if isinstance(spent, float)
        )
        return column * how.interval < lived - 1e-6

    def typed_in(self, typed: Sequence[tuple[int, int, str]], decimal: str) -> Treatment:
        """Return the treatment with each text at its row and column."""
        rows, columns = {"days": (limits.INDIVIDUALS, len(self.fields))}.get(
            self.key, (limits.AGE_STEPS, 1) if self.key in _MEANS else (len(self.records), limits.AGE_STEPS)
        )
        inside = [(row, column, text) for row, column, text in typed if row < rows and column < columns]
        if any(text.strip() for row, column, text in typed if row >= rows or column >= columns):
            raise refusal(
                say("These cells do not fit in the grid, so none was pasted."),
                say("Check where the selection starts, and paste rows only for those shown here."),
            )
        if self.key in _MEANS:
            return editing.with_means(
                self.treatment, self.key, [(row, text) for row, _, text in inside], decimal
            )
        return editing.edited(
            self.treatment, [(self.place(row, column), text) for row, column, text in inside], decimal
        )


def keys_of(treatment: Treatment) -> list[str]:
    if treatment.design == "groups":
        return ["days"]
    keys = [key for key in TITLES if key not in _MEANS or getattr(treatment, key).values]
    prey = keys.index("prey")
    return [*keys[:prey], *(treatment.prey_keys or ["prey"]), *keys[prey + 1 :]]


def title_of(treatment: Treatment, key: str) -> str:
    return say("Counts") if treatment.design == "groups" else TITLES.get(key) or capitalised(kind_in(key))


def key_for(place: Place) -> str:
    return place.field if series_in(place.field) in TITLES else "days"


def page_of(treatment: Treatment, key: str) -> Page:
    if key == "days":
        return _individuals(treatment)
    if key in _MEANS:
        first = 0 if key == "prey_by_age" else 1
        days = range(first, first + len(getattr(treatment, key).values) + _SPARE)
        names = (say("Day {day}", day=day) if first else say("Age {age}", age=day) for day in days)
        return Page(key, treatment, say("A blank is a gap."), tuple(names), ("Mean",))
    return _series(treatment, key)


def _individuals(treatment: Treatment) -> Page:
    records = treatment.records
    days = [(name, ("days", index)) for index, name in enumerate(treatment.day_columns)]
    if treatment.design == "groups":
        columns, hint = (
            [("Cage", ("cage", 0)), *days],
            say("The numbers alive at each age, and the total eggs."),
        )
    else:
        more = {"Mate": "mate", "Lost": "fate"}
        more |= {"Counted as": "ending"} if any(record.fate or record.ending for record in records) else {}
        more |= {"Cage": "cage"} if any(record.cage for record in records) else {}
        columns = [
            ("ID", ("id", 0)),
            ("Sex", ("sex", 0)),
            *days,
            *((name, (f"{MEASURE}:{name}", 0)) for name in treatment.measures),
            *((name, (field, 0)) for name, field in more.items()),
        ]
        hint = _HINTS.get(treatment.design, say("Days in each stage."))
        if any(isinstance(days, float) and days < 0 for record in records for days in record.days.values):
            hint = in_turn((hint, say("A minus sign means that it died in that stage.")))
    names, fields = zip(*columns, strict=True)
    rows = tuple(range(len(records)))
    ids = (str(row + 1) if treatment.design == "groups" else f"ID {records[row].id}" for row in rows)
    return Page("days", treatment, hint, tuple(ids), names, rows, fields)


def _counting(treatment: Treatment, key: str) -> Counting:
    return treatment.counting.get(key) or editing.usual_counting(key)


def _series(treatment: Treatment, key: str) -> Page:
    unsexed = not any(record.sex for record in treatment.records)

    def has_row(record: Record) -> bool:
        may_lay = (unsexed or record.sex == "F") and (
            treatment.design != "separate" or treatment.follows_to_death(record)
        )
        return series_in(key) == "prey" or may_lay or bool(record.at(key).values)

    rows = tuple(row for row, record in enumerate(treatment.records) if has_row(record))
    longest = max((len(record.at(key).values) for record in treatment.records), default=0)
    how, columns = _counting(treatment, key), range(max(longest + _SPARE, 30))
    return Page(
        key,
        treatment,
        say("Columns are days of life; Σ is the total.")
        if how.origin == "birth"
        else say("Columns are days of adult life; Σ is the total."),
        tuple(f"ID {treatment.records[row].id}" for row in rows),
        tuple(f"{(column + 1) * how.interval:.4g}" for column in columns),
        rows,
        tuple((key, column) for column in columns),
    )
