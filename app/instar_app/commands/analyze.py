"""instar analyze"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from instar.analysis.life_table.identities import identities
from instar.analysis.study_analysis import analyze_study
from instar.messages import say
from instar.options.export import SIDES
from instar.problems import refusal
from instar.reporting import side_by_side
from instar.reporting.export import expect_export, export_all
from instar.reporting.json_output import analysis_json, dumps
from instar.reporting.paper.exporting import export_paper
from instar.reporting.project_contents import contents_of
from instar.reporting.study_analyses import STUDY_ANALYSES
from instar.settings import TESTS
from instar_app.commands import options
from instar_app.commands.console import progress_line, read_back_lines, tell, tell_notes, tell_problems

HELP = "life table and consumption, with standard errors and comparisons"


def add_options(parser: ArgumentParser) -> None:
    options.add_shared(parser)
    add = parser.add_argument_group("standard errors and comparisons").add_argument
    add("--resamples", type=int, metavar="N", help="default: 100000; 0 skips standard errors")
    add("--method", choices=("bootstrap", "jackknife"))
    add("--test", choices=TESTS, help="default: the paired bootstrap test")
    add("--interval", choices=("percentile", "small-sample"), help="default: percentile")
    add("--holm", action="store_true", default=None, help="adjust P values by Holm's method")
    add("--letters", choices=("sound", "all"), help="all: print them also where the errors are uncertain")
    add("--by", metavar="FACTOR", help="compare treatments only within each level of this factor")
    add(
        "--add-rows",
        type=options.listing,
        metavar="KEY,…",
        help="to the tables, such as Fr,mortality; or all",
    )
    add("--drop-rows", type=options.listing, metavar="KEY,…", help="from the tables, such as GRR")
    add("--within", action="store_true", help="also compare stages, and females with males")
    add("--side-by-side", choices=tuple(SIDES), action="append", default=[], help="also show both ways")
    add("--offspring", metavar="WORD", help="what they are, such as nymphs; default: proposed from the data")
    add("--paper", metavar="DIR", type=Path, help="write the manuscript, its figures and the deposit here")
    add("--save-resamples", action="store_true", help="with --out, write each treatment's resamples")
    options.add_flags(parser, "further analyses", (flag for entry in STUDY_ANALYSES for flag in entry.flags))


def run(arguments: Namespace) -> int:
    if arguments.out and arguments.paper and arguments.out.resolve() == arguments.paper.resolve():
        raise refusal(say("--out and --paper name the same folder."), say("Give each a folder of its own."))
    if arguments.out:
        expect_export()
    project = options.project_of(arguments)
    study = options.study_of(arguments, project)
    tell(*study.summary, *(() if study.confirmed else read_back_lines(study)))
    with progress_line("Resampling") as progress:
        analysis = analyze_study(study, project.settings, progress)
        for side in arguments.side_by_side if analysis.treatments else ():  # this says why, if it cannot be
            side_by_side.both_ways(analysis, side, analysis[0].name, progress)
        contents = contents_of(project, analysis, project.scenarios if arguments.out else (), progress)
    analysis = contents.analysis
    tell_problems(analysis.problems)
    if project.settings.eggs == "all" and any(cohort.hatched for cohort in study.cohorts):
        tell("note: Hatched eggs were recorded. --eggs hatched counts only those.")
    if arguments.out:
        with progress_line("Writing") as progress:
            notes = export_all(contents, arguments.out, project.export, progress)
        tell_notes(notes)
    if arguments.paper:
        with progress_line("Writing the paper") as progress:
            notes = export_paper(project, contents, arguments.paper, progress)
        tell_notes(notes)
    extra = [f"by {side}" for side in arguments.side_by_side] + ["stages", "sexes"] * arguments.within
    if arguments.json:
        contents = replace(contents, analysis=analysis.for_scripts())
        tables = (
            {item.name: item.content.data for item in contents.tables() if item.kind in extra}
            if extra
            else {}
        )
        print(dumps(analysis_json(contents.analysis) | ({"tables": tables} if tables else {})))
        return 0
    print(
        *(
            item.content.as_text()
            for item in contents.tables()
            if ", " not in item.name or item.kind in (*extra, "rearing")
        ),
        sep="\n\n",
    )
    checks = [check for result in analysis.treatments for check in identities(result)]
    print(f"\n{sum(check.holds for check in checks)} of {len(checks)} checks passed." if checks else "")
    return 0
