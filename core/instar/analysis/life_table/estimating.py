"""The whole cohort's parameters and curves, without resampling."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from instar.analysis.life_table.building_timeline import NotApplicable, build_timeline
from instar.analysis.life_table.curves import curves_of_model
from instar.analysis.life_table.design_models import model_of
from instar.analysis.life_table.female_model import FemaleModel
from instar.analysis.life_table.needed_records import to_record
from instar.analysis.life_table.parameters import Parameter
from instar.analysis.life_table.results import Estimate, Result
from instar.analysis.life_table.timeline import Timeline
from instar.analysis.life_table.two_sex_model import TwoSexModel
from instar.analysis.uncertainty.claims import NOT_YET_SEEN, ONLY_THE_QUICK, STOPPED, Judge
from instar.analysis.uncertainty.standing import Standing
from instar.cohort import Cohort
from instar.messages import say
from instar.problems import Problem, listed
from instar.settings import Settings

_NONE_RECORDED = {"female": say("No females were recorded."), "male": say("No males were recorded.")}


def life_table(cohort: Cohort, settings: Settings) -> Result:
    timeline, notes = build_timeline(cohort, settings)
    model = _female_model(cohort, timeline) if settings.model == "female" else model_of(timeline)
    values = model.evaluate(np.ones((1, timeline.units)))[:, 0]
    known = {parameter.key: float(value) for parameter, value in zip(model.estimated, values, strict=True)}
    judge = Judge(cohort.design, timeline, stops := model.cut_short())
    estimates = {
        parameter.key: _estimate(parameter, known.get(parameter.key, np.nan), model, judge)
        for parameter in model.parameters
    }
    return Result(
        name=cohort.name,
        n=round(model.size),
        step=timeline.step,
        stages=timeline.stages,
        parameters=estimates,
        _curves=cache(partial(curves_of_model, model, estimates["r"].value)),
        problems=(
            *notes,
            *_what_is_undefined(cohort, timeline, estimates),
            *_where_it_stops(cohort, timeline, stops),
        ),
        cohort=cohort,
        settings=settings,
        model=model,
    )


def _female_model(cohort: Cohort, timeline: Timeline) -> FemaleModel:
    if "adults" in timeline.lacks or not timeline.adult_female.any():
        raise NotApplicable(
            cohort.name, say("A female table needs adult females."), say("Use the two-sex model.")
        )
    if timeline.lost.any() or not timeline.born.all():
        cause = say("A female table needs every life from birth to death.")
        raise NotApplicable(
            cohort.name,
            cause,
            say("Use the two-sex model, or leave out the lost.")
            if timeline.born.all()
            else say("Use the two-sex model."),
        )
    return FemaleModel(timeline)


def _estimate(parameter: Parameter, value: float, model: TwoSexModel, judge: Judge) -> Estimate:
    records, claim = model.records, judge.of_parameter(parameter)
    if claim.standing is Standing.NOT_AVAILABLE:
        return Estimate.of(None, claim)
    if parameter.maximum and records.adult_female.any():
        value = float(parameter.maximum(records).max())
    n = model.n_of(parameter) if parameter.mean else None
    if np.isnan(value) or n == 0:
        if claim in (STOPPED, ONLY_THE_QUICK):
            return Estimate(None, n, NOT_YET_SEEN.grounds)
        is_absent = parameter.sex and not getattr(records, parameter.sex).any()
        return Estimate(None, n, _NONE_RECORDED[parameter.sex] if is_absent else parameter.undefined)
    value = min(value, parameter.bounds[1])  # a share of all can round to just above 1
    if (
        n
        and parameter.is_share
        and isinstance(model, FemaleModel)
        and abs(value * n - round(value * n)) > 1e-9
    ):
        return replace(Estimate.of(value, claim), weighted=True)
    return Estimate.of(value, claim, n)


def _what_is_undefined(cohort: Cohort, timeline: Timeline, estimates: dict[str, Estimate]) -> list[Problem]:
    rate, notes = estimates["r"], [to_record(cohort, timeline.lacks)]
    if estimates["R0"].lower_bound:
        pass  # which cannot show that the population does not grow
    elif rate.recorded and rate.value is None:
        notes.append(
            (
                say(
                    "{value} R0 is 0, so r, λ and T are undefined.",
                    value=estimates["F"].reason or rate.reason,
                ),
                "",
            )
        )
    elif rate.value is not None and rate.value <= 0:
        notes.append((say("R0 is not above 1: the population does not grow, and has no doubling time."), ""))
    return [Problem("note", cause, remedy, treatment=cohort.name) for cause, remedy in notes if cause]


def _where_it_stops(cohort: Cohort, timeline: Timeline, stops: set[int]) -> list[Problem]:
    stages = listed(timeline.stages[stage] for stage in sorted(stops))
    cause = say(
        "The oldest individuals in these stages were not followed until death: {stages}. "
        "The table stops at their age.",
        stages=stages,
    )
    return (
        [
            Problem(
                "warning",
                cause,
                say("Values marked ≥ are lower bounds, with no standard errors or tests."),
                treatment=cohort.name,
            )
        ]
        if stops
        else []
    )
