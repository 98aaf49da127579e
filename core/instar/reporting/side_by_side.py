"""One treatment analysed in two ways, to be shown side by side."""

from dataclasses import replace

from instar.analysis.life_table.results import Result
from instar.analysis.study_analysis import Analysis
from instar.analysis.uncertainty.resampling import Progress
from instar.messages import Message, say
from instar.options.export import SIDES
from instar.problems import refusal

TITLES = {
    "eggs": say("All and hatched eggs"),
    "model": say("Two-sex and female tables"),
    "method": say("Jackknife and bootstrap"),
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
                cause = reason.cause.values["cause"] if isinstance(reason.cause, Message) else reason.cause
                raise refusal(str(cause), reason.remedy, treatment=treatment)
        found[label] = variant[treatment]
    return found
