"""Today's date, in one place, so that a test can let days pass."""

from datetime import date

from instar.records.checks import time_of


def date_today() -> date:
    return date.today()


def today() -> int:
    """Return the time of today's first check."""
    return time_of(date_today())
