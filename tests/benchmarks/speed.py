"""Instar's speed, beside its targets: `python packaging/dev.py benchmark [core] [window] [log] [limits]`.

The cohorts are simulated. Without a display the window is painted offscreen.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import designs
import instar
import lab_sheets as lab
import logs
from cohorts import cohort_of, result_of
from instar.analysis.comparing.comparison import compare, group_of
from instar.analysis.uncertainty.resampling import draw, stream, with_errors
from instar.cohort import PreadultValues
from instar.records.checks import DAY, Check
from instar.records.log.starting import moved_to_end_on
from instar.records.log.subjects import subjects_of, with_subjects
from instar.records.model import Dataset
from instar.storage.project import Project, open_project, save_project
from instar_resources import EXAMPLES

AGES, RESAMPLES = 130, 100_000


def long_lived(size, seed=1):
    """Like a ladybird's: six immature stages, and adults that lay and feed up to age 130."""
    random, individuals = np.random.default_rng(seed), []
    for number in range(size):
        days = random.integers((4, 2, 2, 2, 5, 6), (6, 5, 4, 5, 9, 9)).astype(float)
        if number % 3 == 2:
            days[random.integers(1, 7) :] = 0
        adult = 0 if number % 3 == 2 else random.integers(30, 90) if number else AGES - days.sum()
        eggs = random.poisson(9, int(adult)) * (np.arange(adult) > 7) if number % 3 == 0 else []
        ages = np.arange(days.sum() + adult)
        prey = random.poisson(80, len(ages)) * (
            ((ages >= days[0]) & (ages < days[:5].sum())) | (ages >= days.sum())
        )
        individuals.append(
            ("FMN"[number % 3], days.tolist(), float(adult), map(float, eggs), map(float, prey))
        )
    return cohort_of(individuals, ("Egg", "L1", "L2", "L3", "L4", "Pupa"))


def workbook(folder, size):
    cohort = long_lived(size)
    sheets = {
        "Individuals": lab.durations(cohort),
        "Eggs": lab.wide(cohort, "eggs"),
        "Prey": lab.wide(cohort, "prey"),
    }
    return lab.write_workbook(folder / f"{size}.xlsx", sheets)


def wide_sheet(folder, suffix):
    """Dates among masses, in treatments under an unknown header, so that questions are weighed too."""
    header, *rows = lab.dates(long_lived(10_000), lambda date: f"{date:%d/%m/%Y}")
    random = np.random.default_rng(1)
    rows = [
        [f"Site {index // 1_000}", *row, *random.uniform(1, 90, 19).round(2).tolist()]
        for index, row in enumerate(rows)
    ]
    rows.insert(0, ["Origin", *header, *(f"Mass {letter}" for letter in "abcdefghijklmnopqrs")])
    path = folder / f"wide.{suffix}"
    return lab.write_csv(path, rows) if suffix == "csv" else lab.write_workbook(path, {"Data": rows})


def seconds(work, runs=5, before=lambda: None):
    times = []
    for _ in range(runs):
        before()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def report(what, value, unit="s", target=None):
    verdict = "" if target is None else f"target {target:g}{'' if value <= target else ', MISSED'}"
    print(f"{what:<58}{value:>9.3g} {unit:<4}{verdict}", flush=True)


def in_new_process(*arguments):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    return subprocess.run(
        [sys.executable, *arguments], env=environment, check=True, capture_output=True, text=True
    ).stdout


def floor():
    random, matrix = stream(1, "A"), np.random.default_rng(1).random((3 * AGES, 100))
    for _ in range(RESAMPLES // 2_000):
        matrix @ draw(random, 2_000, 100).T


PEAK_MEMORY = """
import resource, sys, instar
instar.analyze(sys.argv[1])
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
"""


def core(folder):
    small, large = result_of(long_lived(100)), result_of(long_lived(1_000))
    least, usual = seconds(floor, 9), seconds(lambda: with_errors(small), 9)
    report("Floor: draw the weights and multiply once", least)
    report(f"{RESAMPLES:,} resamples of {len(small.model.estimated)} parameters", usual)
    report("  against the floor", usual / least, "×", 3)
    report("  1,000 individuals against 100", seconds(lambda: with_errors(large), 3) / usual, "×", 10)
    pair, permuting = [], {"test": "permutation", "resamples": RESAMPLES}

    def rear_pair():  # anew each time, as the test remembers a pair
        cohorts = (replace(long_lived(100, seed), name=str(seed)) for seed in (1, 2))
        pair[:] = [with_errors(result_of(one, **permuting)) for one in cohorts]

    def permute():
        for one in pair[0].model.estimated:
            compare([group_of(result, one.key) for result in pair], pair[0].settings)

    report("Permutation tests of every parameter, for one pair", seconds(permute, 3, rear_pair), target=1)
    cohort = long_lived(100)
    counts = lab.write_workbook(folder / "groups.xlsx", {"Group": designs.group_counts(cohort)})
    for name, other in {
        "a fifth lost": designs.with_losses(cohort, 1),
        "separate cohorts": designs.separate(long_lived(60), long_lived(60)),  # with its 40 adults
        "adults alone": designs.adults_alone(long_lived(150), PreadultValues(25, 0.7, 0.5)),
        "ten cages": designs.in_cages(cohort, 10),
        "a group": instar.read(counts).cohorts[0],
    }.items():
        result = result_of(other)
        report(
            f"  {name} against a plain cohort",
            seconds(lambda result=result: with_errors(result), 3) / usual,
            "×",
            3,
        )
    files = [workbook(folder, size) for size in (100, 1_000)]
    if os.name != "nt":
        report(
            "  peak memory at 1,000 individuals",
            float(in_new_process("-c", PEAK_MEMORY, files[1])),
            "MB",
            400,
        )
    for path in files:
        report(f"Import {int(path.stem):,} individuals", seconds(lambda path=path: instar.read(path), 3))
    for path in (wide_sheet(folder, "xlsx"), wide_sheet(folder, "csv")):
        report(
            f"Import 10,000 rows by 30 columns, {path.suffix}",
            seconds(lambda path=path: instar.read(path), 3),
            target=5,
        )
    scenario = instar.Scenario(days=100, releases=(instar.Release(0, "Egg", 0, 10),))
    report(
        "Band of 2,000 cohorts over 100 days",
        seconds(lambda: instar.project(small, scenario, band=True), 3),
        target=2,
    )
    command = ("-m", "instar_app", "analyze", next(iter(EXAMPLES.values())), "--out", folder / "out")
    report(
        "Start, analyse and export the ladybird example",
        seconds(lambda: in_new_process(*command), 3),
        target=15,
    )


SHOW_WINDOW = """
import os, instar_app.cli
from instar_app.launch import Application, MainWindow
application, window = Application(), MainWindow()
window.show()
application.processEvents()
window.repaint()
os._exit(0)
"""


def window(folder):
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ["INSTAR_HOME"] = str(folder)
    report("Window up", seconds(lambda: in_new_process("-c", SHOW_WINDOW)), target=1.5)
    from PySide6.QtCore import QEventLoop, QTimer

    from instar_app.launch import Application, MainWindow

    application, frame, path = Application(), MainWindow(), workbook(folder, 100)
    frame.show()
    bench = frame.bench

    def wait(is_busy=lambda: frame.busy):
        while is_busy():
            loop = QEventLoop()
            QTimer.singleShot(2, loop.quit)
            loop.exec()

    def painted(change):
        def work():
            change()
            for _ in range(3):  # the layout, the scene and the screen each take a turn
                application.processEvents()

        return work

    def open_file(path=path):
        frame.opener.open_paths([path])
        wait(lambda: frame.opener.job.running)

    thousand = lab.write_csv(folder / "thousand.csv", lab.durations(long_lived(1_000)))
    open_file(thousand)
    form, roles = application.activeModalWidget(), cycle(("ignore", "stage"))
    change = painted(lambda: (form.edit([("column", f"L2={next(roles)}")]), wait(lambda: form.job.running)))
    report("The import form follows a change, at 1,000 rows", seconds(change, 7, wait), target=0.3)
    form.reject()
    open_file()
    application.activeModalWidget().accept()  # from now on, the layout is remembered

    report(
        "File to curves",
        seconds(painted(open_file), before=lambda: (wait(), frame.close_project())),
        target=0.5,
    )
    report("  and then standard errors", seconds(wait, before=open_file))
    frame.show_tab(3)
    day = bench.projection.editor.releases.rows[0][0]
    report("A changed release redrawn", seconds(painted(day.stepUp), 11, wait) * 1e3, "ms", 50)
    frame.show_tab(0)
    bench.data.pages.chips["eggs"].click()
    model, counts = bench.data.cells.model(), iter(range(99))
    edit = painted(lambda: model.setData(model.index(0, 20), str(next(counts))))
    report("An edit redrawn in the Data tab", seconds(edit, 11, wait) * 1e3, "ms", 50)
    lives = painted(bench.data.draw_lives)
    report("  and, once typing pauses, the lives beside it", seconds(lives, 11, wait) * 1e3, "ms")
    frame.show_tab(1)
    report(
        "An edit undone, and the curves redrawn",
        seconds(painted(frame.workspace.history.undo), 7, wait) * 1e3,
        "ms",
        50,
    )
    frame.workspace.history.setClean()
    frame.close()


def limits(folder):
    header = ["ID", "Egg", "Larva", "Adult"]
    tables = {
        "200,000 individuals": [header, *([n, 2, 3, 4] for n in range(200_000))],
        "4,001 age steps": [header, [1, 2, 3, 3_996]],
        "31 stages": [["ID", *(f"L{n}" for n in range(1, 32)), "Adult"], [1] * 33],
        "201 treatments": [["Treatment", *header], *([f"T{n // 20}", n, 2, 3, 4] for n in range(201 * 20))],
    }
    paths = {
        name: lab.write_csv(folder / f"{index}.csv", rows)
        for index, (name, rows) in enumerate(tables.items())
    }
    paths["5,001 individuals, with eggs and prey"] = workbook(folder, 5_001)
    paths["a file over 50 MB"], paths["over 500 MB unpacked"] = folder / "large.csv", folder / "packed.xlsx"
    paths["a file over 50 MB"].write_bytes(b"1,2\n" * 13_000_000)
    with (
        zipfile.ZipFile(folder / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as sheet,
    ):
        for _ in range(51):
            sheet.write(b" " * 10_000_000)

    def refuse(path):
        with suppress(instar.InputError):
            instar.analyze(path)
            sys.exit(f"{path.name} was not refused.")

    for name, path in paths.items():
        report(f"Refuse {name}", seconds(lambda path=path: refuse(path), 1), target=2)


def log(folder):
    """The daily log of 1,000 laying females on its hundredth day."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ["INSTAR_HOME"] = str(folder)
    from PySide6.QtTest import QTest

    from instar_app.launch import Application, MainWindow
    from instar_app.model import clock

    blank, random = logs.rearing(1_000), np.random.default_rng(1)

    def followed(subject):
        young = [Check(logs.FIRST + age * DAY, logs.STAGES[age // 5]) for age in range(15)]
        laid = enumerate(random.poisson(9, 85).astype(float).tolist(), 15)
        adult = [Check(logs.FIRST + age * DAY, "Adult", "F", counts=(("eggs", eggs),)) for age, eggs in laid]
        return subject._replace(checks=(*young, *adult))

    treatment = with_subjects(blank, list(map(followed, subjects_of(blank))))
    project = Project(data=Dataset(treatments=moved_to_end_on([treatment], clock.today() - DAY)))
    digest = save_project(project, path := folder / "log.instar")
    report(
        "A log of 1,000 insects and 100 days is saved whole", seconds(lambda: save_project(project, path), 3)
    )
    report("… and read", seconds(lambda: open_project(path), 3))
    application, frame = Application.instance() or Application(), MainWindow()
    frame.show()
    frame.workspace.open(project, path, digest=digest)
    tray = frame.bench.log.today.tray
    QTest.qWait(300)

    def press(key):
        QTest.keyClick(tray, key)
        application.processEvents()

    times = [seconds(lambda key=key: press(key), 1) * 1e3 for key in "8 " * 100]
    assert sum(len(record.checks) for record in open_project(path).data.treatments[0].records) == 100_100
    report("An entry is on disk and shown", statistics.median(times[1::2]), "ms", 50)
    report("… the slowest of 100", max(times), "ms")
    report("All the rest are unchanged", seconds(lambda: (frame.bench.log.today.rest.click(), press("y")), 1))
    report("The life table follows", seconds(lambda: frame.show_tab(1), 1))
    frame.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for part in (core, window, log, limits):
            if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                part(Path(scratch))
