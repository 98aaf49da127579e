"""Helpers that make a paper, or one of its tables and figures."""

from dataclasses import replace
from functools import cache

from instar.analysis.study_analysis import analyze_study
from instar.options.figure_style import Style, Styles
from instar.options.paper import Paper, PaperItem, StudyWords
from instar.reporting.paper.making import make
from instar.reporting.project_contents import contents_of
from instar.storage.opening import open_files, ticked_study
from instar.storage.project import Project
from instar_resources import FOLDER


def unwatched(_share):
    pass


@cache
def example(stem):
    return open_files([FOLDER / "examples" / f"{stem} (simulated).xlsx"])


def prepared(project, *items, words=None, **settings):
    """Return the project, with few resamples and coarse figures, and its contents."""
    project = replace(
        project,
        settings=replace(project.settings, **{"resamples": 200} | settings),
        styles=Styles(Style(dpi=50)),
        paper=Paper(items=items or None, words=words or StudyWords(), figure_format="png"),
    )
    return project, contents_of(project, analyze_study(ticked_study(project), project.settings))


def table_of(*keys, **more):
    return PaperItem(source="rows", keys=keys, **more)


def curves_of(*keys, **more):
    return PaperItem(source="curves", keys=keys, is_figure=True, **more)


def made_of(analysis, item, decimals=None, **words):
    project = Project(paper=Paper(words=StudyWords(**words)), decimals=decimals)
    return make(item, project, contents_of(project, analysis), unwatched)


def is_rounded(text, value):
    """Tell whether the text is the value, to as many decimals as the text has."""
    places = len(text.partition(".")[2])
    return abs(float(text.replace("−", "-")) - value) <= 0.5 * 10**-places + 1e-12
