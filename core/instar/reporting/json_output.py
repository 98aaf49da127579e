"""The JSON of the command line. Its keys are a promise: add to them, and change none."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict
from itertools import combinations, product
from typing import Any

import numpy as np

from instar.analysis.life_table.identities import identities
from instar.analysis.life_table.results import Result
from instar.analysis.study_analysis import Analysis
from instar.analysis.uncertainty.standing import weakest
from instar.arrays import Floats
from instar.problems import InputError, Problem
from instar.projection.forecast import Projection
from instar.projection.rearing import Rearing
from instar.reporting.figures.curves import claim_of_curve
from instar.reporting.json_estimates import estimate_json
from instar.reporting.study_analyses import STUDY_ANALYSES
from instar.reporting.text import plain, rich
from instar.study import Study


def dumps(content: object) -> str:
    return json.dumps(content, allow_nan=False)


def _listed(values: Floats) -> list[Any]:
    return np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]


def problems_json(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    return [
        {
            "level": problem.level,
            "sheet": problem.sheet or None,
            "cell": problem.cell or None,
            "treatment": problem.treatment or None,
            "message": problem.message,
        }
        | ({"cells": list(problem.cells)} if problem.cells else {})
        | ({"question": _question(problem)} if problem.is_question else {})
        for problem in problems
    ]


def _question(problem: Problem) -> dict[str, Any]:
    answers = [
        {
            "label": answer.label,
            "flag": answer.flag,
            "keyword": answer.option,
            "value": answer.value,
            "taken": answer.taken,
            "effect": answer.effect or None,
        }
        for answer in problem.answers
    ]
    return {"key": problem.question, "answers": answers} | ({"optional": True} if problem.optional else {})


def analysis_json(analysis: Analysis) -> dict[str, Any]:
    content: dict[str, Any] = {"treatments": [_treatment(result, analysis) for result in analysis.treatments]}
    content["comparisons"] = [
        {
            "parameter": key,
            "a": pair.a,
            "b": pair.b,
            "difference": pair.difference,
            "low": pair.low,
            "high": pair.high,
            "p": pair.p,
        }
        | ({"cautions": list(doubts)} if (doubts := analysis.compare(key).cautions) else {})
        for key in analysis.keys
        for pair in analysis.compare(key).pairs
    ]
    content["comparisons"] += _withheld_comparisons(analysis) if analysis.has_errors else []
    for entry in STUDY_ANALYSES:
        with suppress(InputError):  # the data may not allow it after all, and the problems then say why
            content |= entry.json(analysis) if entry.is_exported(analysis) else {}
    return content | {"reading": reading_json(analysis.study), "problems": problems_json(analysis.problems)}


def _withheld_comparisons(analysis: Analysis) -> Iterator[dict[str, Any]]:
    """A pair of values that may not be tested stays in the list, with nulls and the reason."""
    for key, names in product(analysis.keys, analysis.sets):
        estimates = {name: analysis[name][key] for name in names if analysis[name].value(key) is not None}
        for (a, first), (b, second) in combinations(estimates.items(), 2):
            standing, grounds = weakest((first.claim, second.claim))
            if not standing.is_right and not analysis[a].definitions[key].maximum:
                nulls = dict.fromkeys(("difference", "low", "high", "p"))
                yield {"parameter": key, "a": a, "b": b, **nulls, "cautions": [grounds]}


def reading_json(study: Study) -> dict[str, Any]:
    told = study.read_back
    return {"confirmed": study.confirmed, "summary": told.summary, "examples": list(told.examples)}


def rearing_json(rearing: Rearing) -> dict[str, Any]:
    content: dict[str, Any] = {name: estimate.value for name, estimate in rearing.values.items()}
    content["stages"] = {stage: estimate.value for stage, estimate in rearing.stages.items()}
    if rearing.cheapest_discard_age is not None:
        content["cheapest_discard_age"] = rearing.cheapest_discard_age
    errors: dict[str, Any] = {name: estimate_json(estimate) for name, estimate in rearing.values.items()}
    content["estimates"] = errors | {
        "stages": {stage: estimate_json(estimate) for stage, estimate in rearing.stages.items()}
    }
    curves = {"age": rearing.discard_ages, **rearing.by_age}
    return content | {"by_discard_age": {name: _listed(values) for name, values in curves.items()}}


def _treatment(result: Result, analysis: Analysis) -> dict[str, Any]:
    parameters = {}
    for key, estimate in result.parameters.items():
        entry: dict[str, Any] = {"value": estimate.value, "standing": estimate.standing}
        entry |= {"n": estimate.n} if estimate.n is not None or estimate.weighted else {}
        entry |= {"reason": estimate.reason} if estimate.value is None else {}
        entry |= {"lower_bound": True} if estimate.lower_bound else {}
        if estimate.undefined is not None:
            entry |= {name: getattr(estimate, name) for name in ("se", "low", "high", "mean", "undefined")}
        entry |= {"rests_on": estimate.rests_on} if estimate.rests_on is not None else {}
        entry |= {"caution": estimate.caution} if estimate.caution else {}
        entry |= {"ratio": estimate_json(analysis.ratios(key)[result.name])} if analysis.control else {}
        letters = analysis.compare(key).letters.get(result.name)
        is_withheld = bool(result.resamples) and not estimate.standing.is_right
        if is_withheld:  # keys that a script may expect stay, as null
            entry = entry | {name: entry.get(name) for name in ("se", "low", "high", "mean", "undefined")}
        is_expected = is_withheld and len(analysis.treatments) > 1
        parameters[key] = entry | ({"letters": letters} if letters or is_expected else {})
    factors, kinds = dict(result.cohort.factors), [name for name, _ in result.cohort.kinds]
    return {
        "name": result.name,
        **({"factors": factors} if factors else {}),
        **({"interim": True} if result.cohort.is_interim else {}),
        **({"series": kinds} if kinds else {}),
        "n": result.n,
        "excluded": list(result.cohort.excluded),
        "design": result.cohort.design.name,
        "censored": [individual.id for individual in result.cohort.individuals if individual.lost],
        "step": result.step,
        "stages": list(result.stages),
        "parameters": parameters,
        "curves": {name: _listed(values) for name, values in result.curves.items()},
        **({"curves_caution": grounds} if (grounds := claim_of_curve("e_xj", result).grounds) else {}),
        "checks": [
            {"identity": plain(rich(check.statement)), "holds": check.holds} for check in identities(result)
        ],
    }


def projection_json(projection: Projection) -> dict[str, Any]:
    content: dict[str, Any] = {"day": [int(day) for day in projection.day]}
    content["stages"] = {stage: _listed(size) for stage, size in projection.stages.items()}
    for name in ("total", "p", "consumed", "weighted"):
        if getattr(projection, name) is not None:
            content[name] = _listed(getattr(projection, name))
    for name in ("shares", "growth"):
        content[name] = {stage: _listed(values) for stage, values in getattr(projection, name).items()}
    if projection.scenario.threshold is not None:
        content |= {
            "first_crossed": projection.first_crossed,
            "controls": [control.day for control in projection.responses],
        }
    content |= {"standing": projection.standing} | (
        {"caution": projection.caution} if projection.caution else {}
    )
    if projection.band:
        content["band"] = {
            name: {"low": _listed(low), "high": _listed(high)}
            for name, (low, high) in projection.band.items()
        }
    return content | {"releases": [asdict(release) for release in projection.scenario.releases]}
