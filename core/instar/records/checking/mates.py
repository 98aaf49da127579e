"""The Mate column: '17', 'colony', or '17, colony' for a mate that was replaced when it died."""

import re
from dataclasses import replace

from instar.cohort import Individual
from instar.problems import Place
from instar.records.checking.findings import Findings
from instar.records.model import Treatment, id_key
from instar.vocabulary import words


def pair_up(treatment: Treatment, lives: dict[int, Individual], findings: Findings) -> dict[int, Individual]:
    """A pair need be named in only one of its two rows."""
    rows = {id_key(record.id): row for row, record in enumerate(treatment.records)}
    mates: dict[int, int] = {}
    from_colony = set()
    for row, life in lives.items():
        for name in filter(None, map(str.strip, re.split(r"[,;+]", treatment.records[row].mate))):
            other = rows.get(id_key(name))
            if words.mentions(name, words.COLONY) or (
                other is not None and treatment.records[other].excluded
            ):
                from_colony.add(row)
                continue
            if other is None:
                fault = (
                    f"No individual has the ID '{name}'.",
                    "Correct it, or type 'colony' for a mate from outside the cohort.",
                )
            elif other not in lives:
                continue
            elif {life.sex, lives[other].sex} != {"F", "M"} or not (life.adult and lives[other].adult):
                fault = (
                    f"IDs {life.id} and {name} are not an adult female and an adult male.",
                    "Correct the mate or the sexes.",
                )
            elif mates.get(row, other) != other or mates.get(other, row) != row:
                fault = (
                    f"ID {life.id} or {name} has another mate already.",
                    "Name one mate each, and add ', colony' if it was replaced.",
                )
            else:
                mates[row], mates[other] = other, row
                continue
            findings.error(Place(row, "mate"), *fault)
    return {
        row: replace(life, mate=lives[mates[row]].id if row in mates else "", colony_mate=row in from_colony)
        if row in mates or row in from_colony
        else life
        for row, life in lives.items()
    }
