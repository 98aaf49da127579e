"""What a project exports, the same from the window and from the command line."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from instar.analysis.study_analysis import Analysis
from instar.analysis.uncertainty.resampling import Progress
from instar.messages import say
from instar.problems import InputError, Problem
from instar.projection.forecast import project_scenario, with_band
from instar.projection.inputs import can_project
from instar.projection.rearing import rear
from instar.projection.scenario import Scenario
from instar.reporting.contents import Contents
from instar.reporting.figures.looks import StageLooks
from instar.reporting.side_by_side import both_ways
from instar.storage.project import Project


def contents_of(
    project: Project, analysis: Analysis, scenarios: Sequence[Scenario] = (), progress: Progress | None = None
) -> Contents:
    """Each scenario is projected for each treatment; one that does not fit a treatment leaves a warning."""
    projections, unfit = [], []
    # Where designs are mixed, those that give no projection are passed over.
    able = [result for result in analysis.treatments if can_project(result)] or analysis.treatments
    for scenario in scenarios:
        for result in able:
            try:
                projection = project_scenario(result, scenario)
                projections.append(
                    with_band(result, projection, progress=progress) if project.band else projection
                )
            except InputError as error:
                cause = say(
                    "{name} is not projected. {message}",
                    name=scenario.name,
                    message=error.problems[0].message,
                )
                unfit.append(Problem("warning", cause, treatment=result.name))
    rearings = []
    for result in able if project.harvest else ():
        try:
            assert project.harvest is not None
            rearings.append(rear(result, project.harvest, progress=progress))
        except InputError as error:
            cause = say("Mass rearing is left out. {message}", message=error.problems[0].message)
            unfit.append(Problem("warning", cause, treatment=result.name))
    if unfit:
        analysis = replace(analysis, left_out=(*analysis.left_out, *unfit))
    for side in project.export.sides:
        with suppress(InputError):  # done now for the sake of `progress`; the analysis keeps the results
            both_ways(analysis, side, analysis[0].name, progress)
    return Contents(
        analysis,
        tuple(projections),
        project.export.sides,
        project.styles,
        project.decimals,
        project.shows,
        StageLooks(project.data.treatments),
        tuple(rearings),
    )
