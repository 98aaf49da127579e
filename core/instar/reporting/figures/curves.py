"""The figures of a cohort's curves. Adding one takes a function and an entry in CHARTS."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from instar.analysis.life_table.needed_records import CURVE_NEEDS, to_record
from instar.analysis.life_table.results import Result
from instar.analysis.uncertainty.standing import Claim
from instar.arrays import Floats, ratio
from instar.cohort import FEMALE
from instar.messages import for_catalogue, in_turn, say, say_in_english
from instar.options.display import DisplayOptions
from instar.problems import listed, refusal
from instar.reporting.figures.description import INK, Figure, Look, Panel, Series
from instar.reporting.figures.looks import BLUE, GREEN, ORANGE, PINK, RED, StageLooks, nth_look
from instar.reporting.text import Rich, Text, in_a_row, plain, rich
from instar.reporting.wording import of_the_species, worded

MOST_PANELS = 6  # treatments in one exported figure
AGE = "Age (d)"
_OF_A_FEMALE_TABLE = (
    "Age-specific survival rate (*l*_{*x*}), fecundity (*m*_{*x*}) and net maternity (*l*_{*x*}*m*_{*x*})"
)
_L_X = rich("*l*_{*x*}")


@dataclass(frozen=True)
class FigureOptions:
    """Choices of what to show, as opposed to how it is styled."""

    looks: StageLooks
    grouped: bool = False  # stage groups in place of their stages
    sd: bool = False
    log: bool = False
    species: str = ""  # which a caption names

    def of_the_species(self, subject: Text) -> Rich:
        return of_the_species(subject, self.species)

    @classmethod
    def of(cls, looks: StageLooks, options: DisplayOptions) -> "FigureOptions":
        return cls(looks, options.grouped, options.sd, options.log)


@dataclass(frozen=True)
class Chart:
    tab: str
    label: str
    caption: str
    needs: str  # a curve
    draw: Callable[[Result, FigureOptions], Panel]
    name: str  # for a list of charts


def stage_sets(result: Result, grouped: bool) -> dict[str, list[int]]:
    """List the stages to draw, each with the columns that it adds up."""
    groups = result.model.table.groups if grouped else ()
    sets: dict[str, list[int]] = {}
    for index, stage in enumerate(result.stages):
        sets.setdefault(next((group.name for group in groups if stage in group.stages), stage), []).append(
            index
        )
    return sets


def _by_stage(curve: str, title: str, result: Result, view: FigureOptions) -> Panel:
    shares, values, series = result.curves["s_xj"], result.curves[curve], []
    for name, columns in stage_sets(result, view.grouped).items():
        present = shares[:, columns].sum(axis=1)
        if not present.any():
            continue
        if curve in ("s_xj", "a_xj"):
            # Down to zero at each end, but not along the axis beyond.
            y = np.where(np.convolve(present, [1, 1, 1])[1:-1] > 0, values[:, columns].sum(axis=1), np.nan)
        else:
            y = ratio((values * shares)[:, columns].sum(axis=1), present) / (
                result.step if curve == "c_xj" else 1
            )
        if curve != "c_xj" or np.nansum(y) > 0 or not values.any():
            series.append(Series(name, result.ages, y, view.looks(result.stages[columns[0]])))
    return Panel(tuple(series), worded(title, result.settings), AGE)


def _daily(result: Result, curve: str) -> Floats:
    return result.curves[curve] / result.step


def _survival(result: Result) -> Series:
    return Series(_L_X, result.ages, result.curves["l_x"], Look(INK))


def _fecundity(result: Result, view: FigureOptions) -> Panel:
    if "l_x" not in result.curves:
        eggs = Series("Eggs", result.ages, _daily(result, "l_x_m_x"), Look(GREEN, "square", hollow=True))
        return Panel((eggs,), worded("Fecundity ({eggs}/d per initial individual)", result.settings), AGE)
    series = [_survival(result)]
    if "m_x" in result.curves:
        female = result.stages.index(FEMALE)
        f_xj = np.where(result.curves["s_xj"][:, female] > 0, _daily(result, "f_xj")[:, female], np.nan)
        if result.settings.model == "two-sex":
            series.append(Series(rich("*f*_{*xj*}"), result.ages, f_xj, view.looks(FEMALE), right=True))
        for curve, name, look in (
            ("m_x", "*m*_{*x*}", Look(BLUE, "up", hollow=True)),
            ("l_x_m_x", "*l*_{*x*}*m*_{*x*}", Look(GREEN, "square", hollow=True)),
        ):
            series.append(Series(rich(name), result.ages, _daily(result, curve), look, right=True))
    right = worded("Fecundity ({eggs}/d)", result.settings) if len(series) > 1 else ""
    return Panel(tuple(series), rich("Survival rate, *l*_{*x*}"), AGE, y_right=right)


def _cumulative_maternity(result: Result, view: FigureOptions) -> Panel:
    total = Series(rich("Σ *l*_{*x*}*m*_{*x*}"), result.ages, result.curves["R_x"], Look(GREEN, "square"))
    return Panel((total,), rich("Cumulative net maternity, Σ *l*_{*x*}*m*_{*x*}"), AGE)


def _rates(result: Result, view: FigureOptions) -> list[Series]:
    k_x, sd = _daily(result, "k_x"), _daily(result, "k_x_sd")
    low, high = (np.maximum(k_x - sd, 0), k_x + sd) if view.sd else (None, None)
    return [
        Series(rich("*k*_{*x*}"), result.ages, k_x, Look(RED, "circle"), low=low, high=high),
        Series(rich("*q*_{*x*}"), result.ages, _daily(result, "q_x"), Look(BLUE, "up", hollow=True)),
    ]


def _consumption(result: Result, view: FigureOptions) -> Panel:
    total = Series(rich("*C*_{*x*}"), result.ages, result.curves["C_x"], Look(INK, dash="dash"), right=True)
    left, right = (
        worded(title, result.settings) for title in ("{Word} rate ({unit}/d)", "Cumulative {word} ({unit})")
    )
    return Panel((*_rates(result, view), total), left, AGE, y_right=right)


def _consumption_and_survival(result: Result, view: FigureOptions) -> Panel:
    series = (_survival(result), *(replace(series, right=True) for series in _rates(result, view)))
    return Panel(
        series,
        rich("Survival rate, *l*_{*x*}"),
        AGE,
        y_right=worded("{Word} rate ({unit}/d)", result.settings),
    )


def _cohort_total(result: Result, view: FigureOptions) -> Panel:
    total = Series("Whole cohort", result.ages, _daily(result, "q_x") * result.n, Look(RED, "circle"))
    return Panel((total,), worded("Total {word} ({unit}/d)", result.settings), AGE)


def _hatching(result: Result, view: FigureOptions) -> Panel:
    series = (
        Series(rich("*E*_{*x*}"), result.ages, _daily(result, "E_x"), Look(ORANGE, "circle", hollow=True)),
        Series(rich("*H*_{*x*}"), result.ages, _daily(result, "H_x"), Look(GREEN, "circle")),
        Series(rich("*h*_{*x*}"), result.ages, result.curves["h_x"], Look(PINK, "up", "dash"), right=True),
    )
    return Panel(series, "Eggs of the cohort (per day)", AGE, y_right=rich("Hatch rate, *h*_{*x*}"))


def _staged(tab: str, curve: str, label: str, caption: str, title: str, name: str) -> Chart:
    return Chart(tab, label, caption, curve, partial(_by_stage, curve, title), name)


CHARTS = {
    "s_xj": _staged(
        "life",
        "s_xj",
        for_catalogue("Survival, *s*_{*xj*}"),
        for_catalogue("Age-stage-specific survival rate (*s*_{*xj*})"),
        "Survival rate, *s*_{*xj*}",
        for_catalogue("Age-stage-specific survival rate"),
    ),
    "l_x_m_x": Chart(
        "life",
        for_catalogue("Fecundity, *m*_{*x*}"),
        for_catalogue(
            "Age-specific survival rate (*l*_{*x*}), fecundity of females (*f*_{*xj*}) and of the cohort "
            "(*m*_{*x*}), and net maternity (*l*_{*x*}*m*_{*x*})"
        ),
        "l_x",
        _fecundity,
        for_catalogue("Survival and fecundity"),
    ),
    "R_x": Chart(
        "life",
        for_catalogue("Cumulative offspring"),
        for_catalogue("Cumulative net maternity (Σ *l*_{*x*}*m*_{*x*}), which ends at *R*_{0}"),
        "R_x",
        _cumulative_maternity,
        for_catalogue("Cumulative net maternity"),
    ),
    "e_xj": _staged(
        "life",
        "e_xj",
        for_catalogue("Life expectancy, *e*_{*xj*}"),
        for_catalogue("Age-stage-specific life expectancy (*e*_{*xj*})"),
        "Life expectancy, *e*_{*xj*} (d)",
        for_catalogue("Age-stage-specific life expectancy"),
    ),
    "v_xj": _staged(
        "life",
        "v_xj",
        for_catalogue("Reproductive value, *v*_{*xj*}"),
        for_catalogue("Age-stage-specific reproductive value (*v*_{*xj*})"),
        "Reproductive value, *v*_{*xj*}",
        for_catalogue("Age-stage-specific reproductive value"),
    ),
    "a_xj": _staged(
        "life",
        "a_xj",
        for_catalogue("Stable distribution, *a*_{*xj*}"),
        for_catalogue("Stable age-stage distribution (*a*_{*xj*})"),
        "Stable distribution, *a*_{*xj*}",
        for_catalogue("Stable age-stage distribution"),
    ),
    "hatching": Chart(
        "life",
        for_catalogue("Hatch, *h*_{*x*}"),
        for_catalogue(
            "Eggs laid (*E*_{*x*}), eggs that hatched (*H*_{*x*}) and hatch rate (*h*_{*x*}) by the "
            "mothers' age"
        ),
        "h_x",
        _hatching,
        for_catalogue("Eggs and hatch rate"),
    ),
    "c_xj": _staged(
        "consumption",
        "c_xj",
        for_catalogue("By stage, *c*_{*xj*}"),
        for_catalogue("Age-stage-specific {word} rate (*c*_{*xj*})"),
        "{Word} rate, *c*_{*xj*} ({unit}/d)",
        for_catalogue("Age-stage-specific {word} rate"),
    ),
    "k_x": Chart(
        "consumption",
        for_catalogue("By age, *k*_{*x*} and *C*_{*x*}"),
        for_catalogue(
            "Age-specific {word} rate (*k*_{*x*}), net {word} rate (*q*_{*x*}) and cumulative net {word} "
            "(*C*_{*x*})"
        ),
        "k_x",
        _consumption,
        for_catalogue("{Word} by age"),
    ),
    "l_x_k_x": Chart(
        "consumption",
        for_catalogue("With survival, *l*_{*x*}"),
        for_catalogue(
            "Age-specific survival rate (*l*_{*x*}), {word} rate (*k*_{*x*}) and net {word} rate (*q*_{*x*})"
        ),
        "k_x",
        _consumption_and_survival,
        for_catalogue("Survival and {word} by age"),
    ),
    "cohort_prey": Chart(
        "consumption",
        for_catalogue("Cohort total"),
        for_catalogue("Total {word} of the cohort by age"),
        "k_x",
        _cohort_total,
        for_catalogue("Total {word} of the cohort"),
    ),
}


def can_draw(key: str, result: Result) -> bool:
    return result.has_curve(CHARTS[key].needs) or result.has_curve(key)


def why_missing(key: str, result: Result) -> str:
    """Say what to add for this figure, or nothing if it can be drawn."""
    needs, lacks = CHARTS[key].needs, result.model.records.lacks
    if can_draw(key, result):
        return ""
    if needs in result.curves:  # it is withheld
        return lacks.get("share") or lacks["prey"]
    if any(need in lacks and needs in names for need, names in CURVE_NEEDS.items()) or not result.curves:
        return in_turn(to_record(result.cohort, lacks))
    if needs in ("c_xj", "k_x") and result.cohort.design.is_of_groups:
        return say(
            "Consumption needs the daily amounts of each individual, but these were counted in groups."
        )
    if needs in ("c_xj", "k_x"):
        return say(
            "No prey was recorded. Type it in the Data tab, or add a sheet named Prey with an ID column and "
            "each individual's daily amounts."
        )
    if needs == "R_x":
        return in_turn(to_record(result.cohort, lacks))
    if needs == "h_x":
        return say(
            "Hatched eggs were not recorded. Type them in the Data tab, or add a sheet named Hatched, "
            "with the same layout as the eggs."
        )
    return say("{reason} This curve needs r.", reason=result["r"].reason)


def curve_figure(
    key: str,
    results: Mapping[str, Result],
    view: FigureOptions,
    overlaid: bool = False,
    of: str = "",
    named: bool = True,
) -> Figure:
    """A panel for each result; or, `overlaid`, a panel for each curve with the results together in it."""
    chart = CHARTS[key]
    drawn = {
        name: with_its_ages(chart.draw(result, view), result)
        for name, result in results.items()
        if can_draw(key, result)
    }
    first = next(iter(results.values()))
    if not drawn:
        raise refusal(why_missing(key, first))
    about = (
        "Eggs by age"
        if key == "l_x_m_x" and all("l_x" not in results[name].curves for name in drawn)
        else chart.caption
    )
    if (
        first.settings.model == "female"
        and about == CHARTS["l_x_m_x"].caption
        and len({result.settings.model for result in results.values()}) == 1
    ):
        about = _OF_A_FEMALE_TABLE
    caption = rich(
        "{subject}: {names}." if named else "{subject}.",
        subject=view.of_the_species(worded(about, first.settings)),
        names=in_turn((of, named_or_counted(drawn)), ", "),
    )
    if view.sd and key in ("k_x", "l_x_k_x"):
        caption = in_a_row((caption, "Bars are standard deviations."))
    if overlaid:
        figure = Figure(f"{key}, overlaid", caption, overlay(drawn), subject=of)
    else:
        panels = tuple(replace(panel, title=name if len(drawn) > 1 else "") for name, panel in drawn.items())
        figure = Figure(key, caption, panels, subject=of or (next(iter(drawn)) if len(drawn) == 1 else ""))
    return with_grounds(
        figure, named_claims({name: claim_of_curve(chart.needs, results[name]) for name in drawn})
    )


def claim_of_curve(curve: str, result: Result) -> Claim:
    """A curve has no standard error, so only what bears on its values counts."""
    claim = result.judge.of_table(
        uses_moults=curve in ("e_xj", "v_xj"), uses_males=curve not in ("R_x", "v_xj")
    )
    return Claim() if claim.standing.is_right else claim


def named_claims(claims: Mapping[str, Claim]) -> Iterator[Claim]:
    """Where a claim is not of all that a figure shows, say of which."""
    for claim in dict.fromkeys(claims.values()):
        names = [name for name, other in claims.items() if other == claim]
        is_of_some = claim.grounds and len(names) < len(claims)
        yield claim._replace(grounds=f"{listed(names, 12)}: {claim.grounds}") if is_of_some else claim


def with_grounds(figure: Figure, claims: Iterable[Claim]) -> Figure:
    """Add to the caption why what the figure shows is not simply measured."""
    grounds = tuple(dict.fromkeys(claim.grounds for claim in claims if claim.grounds))
    caption = in_a_row((figure.caption, *grounds))
    return replace(figure, caption=caption, cautions=(*figure.cautions, *grounds))


def named_or_counted(names: Collection[str]) -> str:
    """Name a few treatments for a caption, or count many. The panels and the legend name them all."""
    return listed(names) if len(names) <= 4 else say_in_english("{count} treatments", count=len(names))


def with_its_ages(panel: Panel, result: Result) -> Panel:
    return replace(panel, x="Adult age (d)") if result.cohort.design.is_of_adults_alone else panel


def overlay(drawn: Mapping[str, Panel]) -> tuple[Panel, ...]:
    panels: dict[tuple[str, str], Panel] = {}
    for index, (name, panel) in enumerate(drawn.items()):
        for series in panel.series:
            title: Rich | str = series.name if len(panel.series) > 1 else ""
            key = plain(series.name), plain(panel.x)  # ages from birth and from emergence share no panel
            so_far = panels.get(
                key,
                Panel(
                    (), panel.y_right if series.right else panel.y, panel.x, title, from_zero=panel.from_zero
                ),
            )
            added = replace(series, name=name, look=nth_look(index), right=False)
            panels[key] = replace(
                so_far,
                series=(*so_far.series, added),
                marks=tuple(dict.fromkeys((*so_far.marks, *panel.marks))),
            )
    return tuple(panels.values())
