"""The tables and figures that papers of each design usually have."""

import re
from collections.abc import Iterable
from dataclasses import replace

from instar.analysis.study_analysis import Analysis
from instar.options.paper import PaperItem
from instar.reporting.compare_views import VIEWS
from instar.reporting.paper.figures import curves_on_offer
from instar.reporting.paper.tables import rows_on_offer
from instar.reporting.tables.parameters import headline

_GENERATION = re.compile(r"[FGP]\d+|parents?|offspring", re.IGNORECASE)
_USUAL_CURVES = ("s_xj", "l_x_m_x", "e_xj", "v_xj", "k_x")


def generation_factor(analysis: Analysis) -> str:
    factors = analysis.factors
    named = (name for name in factors.varied if all(map(_GENERATION.fullmatch, factors.by_level(name))))
    return next(named, "") if factors.are_crossed else ""


def _kept_apart(analysis: Analysis) -> str:
    """Name the factor whose levels are not compared with each other, if there is one."""
    return (analysis.by if analysis.factors.are_crossed else "") or generation_factor(analysis)


def _rows(analysis: Analysis, sections: Iterable[str]) -> tuple[str, ...]:
    offered = rows_on_offer(analysis)
    keys = {parameter.key for parameter in offered}
    return tuple(
        parameter.key
        for section in sections
        for parameter in offered
        if parameter.section == section
        and any(result.value(parameter.key) is not None for result in analysis.treatments)
        and (
            headline(parameter, analysis) or (parameter.key == "longevity" and "female_longevity" not in keys)
        )
        and (parameter.kind != "survival" or "survival" in analysis.settings.add_rows)
    )


def usual_tables(analysis: Analysis) -> list[PaperItem]:
    """Parents stand beside their offspring, each with letters of their own."""
    if not analysis.treatments:
        return []
    by = _kept_apart(analysis)
    tables = (
        ("development", "survival", "mortality", "measurements", "longevity", "reproduction"),
        ("population",),
        ("prey", "consumption"),
    )
    return [PaperItem(source="rows", keys=keys, by=by) for own in tables if (keys := _rows(analysis, own))]


def suggested(analysis: Analysis) -> tuple[PaperItem, ...]:
    items = []
    if analysis.study.bioassays:
        table = PaperItem(source="exported", keys=("bioassay",))
        items += [table, replace(table, is_figure=True, in_supplement=bool(analysis.treatments))]
        if len(analysis.study.bioassays) > 1:
            items.append(PaperItem(source="exported", keys=("bioassay ratios",), in_supplement=True))
    if not analysis.treatments:
        return tuple(items)
    items += usual_tables(analysis)
    by = _kept_apart(analysis)
    offered = curves_on_offer(analysis)
    curves = [key for key in (*_USUAL_CURVES, "total") if key in offered][:5]
    items += [PaperItem(source="curves", keys=(key,), is_figure=True) for key in curves]
    if len(analysis.treatments) > 1 and analysis.has_errors and _rows(analysis, ["population"]):
        items.append(
            PaperItem(source="view", keys=("pairs", "population", "", ""), by=by, in_supplement=True)
        )
    if len(analysis.treatments) > 1 and VIEWS["survival"].fits(analysis):
        items.append(PaperItem(source="view", keys=("survival", "table", "", ""), by=by, in_supplement=True))
    return tuple(sorted(items, key=lambda item: (item.in_supplement, item.is_figure)))
