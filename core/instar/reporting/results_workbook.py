"""results.xlsx: every table and curve, with numbers at full precision."""

from collections.abc import Iterator
from contextlib import suppress

from instar.problems import InputError
from instar.reporting.contents import Contents
from instar.reporting.figures.curves import claim_of_curve
from instar.reporting.report.methods import methods, provenance
from instar.reporting.tables import listings
from instar.reporting.tables.contrasts import pairs_table
from instar.reporting.tables.description import with_caution
from instar.reporting.tables.parameters import PARAMETER_TABLES, across_treatments, parameters_in
from instar.reporting.text import plain
from instar.study import OF_RESULTS
from instar.writing.cells import Datum
from instar.writing.workbooks import Sheet, workbook_bytes


def results_workbook(contents: Contents) -> bytes:
    return workbook_bytes(_sheets(contents))


def _sheets(contents: Contents) -> Iterator[Sheet]:
    analysis = contents.analysis
    everything = parameters_in(analysis)
    if everything:
        yield Sheet("Parameters", across_treatments(analysis, "all", "", everything).data, 1)
    by_kind: dict[str, list[tuple[Datum, ...]]] = {}
    for item in contents.tables():
        if ", " in item.name:  # one of a treatment's own tables
            header, *rows = item.content.data
            by_kind.setdefault(item.kind, [("Treatment", *header)]).extend(
                (item.name.partition(", ")[2], *row) for row in rows
            )
        elif item.kind not in (*PARAMETER_TABLES, "pairs"):
            by_kind.setdefault(item.kind, [item.content.data[0]]).extend(item.content.data[1:])
    with suppress(InputError):  # a single treatment, or no standard errors
        yield Sheet("Comparisons", pairs_table(analysis, everything).data, 1)
    yield from (Sheet(kind.capitalize(), rows, 2) for kind, rows in by_kind.items())
    yield from (
        Sheet(
            f"Curves {result.name}",
            with_caution(listings.curve_rows(result), claim_of_curve("e_xj", result).grounds),
            1,
        )
        for result in analysis.treatments
        if result.curves
    )
    for number, projection in enumerate(contents.projections, 1):
        yield Sheet(
            f"Projection {number} {projection.treatment}",
            with_caution(listings.projection_rows(projection, analysis.settings.unit), projection.caution),
            1,
        )
    if everything:
        yield Sheet("Checks", listings.checks_table(analysis).data)
    problems = [
        (problem.kind.lower(), problem.treatment, problem.sheet, problem.cell, problem.message)
        for problem in analysis.problems
    ]
    yield Sheet("Problems", [("Level", "Treatment", "Sheet", "Cell", "Message"), *problems], widest=90)
    about = [
        *map(plain, methods(contents)),
        *(
            f"Projection {number}. {listings.scenario_text(projection)}"
            for number, projection in enumerate(contents.projections, 1)
        ),
        *provenance(analysis),
    ]
    yield Sheet("About", [(OF_RESULTS,), *((line,) for line in about)], widest=120)
