"""Name the levels of factors, as tables and figures print them."""

from instar.analysis.comparing.factors import Factors
from instar.analysis.study_analysis import Analysis
from instar.problems import listed, refusal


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
