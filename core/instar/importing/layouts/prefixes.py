"""IDs such as F1 or CK-12, whose first part may be the sex or the treatment."""

import re
from collections import Counter
from collections.abc import Sequence

from instar.importing.layouts.body import Body
from instar.problems import listed
from instar.vocabulary.codes import sex_of


def meant_by_prefixes(body: Body, rows: Sequence[int], ids: Sequence[str]) -> tuple[str, list[str]]:
    """The role that the prefixes play, or nothing; and each row's."""
    table = body.table
    parts = [re.fullmatch(r"(.+?)[-_ .](\d+)|(\D+)(\d+)", name) for name in ids]
    prefixes = [(one[1] or one[3]) if one else "" for one in parts]
    counts = Counter(name for _, name in set(zip(ids, prefixes, strict=True)))
    if (
        len(table.having("id")) != 1
        or body.grid.is_own
        or not table.has_lives
        or "" in counts
        or len(counts) < 2
    ):
        return "", prefixes
    where = body.grid.among((row, table.having("id")[0].index) for row in rows[:200])
    cause = f"The IDs begin with {listed(counts, 5)}."
    if {"F", "M"} <= set(map(sex_of, counts)) <= {"F", "M", "N"}:
        if table.having("sex"):
            return "", prefixes
        answers = {"sex": "Those are the sexes", "none": "They are only names"}
    elif not table.having("treatment") and len(counts) <= 20 and min(counts.values()) >= 15:
        answers = {"none": "They are only names: pool the rows", "treatment": "Those are the treatments"}
    else:
        return "", prefixes
    return body.asker.ask("prefixes of the IDs", cause, answers, where), prefixes
