"""A shape is one way to lay out a table: its slots, its reader, and the function that proposes it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from instar.importing.description.slots import BEFORE_ADULTS, FATES, RowIs, Slot
from instar.importing.description.tables import SheetTable
from instar.importing.proposing.proposal import Proposal
from instar.importing.reading.cells import TableCells
from instar.importing.reading.entries import Entry

OF_ANY_COHORT = (Slot.TREATMENT, Slot.FACTOR, Slot.CAGE, Slot.BIRTH, *BEFORE_ADULTS)
OF_ANY_INDIVIDUAL = (
    *OF_ANY_COHORT,
    Slot.ID,
    Slot.SEX,
    Slot.MATE,
    Slot.PAIR,
    *FATES,
    Slot.ENDING,
    Slot.STUDY_END,
    Slot.MEASURE,
)


@dataclass(frozen=True)
class Shape:
    row_is: RowIs
    label: str  # completes 'Each row is …'
    shown: tuple[Slot, ...]  # the slots that the form always shows
    further: tuple[Slot, ...]  # those that it offers besides
    needs: tuple[tuple[Slot, ...], ...]  # at least one slot of each group must be filled
    read: Callable[[TableCells], Iterable[Entry]]
    propose: Callable[[Proposal], bool]  # gives slots to the columns, and tells whether the shape fits

    @property
    def slots(self) -> tuple[Slot, ...]:
        return tuple(dict.fromkeys((*self.shown, *self.further)))

    def lacking(self, table: SheetTable) -> tuple[Slot, ...]:
        """Return the first group of needed slots of which none is filled, or nothing."""
        return next((slots for slots in self.needs if not table.having(*slots)), ())
