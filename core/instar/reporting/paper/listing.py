"""What the window's list calls each table and figure of the paper."""

from instar.analysis.study_analysis import Analysis
from instar.messages import in_turn, say
from instar.options.paper import PaperItem
from instar.problems import listed
from instar.reporting.compare_views import VIEWS
from instar.reporting.paper.figures import curves_on_offer
from instar.reporting.paper.tables import known_parameters
from instar.reporting.side_by_side import TITLES
from instar.reporting.text import plain, typed
from instar.reporting.wording import SECTIONS, in_a_list

_EXPORTED = {
    "bioassay": say("Bioassay"),
    "bioassay ratios": say("Ratios of lethal concentrations"),
    "rearing": say("Mass rearing"),
    "predator and pest": say("Predator against pest"),
}


def name_in_the_list(item: PaperItem, analysis: Analysis) -> str:
    if item.title:
        return plain(typed(item.title))
    if item.source == "rows":
        known = known_parameters(analysis)
        sections = dict.fromkeys(known[key].section for key in item.keys if key in known)
        names = [in_a_list(SECTIONS[section], analysis.settings) for section in sections]
    elif item.source == "curves":
        names = [curves_on_offer(analysis).get(key, key) for key in item.keys]
    elif item.keys[0] in VIEWS and item.source == "view":
        view = VIEWS[item.keys[0]]
        choices = view.choices(analysis, "")[0] if analysis.treatments and view.fits(analysis) else {}
        names = [view.label, choices.get(item.keys[1], "")]
    else:
        kind, _, treatment = item.keys[0].partition(", ")
        names = [_EXPORTED.get(kind, kind), treatment]
    control = item.control and say("Relative to {name}", name=item.control)
    return in_turn(
        (listed(item.treatments, 2), in_turn((*names, control, TITLES.get(item.way, item.way)), ", ")), ": "
    )
