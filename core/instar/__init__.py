"""The age-stage, two-sex life table of Hsin Chi and colleagues.

The names here are the public interface. Everything in the subpackages may change.
"""

from instar.analysis.life_table.results import Estimate, Result
from instar.analysis.published_values import check_published
from instar.analysis.study_analysis import Analysis
from instar.api import analyze, export, figure, project, read, rear, sample_size, table
from instar.cohort import StageGroup
from instar.problems import InputError, Problem
from instar.projection.forecast import Projection
from instar.projection.planner import plan_releases
from instar.projection.predation import PestProjection, project_pest
from instar.projection.rearing import Rearing
from instar.projection.scenario import Attack, Control, Release, Scenario
from instar.settings import Settings
from instar.study import Study
from instar.version import __version__

__all__ = [
    "Analysis",
    "Attack",
    "Control",
    "Estimate",
    "InputError",
    "PestProjection",
    "Problem",
    "Projection",
    "Rearing",
    "Release",
    "Result",
    "Scenario",
    "Settings",
    "StageGroup",
    "Study",
    "__version__",
    "analyze",
    "check_published",
    "export",
    "figure",
    "plan_releases",
    "project",
    "project_pest",
    "read",
    "rear",
    "sample_size",
    "table",
]
