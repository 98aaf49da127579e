"""Each further analysis gives an answer or a reason, whatever the design and the settings."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import cycle

import pytest

import instar
from cohorts import random_cohort
from designs import with_losses
from instar.projection.inputs import first_scenario, occupied_stages, require_reproduction
from instar.reporting.json_output import dumps
from instar.reporting.predation import pest_figure, pest_json, pest_methods, pest_table
from instar.reporting.study_analyses import STUDY_ANALYSES
from instar.reporting.study_analyses.entry import ExportRequest
from instar.study import Study
from instar_resources import EXAMPLES, FURTHER_EXAMPLES, OTHER_DESIGNS, RUNNING_EXAMPLE

FILES = EXAMPLES | FURTHER_EXAMPLES | OTHER_DESIGNS | {"Daily log": RUNNING_EXAMPLE}
LOST = "Lost insects, with hatch and prey"
KEYS = ("survival", "effects", "contributions", "thermal curves", "size", "bioassay")
SETTINGS = {
    "usual": {},
    "hatched": {"eggs": "hatched"},
    "female": {"model": "female"},
    "jackknife": {"method": "jackknife"},
    "all three": {"eggs": "hatched", "model": "female", "method": "jackknife"},
}


@cache
def study_of(name):
    """Its treatments are repeated over five temperatures, so that trends and curves are tried too."""
    if name == LOST:
        study = Study(tuple(with_losses(random_cohort(seed, 60), seed) for seed in range(3)))
    else:
        study = instar.read(FILES[name], lost="censor")
    cohorts = (
        replace(cohort, name=f"{degrees} °C", first_name="", factors=(("Temperature", str(degrees)),))
        for degrees, cohort in zip((15, 20, 25, 30, 35), cycle((*study.cohorts, *study.cohorts[-2::-1])))
    )
    return replace(study, cohorts=tuple(cohorts))


def answers(entry, analysis):
    made, request = False, ExportRequest(analysis, None)
    entry.view and entry.view.fits(analysis)
    for exported in entry.tables(request):
        with suppress(instar.InputError):
            assert "nan" not in exported.make().as_text().split()
            made = True
    for exported in entry.figures(request):
        with suppress(instar.InputError):
            assert exported.make().rows()
    with suppress(instar.InputError):
        assert "NaN" not in dumps(entry.json(analysis.for_scripts()))
        assert list(entry.methods(analysis))
    return made


@pytest.mark.parametrize("settings", SETTINGS)
@pytest.mark.parametrize("name", [*FILES, LOST])
def test_an_answer_or_a_reason(name, settings):
    try:
        analysis = instar.analyze(study_of(name), resamples=50, relative_to="15 °C", **SETTINGS[settings])
    except instar.InputError:
        assert settings != "usual"
        return
    analysis = analysis.for_scripts(False)
    answered = {entry.key for entry in STUDY_ANALYSES if entry.key in KEYS and answers(entry, analysis)}
    if settings == "usual" and name in FURTHER_EXAMPLES:  # lest refusing everything should pass
        assert answered >= set(KEYS) - {"thermal curves"}

    whole = instar.analyze(Study((random_cohort(1),)), resamples=0)[0]
    for predator, pest in ((analysis[0], whole), (whole, analysis[0])):
        with suppress(instar.InputError):
            require_reproduction(analysis[0])
            attack = instar.Attack(tuple(occupied_stages(pest)), 0.1)
            found = instar.project_pest(
                predator, first_scenario(predator), pest, first_scenario(pest), attack
            )
            assert pest_table(found).as_text() and pest_figure(found).rows() and pest_methods(found)
            assert "NaN" not in dumps(pest_json(found))
