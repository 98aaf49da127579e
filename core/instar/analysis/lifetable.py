"""The whole cohort's parameters and curves, without resampling."""

import numpy as np

from instar.analysis.curves import curves_of
from instar.analysis.models import FemaleModel, TwoSexModel
from instar.analysis.parameters import Parameter, missing_data
from instar.analysis.prepare import NotApplicable, build_timeline
from instar.analysis.results import Estimate, Result
from instar.cohort import Cohort
from instar.problems import Problem
from instar.settings import Settings


def life_table(cohort: Cohort, settings: Settings) -> Result:
    timeline, notes = build_timeline(cohort, settings)
    if settings.model == "female" and (timeline.development_only or not timeline.adult_female.any()):
        raise NotApplicable(cohort.name, "A female table needs adult females.", "Use the two-sex model.")
    model = FemaleModel(timeline) if settings.model == "female" else TwoSexModel(timeline)
    values = model.evaluate(np.ones((1, timeline.size)))[:, 0]
    known = {parameter.key: float(value) for parameter, value in zip(model.estimated, values, strict=True)}
    estimates = {one.key: _estimate(one, known.get(one.key, np.nan), model) for one in model.parameters}
    return Result(
        name=cohort.name,
        n=round(model.weights.sum()),
        step=timeline.step,
        stages=timeline.stages,
        parameters=estimates,
        curves=curves_of(model.table, model.weights, model.egg_share, estimates["r"].value),
        problems=(*notes, *_what_is_undefined(cohort, estimates)),
        cohort=cohort,
        settings=settings,
        model=model,
    )


def _estimate(parameter: Parameter, value: float, model: TwoSexModel) -> Estimate:
    records = model.records
    if missing := missing_data(parameter, records):
        return Estimate(None, reason=missing)
    if parameter.maximum and records.adult_female.any():
        value = float(parameter.maximum(records).max())
    n = round(model.weights @ parameter.sums(records).among) if parameter.mean else None
    if np.isnan(value):
        absent = parameter.sex and not getattr(records, parameter.sex).any()
        return Estimate(None, n, f"No {parameter.sex}s were recorded." if absent else parameter.undefined)
    return Estimate(value, n)


def _what_is_undefined(cohort: Cohort, estimates: dict[str, Estimate]) -> list[Problem]:
    rate = estimates["r"]
    if cohort.development_only:
        cause = "These are development times only."
        remedy = (
            "Survival and population parameters need every death, each adult's sex and days, and daily eggs."
        )
    elif estimates["R0"].value is None:
        cause, remedy = rate.reason, "Add them for fecundity, R0, r, λ, T and a projection."
    elif rate.value is None:
        cause, remedy = f"{estimates['F'].reason or rate.reason} R0 is 0, so r, λ and T are undefined.", ""
    elif rate.value <= 0:
        cause, remedy = "R0 is not above 1: the population does not grow, and has no doubling time.", ""
    else:
        return []
    return [Problem("note", cause, remedy, treatment=cohort.name)]
