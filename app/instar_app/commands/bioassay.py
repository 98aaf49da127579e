"""instar bioassay"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from instar.analysis.study_analysis import analyze_study
from instar.messages import say
from instar.problems import refusal
from instar.reporting.export import export_all
from instar.reporting.json_output import dumps, problems_json, reading_json
from instar.reporting.project_contents import contents_of
from instar.reporting.study_analyses.bioassay import ENTRY, bioassay_json
from instar_app.commands import options
from instar_app.commands.console import read_back_lines, tell, tell_notes, tell_problems

HELP = "lethal concentrations, from the columns Treatment, Dose, N and Dead"


def add_options(parser: ArgumentParser) -> None:
    options.add_shared(parser)
    options.add_flags(parser, "the lines", ENTRY.flags)


def run(arguments: Namespace) -> int:
    project = options.project_of(arguments)
    project = replace(project, data=replace(project.data, treatments=()), pest_control=None)
    if not project.data.doses:
        raise refusal(
            say("There is no bioassay."),
            say(
                "Give a row for each dose or replicate, with the columns Dose, N and Dead. "
                "Those are counts, not percentages."
            ),
        )
    study = options.study_of(arguments, project)
    analysis = analyze_study(study, project.settings)
    content, contents = bioassay_json(analysis), contents_of(project, analysis)
    tell(*study.summary, *(() if study.confirmed else read_back_lines(study)))
    tell_problems(analysis.problems)
    if arguments.out:
        tell_notes(export_all(contents, arguments.out, project.export))
    if arguments.json:
        print(dumps(content | {"reading": reading_json(study), "problems": problems_json(analysis.problems)}))
    else:
        print(*(item.content.as_text() for item in contents.tables()), sep="\n\n")
    return 0
