"""Projects and workbooks come back whole, and a failed write loses nothing."""

import errno
import json
import os
import random
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from openpyxl import load_workbook

import instar
import lab_sheets as lab
from cohorts import approximately, random_cohort, values
from instar.importing.files.loading import read_file
from instar.importing.source import Import
from instar.records.checking.studies import draft_study
from instar.storage.opening import open_files, open_reading
from instar.storage.project import FORMAT, open_project, project_bytes, save_project
from instar.storage.templates import template_bytes
from instar.storage.workbook import data_workbook_bytes

SAMPLES = Path(__file__).parent / "samples"


@pytest.fixture
def project(tmp_path):
    cohort = random_cohort(1, per_day=2)
    sheets = {
        "Individuals": lab.dates(cohort),
        "Eggs": lab.long(cohort, "eggs"),
        "Prey": lab.wide(cohort, "prey"),
    }
    return open_files([lab.write_workbook(tmp_path / "study.xlsx", sheets)])


def holds(saved, now):
    """Whether `now` has everything that was saved. It may have gained fields since."""
    if isinstance(saved, dict):
        return all(holds(value, now[key]) for key, value in saved.items())
    return len(saved) == len(now) and all(map(holds, saved, now)) if isinstance(saved, list) else saved == now


def test_a_project_of_format_1_opens_whole():
    """The sample is simulated. Never write it again: it stands for the files that users have."""
    path = SAMPLES / "format-1.instar"
    saved = json.loads(path.read_bytes())["project"]
    del saved["data"]["choices"]["plans"]  # these became the reading, which the next test follows
    assert holds(saved, json.loads(project_bytes(open_project(path)))["project"])
    analysis = instar.analyze(path)
    assert [(result.name, result.n) for result in analysis.treatments] == [("25 °C", 4)]
    # 19 + 11 hatched, from the four that are not excluded and did not die as eggs.
    assert (analysis[0].value("R0"), analysis.settings.seed, len(analysis[0].resamples["r"])) == (7.5, 7, 500)


def test_the_corrections_of_format_1_still_read_their_source():
    """Saved by the first release: roles, a name, a unit, a start of counts, dates, and a skipped sheet."""
    project = open_project(SAMPLES / "format-1-corrected.instar")
    again = Import([read_file(SAMPLES / "format-1-corrected-source.xlsx")]).read(project.reading)
    assert not any(problem.is_question for problem in again.study.problems) and project.reading.skipped == (
        "Old",
    )
    for dataset in (project.data, again.dataset):
        results = instar.analyze(draft_study(dataset), resamples=0).treatments
        assert [(one.name, one.stages[:2]) for one in results] == [
            ("Bean", ("Egg", "bb")),
            ("Pea", ("Egg", "Larva")),
        ]
        # As that release gave them.
        assert [one.value("r") for one in results] == pytest.approx(
            [0.14749533127947412, 0.11380022998543739], rel=1e-12
        )


def test_a_workbook_of_format_1_opens_whole():
    analysis = instar.analyze(SAMPLES / "format-1.xlsx", resamples=0)
    assert [(result.name, result.n, result.value("R0")) for result in analysis.treatments] == [
        ("25 °C", 5, 7.2),
        ("30 °C", 2, 2.5),
    ]
    assert (analysis[0].cohort.excluded, analysis[0].value("C0"), analysis[1].value("C0")) == (("6",), 19, 10)


def test_every_format_has_a_sample():
    assert {path.stem for path in SAMPLES.glob("format-?.instar")} == {
        f"format-{n + 1}" for n in range(FORMAT)
    }


def test_a_project_reopens_with_the_same_numbers(project, tmp_path):
    project = replace(project, settings=instar.Settings(resamples=300, seed=9))
    save_project(project, path := tmp_path / "a.instar")
    assert open_project(path) == project
    assert (
        instar.analyze(path)[0].parameters
        == instar.analyze(tmp_path / "study.xlsx", resamples=300, seed=9)[0].parameters
    )


def test_data_saved_as_a_workbook_give_the_same_results(project, tmp_path):
    (path := tmp_path / "tidy.xlsx").write_bytes(data_workbook_bytes(project.data.treatments))
    saved, source = (instar.analyze(one, resamples=0)[0] for one in (path, tmp_path / "study.xlsx"))
    assert (saved.name, values(saved)) == (source.name, approximately(values(source)))


def test_the_template_filled_in_is_read_without_remark(tmp_path):
    (path := tmp_path / "mine.xlsx").write_bytes(template_bytes())
    book = load_workbook(path)
    for row in ([None, 1, "F", 4, 11, 5, 2], [None, 2, "N", 4, -3]):
        book["Individuals"].append(row)
    book["Eggs"].append([None, 1, 3, 5])
    book.save(path)
    analysis = instar.analyze(path, resamples=0)
    assert (analysis[0].value("R0"), analysis.problems) == (4, ())


def test_a_newer_project_is_refused(project, tmp_path):
    (path := tmp_path / "a.instar").write_text(json.dumps({"instar_format": FORMAT + 1, "project": {}}))
    with pytest.raises(instar.InputError, match="newer Instar"):
        open_project(path)


def test_a_damaged_project_never_crashes(tmp_path):
    whole, chance, path = (SAMPLES / "format-1.instar").read_text(), random.Random(2), tmp_path / "a.instar"
    refused = 300
    for _ in range(300):
        document = node = json.loads(whole)
        while True:
            key = chance.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if not (node[key] and isinstance(node[key], dict | list) and chance.random() < 0.9):
                break
            node = node[key]
        node[key] = chance.choice([None, -1, 0, 1e300, "", "x", [], {}, [[]], True])
        path.write_text(json.dumps(document))
        with suppress(instar.InputError):
            instar.analyze(path, resamples=0)
            refused -= 1
    assert refused > 150


@pytest.mark.parametrize(
    ("target", "name", "code", "cause"),
    [
        (os, "fsync", errno.ENOSPC, "disk is full"),
        (Path, "replace", errno.EACCES, "open in another program"),
        (Path, "open", errno.EROFS, "read-only"),
    ],
)
def test_a_failed_save_keeps_the_earlier_file(project, tmp_path, monkeypatch, target, name, code, cause):
    save_project(project, path := tmp_path / "a.instar")

    def fail(*_):
        raise OSError(code, os.strerror(code))

    with monkeypatch.context() as patch, pytest.raises(instar.InputError, match=cause):
        patch.setattr(target, name, fail)
        save_project(replace(project, decimals=3), path)
    assert open_project(path) == project
    assert sorted(one.name for one in tmp_path.iterdir()) == ["a.instar", "study.xlsx"]


def test_the_source_is_never_written_to(project, tmp_path):
    source = (tmp_path / "study.xlsx").rename(tmp_path / "results.xlsx")
    before = source.read_bytes()
    with pytest.raises(instar.InputError, match="never writes"):
        save_project(open_files([source]), source)
    with pytest.raises(instar.InputError, match="never writes"):
        instar.export(instar.analyze(source, resamples=0), tmp_path, figure_formats=())
    assert source.read_bytes() == before and list(tmp_path.iterdir()) == [source]


def test_a_project_of_format_2_opens_whole():
    """The sample is simulated, with a treatment of each of four designs. Never write it again."""
    path = SAMPLES / "format-2.instar"
    now = json.loads(project_bytes(open_project(path)))["project"]
    assert holds(json.loads(path.read_bytes())["project"], now)


@pytest.mark.parametrize("name", ["format-2.instar", "format-2.xlsx"])
def test_the_samples_of_format_2_give_what_their_cells_do_by_hand(name):
    results = instar.analyze(SAMPLES / name, resamples=0).treatments
    assert {one.name: one.value("R0") for one in results} == pytest.approx(
        {"Followed singly": 20 / 4, "Group": 35 / 10, "Adults": 15 * 0.8 * 0.5, "Separate": 12 * 2 / 4}
    )
    assert results[0].value("C0") == pytest.approx((19 + 4) / 4)  # by host feeding and by stinging
    assert results[3].cohort.factors == (("Host", "Pea"), ("Temperature", "25"))


@pytest.mark.parametrize(
    "name", ["reading-1.toml", "reading-2.toml", "format-2-described.instar", "format-3.instar"]
)
def test_a_saved_reading_of_any_format_still_reads_its_source(name):
    """Each was saved by the version that its format comes from. Never write them again."""
    path = SAMPLES / name
    reading = open_reading(path) if path.suffix == ".toml" else open_project(path).reading
    study = Import([read_file(SAMPLES / "reading-source.csv")]).read(reading).study
    (result,) = instar.analyze(study, resamples=0).treatments
    assert (result.stages[:2], result.value("R0"), result.value("preadult")) == (
        ("Egg", "Larva"),
        20 / 4,
        22 / 3,
    )
    assert not any(problem.is_open_question for problem in study.problems)


def test_a_log_with_entries_at_the_end_of_its_file_opens_whole():
    lives, cage = open_project(SAMPLES / "format-3-log.instar").data.treatments
    assert [record.days.values for record in lives.records] == [(1, 1, 1, 5), (2, 2, None, None)]
    assert lives.records[0].eggs.values[3:] == (0, 5, "→", "→", 9) and lives.records[1].fate == "lost"
    assert [correction[3:] for correction in lives.log.corrections] == [("Female, Eggs 4", "Female, Eggs 5")]
    assert [record.days.values[:3] for record in cage.records] == [(0, 10, 0), (1, 2, 7)]
    assert open_files([SAMPLES / "format-3-log.xlsx"]).data.treatments == (lives, cage)


def test_a_project_of_format_3_opens_whole():
    path = SAMPLES / "format-3.instar"
    now = json.loads(project_bytes(open_project(path)))["project"]
    assert holds(json.loads(path.read_bytes())["project"], now)
