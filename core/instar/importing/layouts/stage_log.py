"""A row for each individual and stage, with the days that it spent there."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from instar.importing.layouts.body import Body
from instar.importing.layouts.observations import stages_in
from instar.importing.layouts.parts import Life, Part
from instar.importing.layouts.rows import Row, as_one, rows_of
from instar.importing.layouts.stage_codes import meanings_of
from instar.records.model import UNUSABLE, id_key


def read(body: Body) -> Iterator[Part]:
    state, spent = body.table.having("state")[0], body.table.having("spent")[0]
    by_individual: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in rows_of(body):
        by_individual[row.treatment, id_key(row.record.id)].append(row)
    texts = [
        [(body.text(row.number, state), row.number, state) for row in rows] for rows in by_individual.values()
    ]
    meanings = meanings_of(body, texts)
    stages = stages_in([[code for text, *_ in own if (code := meanings[text])] for own in texts])
    for rows, own in zip(by_individual.values(), texts, strict=True):
        life, sex = Life(), ""
        for text, number, _ in own:
            code, fact = meanings[text], body.days(number, spent)
            if not code or not code.stage:
                continue
            if not code.known or code.stage in life.spent:
                cause = (
                    f"This individual has days in {text} already"
                    if code.known
                    else f"'{text}' is no stage code"
                )
                fact = body.fact(number, state, UNUSABLE + cause)
            (life.died if code.dead else life.spent)[
                code.stage if code.known else next(iter(stages), code.stage)
            ] = fact
            sex = sex or code.sex
        whole = as_one(body, rows)
        life.dead, life.failed = whole.dead, whole.failed
        yield Part(whole.treatment, replace(whole.record, sex=sex or whole.record.sex), life, stages)
