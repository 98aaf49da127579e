"""What goes into the paper, and the study's own words."""

from dataclasses import dataclass, field, replace
from typing import Literal

from instar.options.export import SIDES
from instar.options.figure_style import PanelLetters

WAYS = {name: change for side in SIDES.values() for name, change in side.items()}
ALL_SCENARIOS = " "  # in place of a name, which is never blank


@dataclass(frozen=True, kw_only=True)
class StudyWords:
    """The words for offspring and for consumption are among the settings, for every table needs them."""

    species: str = ""
    food: str = ""  # the plant, diet, prey or host
    conditions: str = ""  # such as '25 ± 1 °C, 65% RH and 16:8 h (L:D)'
    # Names with italics or subscripts, in the markup of `instar.reporting.text`. None proposes them.
    typeset: tuple[str, ...] | None = None
    panel_letters: PanelLetters = "(a)"


@dataclass(frozen=True, kw_only=True)
class PaperItem:
    """One table or figure. It says what to show, and is made anew from the data as they then are."""

    # 'rows' is a composed table, and 'curves' a composed figure. 'view' is a view of the Analyses tab.
    # 'exported' is any table or figure of the full export.
    source: Literal["rows", "curves", "view", "exported"]
    keys: tuple[str, ...]  # of the parameters; of the curves; of the view and its choices; or the export's
    is_figure: bool = False
    title: str = ""  # the author's, in markup; otherwise Instar gives one
    treatments: tuple[str, ...] = ()  # in their order; with none, all that are ticked
    by: str = ""  # a factor, each level of which has rows and letters of its own
    overlaid: bool = False  # the treatments share a panel
    scenario: str = ""  # of a projection; otherwise the first
    control: str = ""  # of ratios, and of why r differs; otherwise the study's
    # For one that is analysed otherwise than the study: a key of WAYS, or for a table of both ways, of SIDES.
    way: str = ""
    is_ticked: bool = True
    in_supplement: bool = False


@dataclass(frozen=True, kw_only=True)
class Paper:
    words: StudyWords = field(default_factory=StudyWords)
    items: tuple[PaperItem, ...] | None = None  # None follows the design, until the author changes the list
    figure_format: Literal["tiff", "pdf", "eps", "png", "svg"] = "tiff"

    def renamed(self, kind: Literal["treatment", "stage", "scenario"], old: str, new: str) -> "Paper":
        def followed(item: PaperItem) -> PaperItem:
            if kind == "treatment" and item.source == "exported":
                name, comma, treatment = item.keys[0].partition(", ")
                return replace(item, keys=(name + comma + (new if treatment == old else treatment),))
            if kind == "treatment":
                control, *treatments = (
                    new if name == old else name for name in (item.control, *item.treatments)
                )
                return replace(item, control=control, treatments=tuple(treatments))
            if kind == "scenario":
                return replace(item, scenario=new) if item.scenario == old else item
            parts = (key.partition(":") for key in item.keys)
            keys = (row + colon + (new if colon and stage == old else stage) for row, colon, stage in parts)
            return replace(item, keys=tuple(dict.fromkeys(keys) if item.source == "rows" else keys))

        return replace(self, items=self.items and tuple(map(followed, self.items)))
