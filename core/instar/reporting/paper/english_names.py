"""Find the treatments and stages whose names an English paper cannot print, and propose English ones."""

import unicodedata

from instar.records.model import Dataset
from instar.vocabulary import words
from instar.vocabulary.stages import EGG_RANK, PREPUPA_RANK, PUPA_RANK, stage_of

_BY_RANK = {EGG_RANK: "Egg", PREPUPA_RANK: "Prepupa", PUPA_RANK: "Pupa"}


def _is_in_another_script(name: str) -> bool:
    letters = (
        unicodedata.name(letter, "") for letter in unicodedata.normalize("NFKC", name) if letter.isalpha()
    )
    return not all(letter.startswith(("LATIN", "GREEK", "MODIFIER")) for letter in letters)


def _in_english(stage: str) -> str:
    if not (known := stage_of(stage)):
        return ""
    numbered = f"{'N' if known.family == 'Nymph' else 'L'}{known.number}"
    return _BY_RANK.get(known.rank) or (numbered if known.number else known.family)


def foreign_treatments(data: Dataset) -> dict[str, str]:
    """Give each such treatment its English name, which is known only for a control."""
    names = (treatment.name for treatment in data.treatments if _is_in_another_script(treatment.name))
    return {name: "Control" if words.is_just(name, words.CONTROL) else "" for name in names}


def foreign_stages(data: Dataset) -> dict[str, str]:
    """Give each such stage its English name, or nothing if that is not known."""
    stages = (stage for treatment in data.treatments for stage in treatment.stages)
    return {stage: _in_english(stage) for stage in stages if _is_in_another_script(stage)}
