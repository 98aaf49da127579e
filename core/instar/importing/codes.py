"""The codes of a stage grid, such as E, L2, AF and L2_D."""

import re
from functools import lru_cache
from typing import NamedTuple

from instar.cohort import ADULT
from instar.importing import words as w
from instar.importing.meanings import sex_of, stage_of


class Code(NamedTuple):
    stage: str  # empty for a bare mark of death or loss
    sex: str = ""
    dead: bool = False
    lost: bool = False
    known: bool = True


@lru_cache(maxsize=10_000)
def code_of(text: str) -> Code:
    if w.mentions(text, w.LOST):
        return Code("", lost=True)
    parts = [part for part in re.split(r"[\s_\-/(),]+|(?=[†✝死])", text) if part]
    alive = [part for part in parts if not w.is_just(part, w.DEATH | {"d", "x"}) and part != "+"]
    dead, name = len(alive) < len(parts), " ".join(alive) if len(alive) < len(parts) else text
    if not alive:
        return Code("", dead=True)
    sex = {"af": "F", "am": "M", "fa": "F", "ma": "M"}.get(w.key(name)) or sex_of(name)
    if sex in ("F", "M"):
        return Code(ADULT, sex, dead)
    if w.is_just(name, w.ADULT | {"a", "ad"}):
        return Code(ADULT, "", dead)
    return Code(name, "", dead, known=stage_of(name) is not None)
