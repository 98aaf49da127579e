"""One colour and marker for each stage, everywhere. The colours are Okabe and Ito's, and then Paul Tol's."""

from collections.abc import Iterable

from instar.cohort import ADULT, FEMALE, MALE, Cohort
from instar.records.model import Treatment
from instar.reporting.figures.description import INK, Look

MARKERS = ("circle", "square", "up", "down", "diamond", "pentagon", "plus", "cross", "star")
DASHES = ("solid", "dash", "dot", "dashdot")
ORANGE, SKY, GREEN, PINK, RED, BLUE = "#E69F00", "#56B4E9", "#009E73", "#CC79A7", "#D55E00", "#0072B2"
_YOUNG = (ORANGE, SKY, GREEN, PINK, "#999933", "#7F5FBF", "#888888", "#44AA99", "#AA4499")
_OF_TREATMENTS = (
    BLUE,
    RED,
    GREEN,
    PINK,
    ORANGE,
    SKY,
    *_YOUNG[4:],
    INK,
    "#882255",
    "#117733",
    "#8C510A",
    "#332288",
)
_ADULTS = {FEMALE: Look(RED, "circle"), MALE: Look(BLUE, "square"), ADULT: Look(INK, "diamond")}


class StageLooks:
    def __init__(self, treatments: Iterable[Cohort | Treatment]) -> None:
        self._order = list(dict.fromkeys(stage for treatment in treatments for stage in treatment.stages))

    def __call__(self, stage: str) -> Look:
        if stage in _ADULTS:
            return _ADULTS[stage]
        index = self._order.index(stage)
        lap, place = divmod(index, len(_YOUNG))
        return Look(_YOUNG[place], MARKERS[(place + lap) % len(MARKERS)], hollow=True)


def nth_look(index: int) -> Look:
    """Return the colour and marker of a treatment or scenario, by its place in the list."""
    lap, place = divmod(index, len(_OF_TREATMENTS))
    return Look(
        _OF_TREATMENTS[place], MARKERS[index % len(MARKERS)], DASHES[lap % len(DASHES)], index % 2 == 1
    )
