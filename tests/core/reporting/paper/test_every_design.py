"""The suggested paper of any study is made, or is refused in words."""

import pytest

from assays import assay_file
from instar import InputError
from instar.reporting.paper import manuscript as writing
from instar.reporting.paper.exporting import made_for
from instar.reporting.paper.listing import name_in_the_list
from instar.reporting.report.outline import CaptionedFigure, Paragraph
from instar.reporting.tables.description import ReportTable
from instar.reporting.text import plain
from instar.storage.opening import open_files
from instar_resources import FOLDER
from papers import example, prepared, unwatched

STEMS = sorted(path.stem.removesuffix(" (simulated)") for path in (FOLDER / "examples").glob("*.xlsx"))
SETTINGS = {
    "as it opens": {},
    "hatched eggs": {"eggs": "hatched"},
    "female model": {"model": "female"},
    "jackknife": {"method": "jackknife"},
    "no resamples": {"resamples": 0},
}


@pytest.mark.parametrize("variant", SETTINGS)
@pytest.mark.parametrize("stem", [*STEMS, "Bioassay alone"])
def test_the_suggested_paper_is_made_or_refused(stem, variant, tmp_path):
    opened = example(stem) if stem in STEMS else open_files([assay_file(tmp_path)])
    try:
        project, contents = prepared(opened, **{"resamples": 20} | SETTINGS[variant])
        made = made_for(project, contents, unwatched)
    except InputError as error:
        assert variant not in ("as it opens", "no resamples") and error.problems[0].cause
        return
    parts = [*writing.manuscript(made, contents), *writing.supplement(made, contents)]
    titles = [part.title for part in parts if isinstance(part, ReportTable)]
    titles += [part.caption for part in parts if isinstance(part, CaptionedFigure)]
    assert {plain(title).split(".")[0].removesuffix(", continued") for title in titles} == made.keys()
    assert "Table 1" in made and all(name_in_the_list(own.item, contents.analysis) for own in made.values())
    texts = [*titles, *(part.text for part in parts if isinstance(part, Paragraph))]
    assert not {"nan", "None", "inf"} & {
        word.strip("().,;") for text in texts for word in plain(text).split()
    }
