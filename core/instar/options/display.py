"""What figures and tables show."""

from typing import NamedTuple

_ACROSS = 4  # treatments that fit across a page


class DisplayOptions(NamedTuple):
    """Choices of what figures and tables show, kept with a project."""

    grouped: bool = False
    sd: bool = False
    log: bool = True
    down: bool | None = None  # treatments as the rows of tables; None where there are many

    def treatments_down(self, treatments: int) -> bool:
        return treatments > _ACROSS if self.down is None else self.down
