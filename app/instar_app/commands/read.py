"""instar read"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from instar.analysis.answer_effects import effects_of
from instar.importing.description.flags import outline_text, role_text
from instar.importing.description.slots import RowIs
from instar.importing.description.tables import Column, Outline
from instar.importing.form import TableForm, forms_of, slot_label
from instar.importing.shapes import SHAPES
from instar.problems import Answer, InputError
from instar.records.checking.studies import explained_study
from instar.reporting.json_output import dumps, problems_json, reading_json
from instar.storage.opening import import_files, is_project, open_files
from instar_app.commands import options
from instar_app.commands.console import expanded, read_back_lines, tell_problems

HELP = "show how spreadsheets are read, and the flag that changes each part of it"


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", type=Path, help="spreadsheets")
    parser.add_argument("--json", action="store_true", help="print JSON instead of the form")
    options.add_reading(parser)


def run(arguments: Namespace) -> int:
    paths, flags = expanded(arguments.files), options.reading_flags(arguments)
    if any(map(is_project, paths)):
        forms, study = [], explained_study(open_files(paths, **flags).data, effects_of)
    else:
        imported = import_files(paths, **flags)
        forms, study = forms_of(imported), explained_study(imported.dataset, effects_of, imported.study)
    if arguments.strict and any(problem.is_open_question for problem in study.problems):
        raise InputError(study.problems)
    if arguments.json:
        tables = list(map(_table_json, forms))
        print(dumps(reading_json(study) | {"tables": tables, "problems": problems_json(study.problems)}))
        return 0
    for form in forms:
        print(*_form_lines(form), "", sep="\n")
    if not forms and not study.cohorts:
        print(f'Describe a table with --table "SHEET!A1:H40=ROW_IS". A row is one of: {", ".join(RowIs)}.')
    print(*read_back_lines(study), sep="\n", flush=True)
    tell_problems(study.problems)
    return 0


def _form_lines(form: TableForm) -> Iterator[str]:
    table = form.table
    outline = Outline(table.sheet, form.range, table.shape, table.transposed, table.header >= 0)
    line = "column" if table.transposed else "row"
    yield f"{table.sheet} {form.range}: each {line} is {SHAPES[table.shape].label}."
    yield f"    {Answer('', 'table', outline_text(outline)).flag}"
    rows = (
        [
            (
                "Name",
                table.treatment,
                Answer(
                    "", "slot", f"{table.sheet}!name@{form.range.partition(':')[0]}={table.treatment}"
                ).flag,
            )
        ]
        if table.treatment
        else []
    )
    for slot in form.slots:
        rival = form.rivals.get(slot)
        others = f" (or {', '.join(answer.label for answer in rival.answers[1:])})" if rival else ""
        rows.append((slot_label(slot, table.shape), (form.filling(slot) or "-") + others, form.flag(slot)))
        rows += [
            (
                "",
                f"'{code.text}': {code.choices.get(code.meaning, code.meaning)}",
                Answer("", "code", f"{code.key}={code.meaning or 'blank'}").flag,
            )
            for code in form.codes(slot)
        ]
    rows.append(("Unit of time", form.unit, f"--slot unit={form.unit}"))
    if form.not_read:
        rows.append(("Not read", form.columns_text(form.not_read), ""))
    widths = [min(max(len(row[at]) for row in rows), 50) for at in (0, 1)]
    yield from (
        f"  {name:{widths[0]}}  {filling:{widths[1]}}  {flag}".rstrip() for name, filling, flag in rows
    )


def _table_json(form: TableForm) -> dict[str, Any]:
    def described(column: Column) -> dict[str, str]:
        return {"column": form.letter(column.index), "header": column.header, "role": role_text(column)}

    table = form.table
    slots = {
        str(slot): {
            "label": slot_label(slot, table.shape),
            "text": form.filling(slot),
            "columns": list(map(described, form.columns(slot))),
            "codes": {code.text: code.meaning for code in form.codes(slot)},
            "flag": form.flag(slot),
        }
        for slot in form.slots
        if form.filling(slot)
    }
    return {
        "sheet": table.sheet,
        "range": form.range,
        "row_is": str(table.shape),
        "sideways": table.transposed,
        "name": table.treatment or None,
        "slots": slots,
        "not_read": [
            {"column": form.letter(column.index), "header": column.header} for column in form.not_read
        ],
    }
