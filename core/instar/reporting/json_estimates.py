"""Write an estimate that was worked out from others as JSON."""

from typing import Any

from instar.analysis.life_table.results import Estimate


def estimate_json(estimate: Estimate) -> dict[str, Any]:
    entry = {name: getattr(estimate, name) for name in ("value", "se", "low", "high", "standing")}
    more = ((name, getattr(estimate, name)) for name in ("undefined", "reason", "lower_bound", "caution"))
    return entry | {name: value for name, value in more if value}
