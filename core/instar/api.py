"""The functions that scripts call. What only figures and exports need is loaded when they are asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from instar.analysis.life_table.results import Result
from instar.analysis.study.sample_size import planning_variance, size_for
from instar.analysis.study_analysis import Analysis, analyze_study, require_known
from instar.options.display import DisplayOptions
from instar.options.export import ExportOptions
from instar.options.figure_style import Style, Styles
from instar.process_settings import fewer_sweeps
from instar.projection import rearing
from instar.projection.forecast import Projection, project_scenario, with_band
from instar.projection.predation import PestProjection
from instar.projection.rearing import Rearing
from instar.projection.scenario import Scenario
from instar.reporting.tables.parameters import PARAMETER_TABLES, parameter_table
from instar.settings import Settings, with_word_for
from instar.storage.opening import open_files, ticked_study, with_factors
from instar.study import Study
from instar.writing.cells import Datum

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def read(
    *paths: str | Path,
    strict: bool = False,
    factor: Mapping[str, Sequence[str]] | None = None,
    **answers: Any,
) -> Study:
    """Read spreadsheets, or one project. Raises InputError with every problem if they cannot be analysed.

    `answers` are the command line's flags: column, code, answer and cell (each a dict or a list of
    'KEY=VALUE'), decimal, date_order, encoding, blanks, lost, pair_rows, cages, rising, last_counts,
    faulty, reading and save_reading.
    A question without an answer gets the likeliest and a warning; if `strict`, it is an error.
    `factor` gives each factor's level in every treatment, in their order.
    """
    with fewer_sweeps():
        opened = open_files([Path(path) for path in paths], **answers)
        return ticked_study(with_factors(opened, factor or {}), strict)


def analyze(source: Study | str | Path, **settings: Any) -> Analysis:
    """Analyse a study or a file. `settings` are the fields of Settings; a project's own fill in the rest."""
    if isinstance(source, Study):
        study, usual = source, with_word_for(Settings(), (cohort.kinds for cohort in source.cohorts))
    else:
        with fewer_sweeps():
            opened = open_files([Path(source)])
            study, usual = ticked_study(opened), opened.settings
    given: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value for name, value in settings.items()
    }
    require_known(study, Settings(**given))
    return analyze_study(study, replace(usual, **given)).for_scripts()


def project(result: Result, scenario: Scenario, *, band: bool = False) -> Projection:
    """Project one treatment. `band` adds percentile intervals from resampled cohorts."""
    projection = project_scenario(result, scenario)
    return with_band(result, projection) if band else projection


def rear(
    result: Result,
    stage: str,
    number: float,
    *,
    discard_age: float | None = None,
    costs: Mapping[str, float] | None = None,
) -> Rearing:
    """The colony that yields `number` a day on entry to `stage`. `costs` are of keeping one for a day."""
    return rearing.rear(result, rearing.Harvest(stage, number, discard_age, tuple((costs or {}).items())))


def sample_size(pilot: Result, parameter: str, difference: float, *, power: float = 0.8) -> int:
    """Return the newborns that each of two treatments needs, to show this difference in 'r' or 'R0'."""
    return size_for(planning_variance(pilot, parameter), difference, power, pilot.settings.confidence)


def table(
    analysis: Analysis,
    name: str,
    *,
    printed: bool = False,
    treatments_down: bool = False,
    across: str = "",
    rearings: Sequence[Rearing] = (),
) -> list[list[Datum]]:
    """A table as rows, the first being its header: numbers at full precision, or text as `printed`."""
    analysis = analysis.for_scripts(not printed)
    # A script gets its table even if the design gives nothing for it.
    found = parameter_table(analysis, name, None, True, treatments_down) if name in PARAMETER_TABLES else None
    if found is None:
        from instar.reporting.by_name import table_named

        found = table_named(analysis, name, across, rearings)
    return [list(row) for row in (found.printed() if printed else found.data)]


def figure(
    analysis: Analysis,
    name: str,
    *,
    projections: Sequence[Projection] = (),
    rearings: Sequence[Rearing] = (),
    across: str = "",
    grouped: bool = False,
    sd: bool = False,
    log: bool = True,
    **style: Any,
) -> "Figure":
    """A figure as a matplotlib figure. `style` are the fields of a figure's style, such as width_mm."""
    from instar.reporting.by_name import figure_named
    from instar.reporting.printing.output import to_matplotlib

    shows = DisplayOptions(grouped, sd, log)
    found = figure_named(analysis.for_scripts(False), name, across, shows, projections, rearings)
    return to_matplotlib(found, Style(**style))


def export(
    analysis: Analysis,
    folder: str | Path,
    *,
    projections: Sequence[Projection] = (),
    rearings: Sequence[Rearing] = (),
    pest_projection: PestProjection | None = None,
    figure_formats: Sequence[str] = ("pdf",),
    **style: Any,
) -> list[str]:
    """Write results.xlsx, report.docx and figures/ into a folder. Gives a note on each file set aside."""
    from instar.reporting.contents import Contents
    from instar.reporting.export import export_all

    analysis = analysis.for_scripts(False)
    return export_all(
        Contents(
            analysis,
            tuple(projections),
            styles=Styles(Style(**style)),
            rearings=tuple(rearings),
            pest_projection=pest_projection,
        ),
        Path(folder),
        ExportOptions(figure_formats=tuple(figure_formats)),
    )
