"""Cohorts and sheets drawn by chance, for no hand-picked one shows every fault."""

from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import accumulate

import lab_sheets as lab
from cohorts import cohort_of

STAGE_SETS = (
    ("Egg", "Larva", "Pupa"),
    ("Egg", "L1", "L2", "L3", "Pupa"),
    ("N1", "N2", "N3", "N4"),
    ("Egg", "Larva", "Protonymph", "Deutonymph"),
    ("Egg", "Nymph"),
)


def drawn_cohort(chance, name="A", stages=None, size=None):
    """Perhaps of two individuals, of one sex, with no adults, or with the early deaths first."""
    stages = stages or chance.choice(STAGE_SETS)
    usual = [chance.randint(1, 12) for _ in stages]
    dying, sexes = chance.choice([0, 0.1, 0.3, 0.3, 0.6, 1]), chance.choice(["FM", "FM", "FM", "F", "M"])
    longest, individuals = chance.choice([6, 15, 50]), []
    for _ in range(size or chance.choice([2, 5, 12, 25, 40])):
        reached = chance.randint(1, len(stages)) if chance.random() < dying else None
        days = [float(max(1, mean + chance.randint(-1, 2))) for mean in usual]
        if reached:
            individuals.append(("N", days[:reached] + [0.0] * (len(stages) - reached), 0.0))
            continue
        sex, adult, wait = chance.choice(sexes), chance.randint(2, longest), chance.randint(0, 2)
        eggs = [float(chance.randint(0, 15) * (day >= wait)) for day in range(adult)]
        individuals.append((sex, days, float(adult), eggs * (sex == "F")))
    if chance.random() < 0.4:
        individuals.sort(key=lambda one: sum(one[1]) + one[2])
    return cohort_of(individuals, stages, name)


@dataclass
class Book:
    """A workbook that habits change. `causes` are words of which a question must hold one."""

    cohort: object
    lives: list
    eggs: list
    more: dict = field(default_factory=dict)
    causes: list = field(default_factory=list)
    titles: list = field(default_factory=list)

    @classmethod
    def of(cls, cohort):
        rows = [row + [None] * (len(cohort.stages) + 3 - len(row)) for row in lab.durations(cohort)]
        return cls(cohort, rows, lab.wide(cohort, "eggs") if cohort.eggs else [])

    def insert(self, position, header, value):
        self.causes.append(header)
        self.lives[0].insert(position, header)
        for row in self.lives[1:]:
            row.insert(
                position,
                value(
                    self.cohort.individuals[
                        row[self.lives[0].index("ID") - (self.lives[0].index("ID") > position)] - 1
                    ]
                ),
            )

    def at(self, header):
        return self.lives[0].index(header)

    def restate(self, headers, values):
        """Put other cells in place of the stages' and the adult's."""
        first = self.at(self.cohort.stages[0])
        end = first + len(self.cohort.stages) + 1
        self.lives[0][first:end] = headers
        for row, one in zip(self.lives[1:], self.cohort.individuals, strict=True):
            row[first:end] = values(one)

    def sheets(self):
        return (
            {"Individuals": [*self.titles, *self.lives]}
            | ({"Eggs": self.eggs} if self.eggs else {})
            | self.more
        )


def _ages(one):
    days = (*one.durations, one.adult)
    return [age if spent else None for age, spent in zip(accumulate(days), days, strict=True)]


def as_durations(book, chance):
    pass


def as_dates(book, chance):
    written = chance.choice(
        [lambda date: date, lambda date: f"{date:%Y-%m-%d}", lambda date: f"{date:%d %b %Y}"]
    )
    form = chance.choice(["{}", "{} date", "date_{}", "Date of {}"])
    dates = {row[0]: row[2:] for row in lab.dates(book.cohort, written)}
    book.restate([form.format(name) for name in dates["ID"]], lambda one: dates[int(one.id)])


def as_ages_at_ends(book, chance):
    book.causes.append("rise")
    laying = [one for one in book.cohort.individuals if any(one.eggs)]
    # With few adults and no eggs, nothing in the numbers can show it.
    book.titles = [["Age at the end of each stage"]] * (len(laying) < 3)
    book.restate([*book.cohort.stages, "Adult"], _ages)


def as_a_whole_life_span(book, chance):
    book.causes.append(
        header := chance.choice(["Age at death", "Total lifespan", "Longevity", "Life span (d)"])
    )
    book.restate(
        [*book.cohort.stages, header],
        lambda one: [*(days or None for days in one.durations), sum(one.durations) + one.adult],
    )


def as_hours(book, chance):
    book.causes.append("hours")
    book.titles = [["Development in hours"], []]
    book.restate(
        [*book.cohort.stages, "Adult"],
        lambda one: [24 * days or None for days in (*one.durations, one.adult)],
    )


def as_a_death_date_for_each_stage(book, chance):
    names = (*book.cohort.stages, "Adult")

    def cells(one):
        days = (*one.durations, one.adult)
        moments = [lab.birthday(one) + timedelta(age) for age in accumulate(days, initial=0)]
        last = max(position for position, spent in enumerate(days) if spent)
        return [
            cell
            for position in range(len(days))
            for cell in (
                moments[position] if position <= last else None,
                moments[-1] if position == last else None,
            )
        ]

    book.restate([header for name in names for header in (f"{name} date", f"{name} died on")], cells)


LAYOUTS = (
    as_durations,
    as_durations,
    as_durations,
    as_dates,
    as_ages_at_ends,
    as_a_whole_life_span,
    as_hours,
    as_a_death_date_for_each_stage,
)


def with_a_measurement(book, chance):
    header = chance.choice(["Pupal wt", "PW", "Head capsule (mm)", "Score", "HCW", "Tibia"])
    low, fractions = chance.choice([2, 20, 200]), chance.random() < 0.5
    book.insert(
        chance.randint(2, len(book.lives[0])),
        header,
        lambda one: round(chance.uniform(low, 1.5 * low), 2 * fractions) if one.adult else None,
    )


def with_a_mark(book, chance):
    yes, no = chance.choice([(1, 0), ("Y", "N"), ("yes", "no"), (True, False)])
    book.insert(
        chance.randint(2, len(book.lives[0])),
        chance.choice(["Emerged", "Survived", "OK"]),
        lambda one: yes if one.adult else no,
    )


def with_a_total(book, chance):
    book.insert(
        len(book.lives[0]),
        chance.choice(["Total", "Preadult", "Sum"]),
        lambda one: sum(one.durations) if one.adult else None,
    )


def with_replicates(book, chance):
    book.insert(
        chance.randint(0, 2), chance.choice(["Rep", "Block", "Cage"]), lambda one: int(one.id) % 3 + 1
    )


def with_idle_remarks(book, chance):
    remarks = [None, None, "left antenna missing", "old skin removed", "lost a leg", "fed late"]
    book.insert(len(book.lives[0]), "Notes", lambda one: chance.choice(remarks))


def with_other_sex_codes(book, chance):
    female, male, unsexed = chance.choice(
        [("♀", "♂", None), ("female", "male", "-"), (1, 2, None), (0, 1, None), ("f", "m", "?")]
    )
    book.causes.append("Sex")
    for row in book.lives[1:]:
        row[book.at("Sex")] = {"F": female, "M": male, "N": unsexed}[row[book.at("Sex")]]


def with_a_filler(book, chance):
    filler = chance.choice(["NA", "-", ".", "n/a"])
    book.lives[1:] = [[filler if cell is None else cell for cell in row] for row in book.lives[1:]]


def with_shuffled_rows(book, chance):
    book.lives[1:] = chance.sample(book.lives[1:], len(book.lives) - 1)


def with_eggs_as_a_log(book, chance):
    if book.eggs and len(log := lab.long(book.cohort, "eggs")) > 1:
        book.eggs = [chance.choice([["ID", "Day", "Eggs"], ["FemaleID", "AdultDay", "nEggs"]]), *log[1:]]


def with_an_unrelated_sheet(book, chance):
    book.causes.append("Nothing says")
    header = chance.choice([["ID", 1, 2, 3], ["ID", "Length", "Width", "Mass"], ["Date", "Min", "Max", "RH"]])
    book.more[chance.choice(["Wings", "Chamber", "Sheet3"])] = [
        header,
        *([n + 1, *(round(chance.uniform(1, 30), 2) for _ in range(3))] for n in range(8)),
    ]


def with_the_header_again(book, chance):
    book.causes.append("like tables")
    book.lives.insert(chance.randint(2, len(book.lives) - 1), list(book.lives[0]))


HABITS = (
    with_a_measurement,
    with_a_mark,
    with_a_total,
    with_replicates,
    with_idle_remarks,
    with_other_sex_codes,
    with_eggs_as_a_log,
    with_an_unrelated_sheet,
    with_a_filler,
    with_shuffled_rows,
    with_the_header_again,
)


def drawn_book(chance):
    cohort = drawn_cohort(chance)
    book = Book.of(cohort if any(any(one.eggs) for one in cohort.individuals) else replace(cohort, eggs=None))
    habits = chance.sample(HABITS, chance.randint(1, 4))
    for habit in (chance.choice(LAYOUTS), *(habit for habit in HABITS if habit in habits)):
        habit(book, chance)
    return book
