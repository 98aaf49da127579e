"""Treatments as combinations of factors' levels, such as host × temperature."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from instar.cohort import Cohort
from instar.vocabulary import words

_AMOUNT = re.compile(r"([-+−]?\d+(?:[.,]\d+)?)\s*([^\d]*)")
_CELSIUS = re.compile(r"(?<![\w/:.,–-])([-−]?\d+(?:[.,]\d+)?)\s*(?:[°º]\s*C?|℃|C)(?!\s?F|\w)")


class Axis(NamedTuple):
    values: dict[str, float]  # by level
    unit: str


class Factors:
    """Treatments with no factors of their own get theirs from names such as '25 °C' or 'Bean 25 °C'."""

    def __init__(self, cohorts: Iterable[Cohort]) -> None:
        self._of = {cohort.name: dict(cohort.factors) for cohort in cohorts}
        if not any(self._of.values()):
            self._of = _from_names(list(self._of)) or self._of
        self.names = list(dict.fromkeys(name for own in self._of.values() for name in own))

    def level(self, treatment: str, factor: str) -> str:
        return self._of[treatment].get(factor, "")

    def rest(self, treatment: str, factor: str) -> str:
        """Name a treatment's levels of the other factors."""
        return " / ".join(
            filter(None, (self.level(treatment, name) for name in self.names if name != factor))
        )

    def by_level(self, factor: str) -> dict[str, list[str]]:
        """List the treatments at each level, with numbers in order. Those without one are left out."""
        found = defaultdict(list)
        for treatment in self._having(factor):
            found[self.level(treatment, factor)].append(treatment)
        axis = self.axis(factor)
        return {
            level: found[level] for level in (sorted(found, key=axis.values.__getitem__) if axis else found)
        }

    def by_rest(self, factor: str) -> dict[str, list[str]]:
        """List the sets of treatments that differ only in this factor, each in the order of its levels."""
        others = [name for name in self.names if name != factor]
        ordered = [name for own in self.by_level(others[0]).values() for name in own] if others else []
        found: dict[str, list[str]] = {self.rest(name, factor): [] for name in (*ordered, *self._of)}
        for treatment in (name for own in self.by_level(factor).values() for name in own):
            found[self.rest(treatment, factor)].append(treatment)
        return {rest: own for rest, own in found.items() if own}

    def twins(self, factor: str) -> list[str]:
        """List treatments that the factors do not tell apart."""
        cells = defaultdict(list)
        for treatment in self._having(factor):
            cells[self.level(treatment, factor), self.rest(treatment, factor)].append(treatment)
        return next((own for own in cells.values() if len(own) > 1), [])

    def _having(self, factor: str) -> list[str]:
        return [treatment for treatment, own in self._of.items() if own.get(factor)]

    def axis(self, factor: str) -> Axis | None:
        """Return a factor's levels as an axis, or None unless they are distinct numbers in one unit."""
        found = {level: _AMOUNT.fullmatch(level) for own in self._of.values() if (level := own.get(factor))}
        values = {level: _number(match[1]) for level, match in found.items() if match}
        units = {match[2].strip() for match in found.values() if match}
        units = {"°C" if _CELSIUS.fullmatch(f"0{unit}") else unit for unit in units} - {""}
        usable = values and len(set(values.values())) == len(found) and len(units) < 2
        return Axis(values, next(iter(units), "")) if usable else None

    @property
    def varied(self) -> list[str]:
        return [name for name in self.names if len(self.by_level(name)) > 1]

    @property
    def are_crossed(self) -> bool:
        return len(self.varied) > 1 and not self.twins(self.varied[0])

    @property
    def temperature(self) -> str:
        """Return the name of the factor that is a temperature, or nothing."""
        axes = ((name, axis) for name in self.names if (axis := self.axis(name)))
        return next(
            (name for name, axis in axes if axis.unit == "°C" or words.mentions(name, words.TEMPERATURE)), ""
        )

    @property
    def across(self) -> str:
        """Name the factor that a paper would set across the page: a numeric one, or else the last."""
        varied = self.varied
        return next((name for name in reversed(varied) if self.axis(name)), varied[-1] if varied else "")


def _number(text: str) -> float:
    return float(text.replace("−", "-").replace(",", "."))


def _from_names(names: list[str]) -> dict[str, dict[str, str]]:
    found = {}
    for name in names:
        if len(matches := list(_CELSIUS.finditer(name))) != 1:
            return {}
        rest = " ".join(name.replace(matches[0][0], " ").split()).strip(" /,_-")
        found[name] = {"Group": rest, "Temperature": f"{_number(matches[0][1]):g} °C"}
    return {name: {key: level for key, level in own.items() if level} for name, own in found.items()}
