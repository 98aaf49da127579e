"""The options that several subcommands share, and what they mean."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from instar.analysis.study_analysis import require_known
from instar.cohort import StageGroup
from instar.importing.description.flags import NAMED, PAIRED, TABLE_SETTINGS
from instar.importing.description.slots import RowIs, Slot
from instar.importing.files.text import ENCODINGS
from instar.messages import say
from instar.options.figure_style import FORMATS, Styles
from instar.problems import listed, refusal
from instar.projection.scenario import Control
from instar.reporting.views import Flag
from instar.settings import Settings
from instar.storage.opening import open_files, ticked_study, with_factors
from instar.storage.project import Project
from instar.study import Study
from instar_app.commands.console import expanded


def number(text: str) -> float:
    try:
        value = float(Fraction(text)) if "/" in text else float(text)
    except (ValueError, ZeroDivisionError, OverflowError):
        value = math.nan
    if not math.isfinite(value):
        raise ArgumentTypeError(f"'{text}' is not a number such as 10000 or 2.5")
    return value


def _formats(text: str) -> tuple[str, ...]:
    formats = tuple(dict.fromkeys(part.strip().lower() for part in text.split(",")))
    if not set(formats) <= set(FORMATS):
        raise ArgumentTypeError(f"choose from {','.join(FORMATS)}")
    return formats


def _group(text: str) -> StageGroup:
    name, _, stages = text.partition("=")
    if not name or not stages:
        raise ArgumentTypeError("write it as NAME=STAGE,STAGE,…")
    return StageGroup(name.strip(), tuple(stage.strip() for stage in stages.split(",")))


def listing(text: str) -> tuple[str, ...]:
    return tuple(filter(None, (part.strip() for part in text.split(","))))


def _factor(text: str) -> tuple[str, list[str]]:
    name, _, levels = text.partition("=")
    if not name or not levels:
        raise ArgumentTypeError("write it as FACTOR=LEVEL,LEVEL,…")
    return name.strip(), levels.split(",")


def around_stage(form: str, before: int, after: int) -> Callable[[str], tuple[Any, ...]]:
    """Numbers on either side of a stage's name, which may itself hold colons."""

    def parse(text: str) -> tuple[Any, ...]:
        parts = text.split(":")
        if len(parts) <= before + after:
            raise ArgumentTypeError(f"write it as {form}")
        stage = ":".join(parts[before : len(parts) - after])
        return (*map(number, parts[:before]), stage, *map(number, parts[len(parts) - after :]))

    return parse


def spray(text: str, before: int = 1) -> Control:
    lasting = len(text.split(":")) > before + 2 and text.split(":")[-2].replace(".", "").isdecimal()
    *day, stages, mortality, duration = around_stage("DAY:STAGE:MORTALITY", before, 2)(
        text if lasting else f"{text}:1"
    )
    if any(value % 1 for value in (*day, duration)):
        raise ArgumentTypeError("a spray's day and duration are whole days")
    return Control(int(sum(day)), ((stages, mortality),), int(duration))


def as_one_spray(sprays: Sequence[Control]) -> Control | None:
    mortality = tuple(share for each in sprays for share in each.mortality)
    return Control(0, mortality, max(each.duration for each in sprays)) if sprays else None


def _numbers(text: str) -> tuple[float, ...]:
    return tuple(map(number, listing(text)))


def add_flags(parser: ArgumentParser, title: str, flags: Iterable[Flag]) -> None:
    add = parser.add_argument_group(title).add_argument
    for flag in flags:
        name = f"--{flag.name.replace('_', '-')}"
        if flag.kind == "switch":
            add(name, action="store_true", default=None, help=flag.help)
        else:
            parse: Any = {"text": str, "number": number, "numbers": _numbers}[flag.kind]
            add(name, type=parse, choices=flag.choices, metavar=flag.metavar or None, help=flag.help)


def add_shared(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files", metavar="FILE", nargs="+", type=Path, help="spreadsheets, or one .instar project"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")
    add = parser.add_argument_group("files to write").add_argument
    add("--out", metavar="DIR", type=Path, help="write results.xlsx, report.docx and figures/ here")
    add("--figure-format", type=_formats, metavar=",".join(FORMATS), help="default: pdf")
    add("--width-mm", type=number, metavar="W", help="default: 140")
    add("--dpi", type=int, metavar="D", help="default: 600")
    add("--black-and-white", action="store_true", default=None)
    add("--treatments-as", choices=("rows", "columns"), help="in tables; default: rows if there are many")
    add("--pdf-report", action="store_true", help="write report.pdf too")
    add = parser.add_argument_group("analysis").add_argument
    add("--eggs", choices=("all", "hatched"))
    add("--model", choices=("two-sex", "female"))
    add(
        "--step",
        type=number,
        metavar="DAYS",
        help="the age step, such as 1/2; default: the longest that fits",
    )
    add(
        "--group", type=_group, action="append", metavar="NAME=STAGE,…", help="report these stages as one too"
    )
    add("--pairs", choices=("split", "subtract"), help="how a pair's prey is shared")
    add(
        "--mates-replaced", action="store_true", default=None, help="dead mates were replaced from the colony"
    )
    add("--gap-window", type=int, metavar="DAYS", help="for gaps in prey by age; default: 10")
    add("--series", metavar="NAME", help="one kind of consumption; default: their sum")
    add(
        "--factor",
        type=_factor,
        action="append",
        metavar="FACTOR=LEVEL,…",
        help="a level for each treatment, in their order",
    )
    add("--word", help="predation, parasitism, consumption, …")
    add("--unit", help="aphids, hosts, cm², …")
    add("--seed", type=int, metavar="S", help="default: 1")
    add("--confidence", type=number, metavar="SHARE", help="default: 0.95")
    add = parser.add_argument_group("for adults alone").add_argument
    add("--preadult", type=number, metavar="DAYS", help="from birth to emergence")
    add("--preadult-survival", type=number, metavar="S", help="a share, such as 0.8")
    add(
        "--female-share", type=number, metavar="W", help="among those that emerge; also for unsexed immatures"
    )
    add("--preadult-n", type=int, metavar="N", help="the newborns that those came from, to resample them")
    add("--preadult-sd", type=number, metavar="DAYS", help="of the females' preadult time")
    add_reading(parser)


def add_reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("how the sheets are read").add_argument
    for option, meaning in (
        ("table", f"what a row of these cells is: {', '.join(RowIs)}; or skip"),
        ("column", f"a column's role, by header or letter: {', '.join(Slot)}; start:Pupa names its stage"),
        ("slot", f"one value for every row, such as birth=2025-03-03; or {', '.join(TABLE_SETTINGS)}"),
        ("code", "such as Sex:1=F, or Outcome:frozen=lost"),
        ("answer", "to another question, as its warning gives it"),
        ("cell", "correct a cell, and leave the file as it is"),
    ):
        add(f"--{option}", action="append", metavar=PAIRED[option], help=meaning)
    add("--save-reading", type=Path, metavar="FILE", help="write the whole reading as text to edit")
    add("--reading", type=Path, metavar="FILE", help="follow saved import settings, with no detection")
    add("--strict", action="store_true", help="exit with 2 while a question is open")
    add("--faulty", choices=("exclude",), help="leave out the records that cannot be right, and list them")
    add("--decimal", choices=(".", ","), metavar=".|,", help="the decimal mark")
    add("--date-order", choices=("dmy", "mdy", "ymd"))
    add("--encoding", metavar="NAME", help=f"of text that is not Unicode: {', '.join(ENCODINGS)}")
    add("--blanks", choices=("zero", "span"), help="span: a count covers the days since the last one")
    add("--lost", choices=("censor", "exclude", "dead"), help="those that escaped or were alive at the end")
    add("--cages", choices=("whole", "ignore"), help="whether a resample draws whole cages")
    add("--last-counts", choices=("before", "error"), help="counts of the day on which it was found dead")
    add("--rising", choices=("missed", "error"), help="counts of a group that no younger stage can supply")
    add(
        "--pair-rows",
        choices=("same", "own"),
        help="equal counts in two mates' rows: the pair's, or each one's",
    )


def _given(arguments: Namespace, names: "tuple[str, ...] | list[str]") -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name, None)) is not None}


def reading_flags(arguments: Namespace) -> dict[str, Any]:
    return _given(arguments, (*NAMED, *PAIRED, "reading", "save_reading"))


def _settings_given(arguments: Namespace) -> dict[str, Any]:
    return _given(arguments, [field.name for field in fields(Settings)])


def study_of(arguments: Namespace, project: Project) -> Study:
    study = ticked_study(project, arguments.strict)
    require_known(study, Settings(**_settings_given(arguments)))
    return study


def one_treatment(arguments: Namespace, project: Project) -> Study:
    """Return the treatment that --treatment names, or the only one."""
    return only_treatment(study_of(arguments, project), arguments.treatment, "--treatment")


def only_treatment(study: Study, name: str | None, flag: str) -> Study:
    names = [cohort.name for cohort in study.cohorts]
    if not names:
        raise refusal(say("These data hold a bioassay, and no life table."), say("Use instar bioassay."))
    if name not in names and (name or len(names) > 1):
        cause = (
            say("There is no treatment '{treatment}'.", treatment=name)
            if name
            else say("The file has several treatments.")
        )
        raise refusal(cause, say("Name one with {flag}: {names}.", flag=flag, names=listed(names, 30)))
    chosen = study.cohorts[names.index(name or names[0])]
    return replace(study, cohorts=(chosen.beside(study.kinds),))


def project_of(arguments: Namespace) -> Project:
    """The files, with the options laid over whatever a project holds."""
    project = open_files(expanded(arguments.files), **reading_flags(arguments))
    project = with_factors(project, dict(arguments.factor or ()))
    if arguments.treatments_as:
        project = replace(project, shows=project.shows._replace(down=arguments.treatments_as == "rows"))
    changes = _settings_given(arguments)
    if arguments.group:
        changes["groups"] = tuple(arguments.group)
        known = dict.fromkeys(stage for treatment in project.data.treatments for stage in treatment.stages)
        for stage in (
            stage for group in arguments.group for stage in group.stages if known and stage not in known
        ):
            raise refusal(
                say("There is no stage '{stage}' to group.", stage=stage), f"Use {listed(known, 30)}."
            )
    look = _given(arguments, ("width_mm", "dpi", "black_and_white"))
    styles = Styles(
        replace(project.styles.default, **look),
        {key: replace(style, **look) for key, style in project.styles.own.items()},
    )
    wanted = replace(
        project.export,
        workbook=True,
        reports=("docx", "pdf") if arguments.pdf_report else ("docx",),
        figure_formats=arguments.figure_format or project.export.figure_formats or ("pdf",),
        resamples=getattr(arguments, "save_resamples", False),
        sides=tuple(dict.fromkeys((*project.export.sides, *getattr(arguments, "side_by_side", ())))),
    )
    if arguments.figure_format:
        project = replace(project, paper=replace(project.paper, figure_format=arguments.figure_format[0]))
    return replace(project, settings=replace(project.settings, **changes), styles=styles, export=wanted)
