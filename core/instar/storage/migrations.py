"""Each takes the "project" of the format version that it is listed under to that of the next."""

import re
from collections.abc import Callable
from typing import Any

from instar.cohort import ADULT, FEMALE, MALE
from instar.importing.description.slots import Slot
from instar.importing.description.toml_text import shape_named
from instar.vocabulary.headings import UNITS, meaning_of

Content = dict[str, Any]


def _plans_to_reading(project: Content) -> Content:
    """Format 1 kept the user's corrections among the choices, as a plan of blocks for each sheet."""
    data = project.get("data", {})
    choices = dict(data.get("choices", {}))
    plans = choices.pop("plans", [])
    reading = {
        "tables": [
            _table(block, headers)
            for plan in plans
            for block, headers in zip(plan["blocks"], plan["headers"], strict=True)
        ],
        "skipped": [plan["sheet"] for plan in plans if not plan["blocks"]],
        "answers": {key: value for key, value in choices.items() if value},
    }
    return project | {"data": data | {"choices": choices}, "reading": reading}


def _table(block: Content, headers: list[str]) -> Content:
    layout = block["layout"]
    kept = ("sheet", "header", "first", "last", "transposed", "treatment", "origin")
    return {key: block[key] for key in kept} | {
        "layout": {"long table": "daily log", "prey by age": layout, "males alone": layout}.get(
            layout, "individuals"
        ),
        "columns": [
            _column(column, header, layout) for column, header in zip(block["columns"], headers, strict=True)
        ],
    }


def _column(column: Content, header: str, layout: str) -> Content:
    role = {"time": "day"}.get(column["role"], column["role"])
    stage = column["name"] if role == "stage" else ""
    if role == "adult":
        stage = (
            ADULT
            if layout == "dates"
            else {"female": FEMALE, "male": MALE}.get(meaning_of(column["name"]), "")
        )
    if layout == "dates" and role in ("stage", "adult"):
        role = "start"
    unit = min(UNITS, key=lambda name: abs(UNITS[name] - column["scale"]))
    return {
        "index": column["index"],
        "role": role,
        "header": " ".join(header.split()),
        "stage": stage,
        "unit": unit,
    }


def _roles_to_slots(project: Content) -> Content:
    """Format 2 had one layout for all tables with a row for each individual, and nothing was confirmed."""
    data, reading = project.get("data", {}), project.get("reading", {})
    tables = [_shaped(dict(table)) for table in reading.get("tables", [])]
    # It did not say of what kind each problem was, so those that differ only in their values are of one.
    values = re.compile(r"'.*'|\bIDs? \S+|[-\d.,]*\d\S*")
    problems = [
        problem | {"wording": values.sub("", problem["cause"])} for problem in data.get("problems", [])
    ]
    return project | {
        "data": data | {"confirmed": not data.get("sources"), "problems": problems},
        "reading": reading | {"tables": tables},
    }


def _shaped(table: Content) -> Content:
    names = {"role": "slot", "stage": "name"}
    columns = [{names.get(key, key): value for key, value in column.items()} for column in table["columns"]]
    shape = shape_named(table.pop("layout"), {Slot(column["slot"]) for column in columns})
    return table | {"shape": str(shape), "columns": columns}


MIGRATIONS: dict[int, Callable[[Content], Content]] = {1: _plans_to_reading, 2: _roles_to_slots}
