"""The window and whole studies, against a release.

    python packaging/dev.py python tests/benchmarks/whole_studies.py [COMMIT]

Each measurement is a new process, timed from its start. The two versions take turns.
"""

import compileall
import json
import os
import re
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from io import BytesIO
from itertools import product
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from speed import long_lived

import lab_sheets as lab
from instar_resources import EXAMPLES

ROOT, RUNS = Path(__file__).parents[2], 5
TO_LETTERS = """
import json, resource, sys, instar
analysis = instar.analyze(sys.argv[1])
names = ("population", "development", "reproduction", "consumption", "prey")
tables = [instar.table(analysis, name) for name in names]
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(json.dumps([megabytes, [row[:12] for table in tables for row in table[1:]]]))
"""


def twelve(path):
    sheets = {}
    for number in range(12):
        cohort = long_lived(100, number)
        parts = {
            "Individuals": lab.durations(cohort),
            "Eggs": lab.wide(cohort, "eggs"),
            "Prey": lab.wide(cohort, "prey"),
        }
        for title, (header, *rows) in parts.items():
            sheets.setdefault(title, [["Treatment", *header]]).extend(
                [f"Diet {number + 1}", *row] for row in rows
            )
    return lab.write_workbook(path, sheets)


def run(source, *arguments):
    paths = os.pathsep.join(str(source / folder) for folder in ("core", "app", "resources"))
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments], env=os.environ | {"PYTHONPATH": paths}, check=True, capture_output=True
    )
    return time.perf_counter() - start, done.stdout


def in_turns(name, sources, arguments, turns=RUNS):
    runs = [[run(source, *arguments(source, turn)) for source in sources] for turn in range(turns)]
    old, new = (statistics.median(seconds for seconds, _ in own) for own in zip(*runs, strict=True))
    print(f"{name}: {old:.1f} s, now {new:.1f} s, {old / new:.2f} times as fast", flush=True)
    return [printed for _, printed in runs[0]]


def windows_in_turns(sources):
    """Each version's window is timed by its own speed.py."""
    times = {}
    for _, source in product(range(RUNS), sources):
        _, printed = run(source, source / "tests" / "benchmarks" / "speed.py", "window")
        for task, value, unit in re.findall(r"^(.{58}) *([\d.e+]+) (m?s)", printed.decode(), re.MULTILINE):
            times.setdefault((task.rstrip(), unit), {}).setdefault(source, []).append(float(value))
    for (task, unit), own in times.items():
        if len(own) == len(sources):
            old, new = (statistics.median(own[source]) for source in sources)
            print(
                f"{task}: {old:.3g} {unit}, now {new:.3g} {unit}, {old / new:.2f} times as fast", flush=True
            )


def largest_change(old, new):
    changes = [0.0]
    for before, after in zip(old, new, strict=True):
        for a, b in zip(before, after, strict=True):
            is_number = isinstance(a, float) and isinstance(b, float)
            changes.append(abs(a - b) / max(abs(a), 1e-9) if is_number else float(a != b))
    return max(changes)


def main(folder, release="894d8aa"):
    archive = subprocess.check_output(["git", "archive", release], cwd=ROOT)
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder / "release", filter="data")
    sources, study = (folder / "release", ROOT), twelve(folder / "twelve.xlsx")
    for source in sources:  # as in an installed program
        for package in ("core", "app"):
            compileall.compile_dir(source / package, quiet=1)
    windows_in_turns(sources)
    old, new = map(
        json.loads,
        in_turns("Twelve treatments to letters", sources, lambda *_: ("-c", TO_LETTERS, study), 4 * RUNS),
    )
    print(
        f"  peak memory: {old[0]:.0f} MB, now {new[0]:.0f} MB; largest change "
        f"{largest_change(old[1], new[1]):.1g}"
    )
    for name, path in (("three", next(iter(EXAMPLES.values()))), ("twelve", study)):

        def exporting(source, turn, name=name, path=path):
            return "-m", "instar_app", "analyze", path, "--out", folder / f"{name} {source.name} {turn}"

        in_turns(f"Export of {name} treatments", sources, exporting)
        old, new = ({one.name for one in exporting(source, 0)[-1].rglob("*")} for source in sources)
        print(f"  {len(old)} files, of which {len(old - new)} are gone; {len(new - old)} are new")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        main(Path(scratch), *sys.argv[1:])
