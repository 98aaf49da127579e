"""The JSON of the command line. Its keys are a promise: add to them, and change none."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from instar.analysis.identities import identities
from instar.analysis.results import Result
from instar.analysis.whole import Analysis
from instar.arrays import Floats
from instar.problems import Problem
from instar.projection.forecast import Projection
from instar.reporting.text import plain, rich


def dumps(content: object) -> str:
    return json.dumps(content, allow_nan=False)


def _listed(values: Floats) -> list[Any]:
    return np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]


def problems_json(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    return [
        {
            "level": one.level,
            "sheet": one.sheet or None,
            "cell": one.cell or None,
            "treatment": one.treatment or None,
            "message": one.message,
        }
        | ({"cells": list(one.cells)} if one.cells else {})
        | ({"question": _question(one)} if one.is_open_question else {})
        for one in problems
    ]


def _question(problem: Problem) -> dict[str, Any]:
    answers = [
        {
            "label": one.label,
            "flag": one.flag,
            "keyword": one.option,
            "value": one.value,
            "taken": one.taken,
            "effect": one.effect or None,
        }
        for one in problem.answers
    ]
    return {"key": problem.question, "answers": answers}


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
    return content | {"problems": problems_json(analysis.problems)}


def _treatment(result: Result, analysis: Analysis) -> dict[str, Any]:
    parameters = {}
    for key, estimate in result.parameters.items():
        entry: dict[str, Any] = {"value": estimate.value}
        entry |= {"n": estimate.n} if estimate.n is not None or estimate.weighted else {}
        entry |= {"reason": estimate.reason} if estimate.value is None else {}
        entry |= {"lower_bound": True} if estimate.lower_bound else {}
        if estimate.undefined is not None:
            entry |= {name: getattr(estimate, name) for name in ("se", "low", "high", "mean", "undefined")}
        entry |= {"rests_on": estimate.rests_on} if estimate.rests_on is not None else {}
        entry |= {"caution": estimate.caution} if estimate.caution else {}
        letters = analysis.compare(key).letters.get(result.name)
        parameters[key] = entry | ({"letters": letters} if letters else {})
    return {
        "name": result.name,
        "n": result.n,
        "excluded": list(result.cohort.excluded),
        "design": result.cohort.kind,
        "censored": [one.id for one in result.cohort.individuals if one.lost],
        "step": result.step,
        "stages": list(result.stages),
        "parameters": parameters,
        "curves": {name: _listed(values) for name, values in result.curves.items()},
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
    if projection.band:
        content["band"] = {
            name: {"low": _listed(low), "high": _listed(high)}
            for name, (low, high) in projection.band.items()
        }
    return content | {"releases": [asdict(release) for release in projection.scenario.releases]}
