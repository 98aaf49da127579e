"""Each takes the "project" of the format version that it is listed under to that of the next."""

from collections.abc import Callable
from typing import Any

from instar.cohort import ADULT, FEMALE, MALE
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
            _column(one, header, layout) for one, header in zip(block["columns"], headers, strict=True)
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


MIGRATIONS: dict[int, Callable[[Content], Content]] = {1: _plans_to_reading}
