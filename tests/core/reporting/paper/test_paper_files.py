import csv
import io
import os
import runpy
import shutil
import subprocess
import sys
import zipfile
from collections import Counter
from pathlib import Path

import pytest

import instar
import lab_sheets as lab
from assays import FIELD, LAB, assay_file
from cohorts import random_cohort
from exported import word_text
from instar.reporting.paper.deposit import deposit_files
from instar.reporting.paper.exporting import export_paper
from instar.storage.arranging import renamed
from instar.storage.opening import open_files
from instar_app.cli import main
from papers import curves_of, prepared, table_of

COHORTS = {"Diet A": random_cohort(1), "=1+1": random_cohort(2, fertility=20)}
CODED = ("treatments", "records", "stages", "counts", "results")


def rows_in(content):
    return list(csv.DictReader(io.StringIO(content.decode())))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    sheets = {}
    for name, cohort in zip(("Diet A", "Diet B"), COHORTS.values(), strict=True):
        sheets[name] = lab.durations(cohort)
        sheets |= {f"{kind} {name}": lab.wide(cohort, kind.lower()) for kind in ("Eggs", "Hatched", "Prey")}
    path = lab.write_workbook(tmp_path_factory.mktemp("private_folder") / "study.xlsx", sheets)
    return renamed(open_files([path]), "Diet B", "=1+1")


@pytest.fixture(scope="module")
def folder(project, tmp_path_factory):
    items = (
        table_of("r", "R0", "preadult_survival", title="Growth"),
        table_of("T", title="Unticked", is_ticked=False),
        table_of("F", title="Laying", in_supplement=True),
        curves_of("s_xj"),
    )
    folder = tmp_path_factory.mktemp("paper")
    assert export_paper(*prepared(project, *items), folder) == []
    return folder


def deposited(folder, name):
    return rows_in((folder / "deposit" / f"{name}.csv").read_bytes())


def test_the_files_are_those_of_the_list(folder):
    assert {path.name for path in folder.glob("Figure*")} == {"Figure 1.png"}
    assert (folder / "Figure 1.png").read_bytes().startswith(b"\x89PNG")
    assert {path.name for path in (folder / "deposit").iterdir()} == {
        *(f"{name}.csv" for name in (*CODED, "codebook")),
        *("project.instar", "repeat.py"),
    }
    text, more = (word_text((folder / f"{name}.docx").read_bytes()) for name in ("manuscript", "supplement"))
    assert {"Methods", "Results", "References", "Table 1. Growth."} <= set(text.splitlines())
    assert "Figure 1. " in text and "Laying" not in text
    assert "Table S1. Laying." in more and "Unticked" not in text + more


def test_the_deposit_adds_up_to_the_raw_data(folder):
    expected, found = Counter(), Counter()
    # The apostrophe keeps a spreadsheet from running the name as a formula.
    for name, cohort in zip(("Diet A", "'=1+1"), COHORTS.values(), strict=True):
        for number, one in enumerate(cohort.individuals, 1):
            days = dict(zip((*cohort.stages, "Adult"), (*one.durations, one.adult), strict=True))
            counts = {kind: sum(getattr(one, kind)) for kind in ("eggs", "hatched", "prey")}
            for what, total in (days | counts | {one.sex: 1}).items():
                expected[name, str(number), what] = total
    for row in deposited(folder, "records"):
        found[row["treatment"], row["record"], row["sex"]] += 1
    for name, what, amount in (("stages", "variable", "value"), ("counts", "what", "count")):
        for row in deposited(folder, name):
            found[row["treatment"], row["record"], row[what]] += float(row[amount])
    assert +found == +expected


def test_the_deposit_has_r0_as_the_eggs_of_each_newborn(folder):
    found = [float(row["value"]) for row in deposited(folder, "results") if row["parameter"] == "R0"]
    eggs = [sum(sum(one.eggs) for one in cohort.individuals) for cohort in COHORTS.values()]
    assert found == pytest.approx([total / 24 for total in eggs], rel=1e-12)


def test_the_codebook_explains_every_column(folder):
    explained = {(row["file"], row["column"]) for row in deposited(folder, "codebook") if row["meaning"]}
    assert explained == {(f"{name}.csv", column) for name in CODED for column in deposited(folder, name)[0]}


def test_nothing_to_be_sent_holds_a_path_of_the_computer(project, folder):
    assert "private_folder" in project.data.sources[0].path
    for path in (*folder.glob("*.docx"), *(folder / "deposit").iterdir()):
        contents = [path.read_bytes()]
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                contents += map(archive.read, archive.namelist())
        assert not any(
            name.encode() in own for own in contents for name in ("private_folder", folder.parent.name)
        )


def test_the_script_repeats_the_results_elsewhere(folder, tmp_path):
    copy = shutil.copytree(folder / "deposit", tmp_path / "downloaded")
    environment = os.environ | {"PYTHONPATH": str(Path(instar.__file__).parents[1])}
    done = subprocess.run(
        [sys.executable, copy / "repeat.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert f"{len(deposited(folder, 'results'))} estimates were repeated, and 0 numbers" in done.stdout


@pytest.mark.parametrize("column", ["value", "se"])
def test_the_script_finds_a_changed_number(folder, tmp_path, capsys, column):
    copy, rows = shutil.copytree(folder / "deposit", tmp_path / "downloaded"), deposited(folder, "results")
    changed = next(row for row in rows if row["parameter"] == "r")
    changed[column] = float(changed[column]) * 1.001
    with (copy / "results.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([list(changed), *(row.values() for row in rows)])
    with pytest.raises(SystemExit) as caught:
        runpy.run_path(str(copy / "repeat.py"))
    assert caught.value.code == 1 and f"Diet A r {column} was" in capsys.readouterr().out


def test_a_bioassay_alone_is_deposited_and_repeated(tmp_path):
    project, contents = prepared(open_files([assay_file(tmp_path)]))
    files = dict(deposit_files(project, contents.analysis))
    assert [list(row.values())[:4] for row in rows_in(files["bioassay.csv"])] == [
        list(map(str, row)) for row in (*LAB, *FIELD)
    ]
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    with pytest.raises(SystemExit) as caught:
        runpy.run_path(str(tmp_path / "repeat.py"))
    assert caught.value.code == 0


@pytest.mark.parametrize(
    ("item", "said"),
    [
        (table_of("r", treatments=("Gone",)), "Table 1 cannot be made"),
        (table_of("r", is_ticked=False), "nothing"),
    ],
)
def test_a_refused_paper_writes_nothing(project, tmp_path, item, said):
    with pytest.raises(instar.InputError, match=said):
        export_paper(*prepared(project, item, resamples=0), tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_command_writes_the_paper(tmp_path, capsys):
    path, folder = str(assay_file(tmp_path)), tmp_path / "paper"
    assert main(["analyze", path, "--paper", str(folder), "--out", str(folder)]) and not folder.exists()
    assert "same folder" in capsys.readouterr().err
    assert main(["analyze", path, "--paper", str(folder), "--figure-format", "svg", "--dpi", "50"]) == 0
    assert "<svg" in (folder / "Figure 1.svg").read_text(encoding="utf-8")
    assert "Table 1. " in word_text((folder / "manuscript.docx").read_bytes())
    assert (folder / "deposit" / "bioassay.csv").is_file()
