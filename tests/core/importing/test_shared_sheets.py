"""The invented sheets of shared/sheets and shared/bench, with the right values that come with them."""

import json
from argparse import ArgumentParser
from pathlib import Path

import pytest

import instar
from instar.importing.description.flags import with_options
from instar.importing.description.tables import Reading
from instar.importing.description.toml_text import parse_reading, reading_text
from instar.importing.files.loading import read_file
from instar.importing.source import Import
from instar.records.checking.studies import draft_study, require_sound

SHARED = Path(__file__).parents[4] / "shared"
CASES = {
    f"{folder}/{name}": (SHARED / folder, case.get("files", name.split()), case)
    for folder in ("sheets", "bench")
    if (SHARED / folder).is_dir()
    for name, case in json.loads((SHARED / folder / "expected.json").read_text(encoding="utf-8")).items()
}
ANSWERS = {"sheets/rows_hidden.xlsx": {"answer": "hidden rows=exclude"}}  # nothing on the sheet can tell


def assert_right(dataset, case):
    results = instar.analyze(require_sound(draft_study(dataset)), resamples=0).treatments
    assert len(results) == len(case["treatments"])
    for result, expected in zip(results, case["treatments"], strict=True):
        found = {key: estimate.value for key, estimate in result.parameters.items()}
        found |= {"n": result.n, "name": result.name}
        found["durations"] = [found.get(f"duration:{stage}") for stage in result.cohort.stages]
        assert {key: found[key] for key in expected} == {
            key: value if isinstance(value, str) else pytest.approx(value, abs=1e-6)
            for key, value in expected.items()
        }


@pytest.mark.parametrize(
    "name", CASES or [pytest.param("", marks=pytest.mark.skip("There is no ../shared."))]
)
def test_right_as_proposed_and_from_the_saved_description(name):
    folder, files, case = CASES[name]
    parser = ArgumentParser()
    parser.add_argument("--lost", default="")
    flags = vars(parser.parse_args(case.get("flags", ()))) | ANSWERS.get(name, {})
    source = Import([read_file(folder / file) for file in files])
    imported = source.read(with_options(Reading(), **flags))
    assert_right(imported.dataset, case)
    described = source.read(
        parse_reading(reading_text(source.confirmed(imported).reading).encode(), "a.toml")
    )
    assert_right(described.dataset, case)
    assert described.dataset.confirmed
