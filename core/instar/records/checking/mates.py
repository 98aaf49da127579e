"""The Mate column: '17', 'colony', or '17, colony' for a mate that was replaced when it died."""

import re
from collections.abc import Collection
from dataclasses import replace

from instar.cohort import Individual
from instar.messages import say
from instar.problems import Place
from instar.records.checking.findings import Findings
from instar.records.model import Record, Treatment, id_key
from instar.vocabulary import words


def _names(record: Record) -> list[str]:
    return list(filter(None, map(str.strip, re.split(r"[,;+]", record.mate))))


def rows_of_mates(treatment: Treatment, rows: Collection[int]) -> set[int]:
    """Find the other rows that these rows name as mates, or that name these rows as theirs."""
    records = treatment.records
    ids = {id_key(records[row].id) for row in rows}
    named = {id_key(name) for row in rows for name in _names(records[row])} - ids
    return {
        row
        for row, record in enumerate(records)
        if id_key(record.id) not in ids
        and (id_key(record.id) in named or not ids.isdisjoint(map(id_key, _names(record))))
    }


def pair_up(
    treatment: Treatment, lives: dict[int, Individual], unreadable: Collection[int], findings: Findings
) -> dict[int, Individual]:
    """Give each individual its mate.

    A pair need be named in only one of its rows. `unreadable` are the excluded rows that have no usable life.
    """
    rows = {id_key(record.id): row for row, record in enumerate(treatment.records)}
    rows |= {id_key(life.id): row for row, life in lives.items()}
    mates: dict[int, int] = {}
    from_colony = set()
    for mate in unreadable:
        for row in rows_of_mates(treatment, [mate]) & lives.keys():
            from_colony.add(row)
            cause = say(
                "The days of the excluded mate of ID {id} cannot be read, so its row is not used.",
                id=lives[row].id,
            )
            findings.warn(Place(row, "mate"), cause, say("Correct them, or put the pair's prey in this row."))
    for row, life in lives.items():
        for name in _names(treatment.records[row]):
            other = rows.get(id_key(name))
            if words.mentions(name, words.COLONY):
                from_colony.add(row)
                continue
            if other is None:
                fault = (
                    say("No individual has the ID '{name}'.", name=name),
                    say("Correct it, or type 'colony' for a mate from outside the cohort."),
                )
            elif other not in lives:
                continue
            elif {life.sex, lives[other].sex} != {"F", "M"} or not (life.adult and lives[other].adult):
                fault = (
                    say(
                        "IDs {id} and {name} are not an adult female and an adult male.",
                        id=life.id,
                        name=name,
                    ),
                    say("Correct the mate or the sexes."),
                )
            elif mates.get(row, other) != other or mates.get(other, row) != row:
                fault = (
                    say("ID {id} or {name} has another mate already.", id=life.id, name=name),
                    say("Name one mate each, and add ', colony' if it was replaced."),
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
