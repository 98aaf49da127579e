"""The design of one treatment: what was recorded, and what a resample draws."""

from dataclasses import dataclass
from enum import StrEnum

ENOUGH_CAGES = 5  # to resample them


class Followed(StrEnum):
    """Which part of life was recorded. The values are the words of the JSON."""

    LIVES = "individuals"  # by stage, from birth to death
    AGES = "ages"  # from birth to death, with no stages
    ADULTS = "adults"
    IMMATURES = "immatures"
    SEPARATE = "separate"  # immatures, and adults of another batch


class Counted(StrEnum):
    """From counts of a group, Instar rebuilds individuals that fit them."""

    SINGLY = "one by one"
    IN_GROUPS = "in groups"
    IN_GROUPS_WITH_DEATHS = "in groups, with the deaths in each stage"


class Drawn(StrEnum):
    INDIVIDUALS = "individuals"
    CAGES = "cages"


@dataclass(frozen=True)
class Design:
    followed: Followed = Followed.LIVES
    counted: Counted = Counted.SINGLY
    drawn: Drawn = Drawn.INDIVIDUALS
    has_days_of_death: bool = True  # if not, an adult's days are only those on which it was counted
    has_sexes: bool = True  # if not, all adults are taken to be female

    @property
    def name(self) -> str:
        """The name that its template and the JSON give it."""
        return "groups" if self.is_of_groups else self.followed.value

    @property
    def is_of_groups(self) -> bool:
        return self.counted is not Counted.SINGLY

    @property
    def is_of_adults_alone(self) -> bool:
        return self.followed is Followed.ADULTS

    @property
    def is_of_immatures_alone(self) -> bool:
        return self.followed is Followed.IMMATURES

    @property
    def is_of_separate_cohorts(self) -> bool:
        return self.followed is Followed.SEPARATE

    @property
    def follows_all_from_birth(self) -> bool:
        return self.followed not in (Followed.ADULTS, Followed.SEPARATE)

    @property
    def draws_cages(self) -> bool:
        return self.drawn is Drawn.CAGES
