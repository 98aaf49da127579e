"""The names of the sheets, columns and codes in a daily log's workbook, for its writer and its reader."""

from instar.records.model import Treatment

STAGES_SHEET, CAGES_SHEET, NOTES_SHEET = "Log", "Log cages", "Log notes"
SETTINGS_SHEET, CORRECTIONS_SHEET, HOW_TO_SHEET = "Log settings", "Log corrections", "Log how to"
SETTINGS_HEADER = (
    *("Treatment", "Design", "Checks a day", "Events in gaps", "All female"),
    *("Prey is of the day before", "Survivors", "First name"),
)
STAGE_COLUMN, SERIES_COLUMN = "Stage ", "Counted "  # each is followed by a number
OF_AN_INSECT = ("Cage", "Counted as", "Excluded")
CAGES_HEADER = ("Treatment", "Cage", "Check", "Excluded")
NOTES_HEADER = ("Treatment", "ID", "Check", "Mate", "Remark")
CORRECTIONS_HEADER = ("Treatment", "ID", "Check", "Before", "After", "Corrected on")
SAME, NOT_COUNTED, THEN, YES = ".", "-", " > ", "yes"
DESIGNS: dict[str, dict[str, object]] = {
    "individuals": {},
    "immatures": {"has_adults": False},
    "adults": {"design": "adults"},
    "ages": {"design": "ages"},
    "groups": {"design": "groups"},
    "groups with deaths": {"design": "groups", "counted_deaths": True},
}


def design_of(treatment: Treatment) -> str:
    def fits(name: str) -> bool:
        return all(getattr(treatment, field) == value for field, value in DESIGNS[name].items())

    return next(filter(fits, reversed(DESIGNS)))
