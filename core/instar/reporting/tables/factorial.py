"""One parameter by two factors, with small letters along the rows and capitals down the columns."""

from instar.analysis.comparing.factors import Factors
from instar.analysis.life_table.parameters import Parameter
from instar.analysis.life_table.results import Estimate
from instar.analysis.study_analysis import Analysis
from instar.problems import listed, refusal
from instar.reporting import wording
from instar.reporting.tables.description import ReportTable, Row
from instar.reporting.tables.footnotes import cautions_of, footnote
from instar.reporting.tables.parameters import DATA_HEADER, data_of, qualifier
from instar.reporting.text import joined
from instar.writing.cells import Datum


def require_factor(factors: Factors, factor: str) -> None:
    if factor not in factors.varied:
        remedy = f"Use {listed(factors.varied)}." if factors.varied else "Assign factors to the treatments."
        raise refusal(f"The treatments do not differ in {factor or 'any factor'}.", remedy)
    if twins := factors.twins(factor):
        raise refusal(f"{listed(twins)} have the same levels.", "Add a factor that tells them apart.")


def level_name(factors: Factors, factor: str, level: str) -> str:
    """A bare temperature gets its unit."""
    axis = factors.axis(factor)
    return f"{level} °C" if factor == factors.temperature and axis and level[-1].isdecimal() else level


def rest_name(factors: Factors, factor: str, treatment: str) -> str:
    others = ((one, factors.level(treatment, one)) for one in factors.names if one != factor)
    return " / ".join(level_name(factors, one, level) for one, level in others if level)


def without_level(analysis: Analysis, factor: str) -> str:
    names = [one.name for one in analysis.treatments if not analysis.factors.level(one.name, factor)]
    return f"Left out, for want of a level of {factor}: {listed(names, 30)}." * bool(names)


def two_way_table(
    analysis: Analysis, parameter: Parameter, across: str = "", decimals: int | None = None
) -> ReportTable:
    factors, settings, key = analysis.factors, analysis.settings, parameter.key
    require_factor(factors, across := across or factors.across)
    if len(factors.varied) < 2:
        raise refusal("A two-way table needs two factors.", "Assign a second one to the treatments.")
    columns, lines = factors.by_level(across), factors.by_rest(across)
    along, down = (analysis.compare_within(key, sets.values()) for sets in (lines, columns))
    estimates = {
        name: analysis[name].parameters.get(key, Estimate(None)) for own in lines.values() for name in own
    }
    places = wording.decimals_for(parameter, list(estimates.values())) if decimals is None else decimals
    others = " / ".join(name for name in factors.names if name != across)
    data: list[tuple[Datum, ...]] = [("Key", others, across, *DATA_HEADER, "Capitals", "Caution")]
    rows = []
    for rest, names in lines.items():
        cells = dict.fromkeys(columns, "")
        for name in names:
            one, level = estimates[name], factors.level(name, across)
            small, capitals = along.letters.get(name, ""), down.letters.get(name, "").swapcase()
            cells[level] = wording.mean_and_error(one, places, small + capitals)
            data.append((key, rest, level, *data_of(one, small), capitals, one.caution))
        rows.append(Row((rest_name(factors, across, names[0]), *cells.values())))
    where = "in a row that share a small letter, or in a column that share a capital,"
    note = footnote(settings, list(estimates.values()), [along, down], where, shared="")
    return ReportTable(
        "two-way",
        joined(
            wording.label_of(parameter, settings, True),
            f", by {others} and {across}",
            qualifier(settings),
            ".",
        ),
        (others, *(level_name(factors, across, level) for level in columns)),
        tuple(rows),
        tuple(data),
        footnote=f"{note} {without_level(analysis, across)}".strip(),
        cautions=cautions_of(estimates.values(), [along, down]),
        splits=True,
    )
