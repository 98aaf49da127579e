"""Entries of a daily log, as lines that are added to the end of the project's file.

Writing a whole project takes too long to do it after each key. So a line says only which records changed.
Opening a project plays the lines back, and saving it writes the file afresh without them.
"""

import json
from dataclasses import replace
from itertools import takewhile, zip_longest
from typing import Any

from instar.records.checks import RearingLog
from instar.records.log.lives import worked_out
from instar.records.log.subjects import has_cages
from instar.records.model import Cells, Record, Treatment
from instar.storage.codec import decode, encode


def line_between(before: tuple[Treatment, ...], after: tuple[Treatment, ...]) -> bytes | None:
    """Return the line that leads from one to the other, or None if more than their logs has changed."""
    if len(before) != len(after):
        return None
    changes = []
    for position, (old, new) in enumerate(zip(before, after, strict=True)):
        if old is new:
            continue
        if not (old.log and new.log) or replace(old, records=new.records, log=new.log) != new:
            return None
        changes.append({"treatment": position, **_change(old, new)})
    # The line feed comes first, so that a line which a power cut tore cannot spoil the next.
    return b"\n" + json.dumps(changes, allow_nan=False, separators=(",", ":")).encode()


def _change(old: Treatment, new: Treatment) -> dict[str, Any]:
    records = []
    for row, (was, record) in enumerate(zip_longest(old.records, new.records)):
        if record is None or was is record or was == record:
            continue
        pairs = zip(was.checks if was else (), record.checks, strict=False)
        kept = sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], pairs))
        short = replace(
            record, checks=record.checks[kept:], eggs=Cells(), hatched=Cells(), prey=Cells(), kinds={}
        )
        records.append([row, kept, encode(short)])
    log = {} if old.log == new.log else {"log": encode(new.log)}
    return {"size": len(new.records), "records": records, **log}


def played_back(treatments: tuple[Treatment, ...], lines: str) -> tuple[Treatment, ...]:
    result, touched = list(treatments), set[tuple[int, int]]()
    for line in lines.split("\n"):
        try:
            changes = json.loads(line)
        except ValueError:
            continue  # the entry that was being written when the power failed
        for change in changes:
            treatment = result[position := change["treatment"]]
            records = dict(enumerate(treatment.records[: change["size"]]))
            for row, kept, content in change["records"]:
                record: Record = decode(Record, content)
                earlier = records[row].checks[:kept] if kept else ()
                records[row] = replace(record, checks=earlier + record.checks)
                touched.add((position, row))
            log = decode(RearingLog, change["log"]) if "log" in change else treatment.log
            result[position] = replace(treatment, records=tuple(records.values()), log=log)
    return tuple(
        replace(
            treatment,
            records=tuple(
                worked_out(record, treatment)
                if (position, row) in touched and not has_cages(treatment)
                else record
                for row, record in enumerate(treatment.records)
            ),
        )
        for position, treatment in enumerate(result)
    )
