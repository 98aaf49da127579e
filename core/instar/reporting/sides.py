"""One treatment analysed in two ways, to be shown side by side."""

from dataclasses import replace
from typing import Any

from instar.analysis.resampling import Progress
from instar.analysis.results import Result
from instar.analysis.whole import Analysis
from instar.problems import refusal

SIDES: dict[str, dict[str, dict[str, Any]]] = {
    "eggs": {"All eggs": {"eggs": "all"}, "Hatched eggs": {"eggs": "hatched"}},
    "model": {"Two-sex": {"model": "two-sex"}, "Female": {"model": "female"}},
    "method": {"Jackknife": {"method": "jackknife"}, "Bootstrap": {"method": "bootstrap"}},
}
TITLES = {
    "eggs": "All and hatched eggs",
    "model": "Two-sex and female tables",
    "method": "Jackknife and bootstrap",
}


def both_ways(
    analysis: Analysis, side: str, treatment: str, progress: Progress | None = None
) -> dict[str, Result]:
    found = {}
    for label, change in SIDES[side].items():
        variant = analysis.variant(replace(analysis.settings, **change), progress)
        for reason in variant.left_out:
            if reason.treatment == treatment and treatment not in [
                result.name for result in variant.treatments
            ]:
                raise refusal(reason.cause.removeprefix("Left out. "), reason.remedy, treatment=treatment)
        found[label] = variant[treatment]
    return found
