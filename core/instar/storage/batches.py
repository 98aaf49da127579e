"""What each batch of files held when it was read. By that, Reload knows which changes are the user's."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from instar.importing.description.tables import Reading
from instar.records.model import DoseRow, Treatment


@dataclass(frozen=True)
class Batch:
    """Files that were opened together. The first batch follows the project's own reading."""

    files: int = 0  # how many of the project's sources are its own
    reading: Reading = field(default_factory=Reading)
    # By their names as read. In a saved project, None stands for one that the project still has unchanged.
    treatments: dict[str, Treatment | None] = field(default_factory=dict)
    doses: tuple[DoseRow, ...] = ()


def origin_of(batch: int, treatment: str) -> str:
    return f"{batch}/{treatment}"


def stamped(treatments: Sequence[Treatment], batch: int) -> tuple[Treatment, ...]:
    """Mark each treatment and record with where it comes from. The marks stay through every edit and move."""

    def own(treatment: Treatment) -> Treatment:
        origin = origin_of(batch, treatment.name)
        records = tuple(
            replace(record, origin=f"{row}/{origin}") for row, record in enumerate(treatment.records)
        )
        return replace(treatment, records=records, origins=(origin,))

    return tuple(map(own, treatments))


def renumbered(treatment: Treatment, more: int) -> Treatment:
    """Move its marks on by so many batches, as when its project is added to another."""

    def moved(origin: str) -> str:
        batch, _, name = origin.partition("/")
        return origin_of(int(batch) + more, name)

    parts = ((record, *record.origin.partition("/")) for record in treatment.records)
    records = tuple(
        replace(record, origin=f"{row}/{moved(rest)}") if rest else record for record, row, _, rest in parts
    )
    return replace(treatment, records=records, origins=tuple(map(moved, treatment.origins)))


def renumbered_batch(batch: Batch, more: int) -> Batch:
    return replace(
        batch,
        treatments={
            name: treatment and renumbered(treatment, more) for name, treatment in batch.treatments.items()
        },
    )


def shortened(batches: Sequence[Batch], now: Sequence[Treatment]) -> tuple[Batch, ...]:
    """Leave out of a saved project the treatments that it holds anyway."""
    return tuple(
        replace(
            batch,
            treatments={
                name: None if treatment in now else treatment for name, treatment in batch.treatments.items()
            },
        )
        for batch in batches
    )


def filled_in(batches: Sequence[Batch], now: Sequence[Treatment]) -> tuple[Batch, ...]:
    by_name = {treatment.name: treatment for treatment in now}
    return tuple(
        replace(
            batch,
            treatments={
                name: treatment or stamped([by_name[name]], number)[0]
                for name, treatment in batch.treatments.items()
            },
        )
        for number, batch in enumerate(batches)
    )
