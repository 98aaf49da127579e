"""The headings of the grids' own columns, which stay in English in files, as the window shows them."""

from instar.messages import kind_of
from instar_app.language import tr

_HEADINGS = (
    *(tr("Sex"), tr("Adult"), tr("Mate"), tr("Lost"), tr("Counted as"), tr("Cage"), tr("Life span")),
    *(tr("Eggs"), tr("Hatched"), tr("Prey"), tr("Treatment"), tr("Dose"), tr("Dead")),
)


def column_heading(name: str) -> str:
    return next((heading for heading in _HEADINGS if kind_of(heading) == name), name)
