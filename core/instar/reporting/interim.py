"""Mark the results of a rearing that is still running."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from instar.cohort import Cohort
from instar.records.log.status import interim_note
from instar.reporting.figures.description import Figure
from instar.reporting.tables.description import ReportTable
from instar.reporting.text import in_a_row

Content = TypeVar("Content")


def interim_note_of(cohorts: Iterable[Cohort]) -> str:
    running = [cohort.log for cohort in cohorts if cohort.log and cohort.is_interim]
    if not running:
        return ""
    return interim_note(sum(log.still_alive for log in running), max(log.last_check for log in running))


def with_note(content: Content, note: str) -> Content:
    """Put a note under a table, or at the end of a figure's caption."""
    if note and isinstance(content, ReportTable):
        return replace(content, footnote=in_a_row((note, content.footnote)))
    if note and isinstance(content, Figure):
        return replace(content, caption=in_a_row((content.caption, note)))
    return content
