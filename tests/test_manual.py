"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from instar_app.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def _beside_the_example(tmp_path, monkeypatch, ladybird_file):
    shutil.copy(ladybird_file, tmp_path / "ladybird.xlsx")
    monkeypatch.chdir(tmp_path)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", text_of(page), re.DOTALL)[1]


@pytest.mark.parametrize("line", block("docs/scripts.md", "sh").splitlines())
def test_commands(line):
    assert main(shlex.split(line)[1:]) == 0


@pytest.mark.parametrize(
    ("page", "written"), [("README.md", "results/report.docx"), ("docs/scripts.md", "survival.png")]
)
def test_scripts(page, written):
    exec(block(page, "python"), {})
    assert Path(written).is_file()


def test_every_table_and_figure_of_the_papers_is_made():
    names = {}
    exec(block("docs/papers.md", "python"), names)
    calls = re.findall(r"(?m)^\| (?:Table|Fig).*`(.+)` \|$", text_of("docs/papers.md"))
    assert len(calls) == 32
    for call in calls:
        made = eval(call, names)
        assert len(made) > 5 if call.startswith("table") else made.axes[0].lines, call


def test_links_and_pictures_exist():
    links = [page.parent / link for page in PAGES for link in re.findall(r"\]\(([^):#]+)[#)]", text_of(page))]
    assert links and [link for link in links if not link.is_file()] == []
