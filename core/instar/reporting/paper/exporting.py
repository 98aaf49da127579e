"""Write the paper's files. A failed or cancelled export leaves the folder as it was."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from instar.analysis.uncertainty.resampling import Progress
from instar.messages import in_turn, say
from instar.problems import InputError, Problem, refusal
from instar.reporting.contents import Contents
from instar.reporting.export import document_bytes, drawing
from instar.reporting.figures.description import Figure
from instar.reporting.paper.deposit import deposit_files
from instar.reporting.paper.making import Made, items_of, make, numbers_of
from instar.reporting.paper.manuscript import manuscript, plate_of, supplement
from instar.storage.project import Project
from instar.writing.folders import staged


def made_for(project: Project, contents: Contents, progress: Progress) -> dict[str, Made]:
    """What the author chose must all be made. What was only suggested is left out if it cannot be."""
    items, made, faults = items_of(project, contents.analysis), [], []
    for number, item in zip(numbers_of(items), items, strict=True):
        try:
            made += [make(item, project, contents, progress)] if number else []
        except InputError as error:
            cause = in_turn((say("{number} cannot be made.", number=number), error.problems[0].cause))
            faults.append(Problem("error", cause, error.problems[0].remedy))
    if faults and project.paper.items is not None:
        raise InputError(faults)
    if not made:
        raise refusal(say("The list for the paper has nothing to export."), say("Tick a table or a figure."))
    return dict(zip(numbers_of([own.item for own in made]), made, strict=True))


def export_paper(
    project: Project, contents: Contents, folder: Path, progress: Progress | None = None
) -> list[str]:
    """Return a note on each file that was in the way."""

    def report(share: float) -> None:
        if progress:
            progress(share)

    made, figure_format = made_for(project, contents, lambda _: report(0)), project.paper.figure_format

    def files() -> Iterator[tuple[str, bytes]]:
        for position, (number, own) in enumerate(made.items()):
            report(0.6 * position / len(made))
            if isinstance(own.content, Figure):
                plate = plate_of(number, own.content, contents)
                yield f"{number}.{figure_format}", drawing(plate.figure, plate.style, figure_format)
        for name, parts, share in (("manuscript", manuscript, 0.7), ("supplement", supplement, 0.9)):
            content = document_bytes(
                list(parts(made, contents)), "docx", partial(lambda done, _: report(done), share)
            )
            yield f"{name}.docx", content
        yield from (
            (f"deposit/{name}", content) for name, content in deposit_files(project, contents.analysis)
        )

    with staged(folder, [source.path for source in project.data.sources]) as staging:
        (staging.path / "deposit").mkdir()
        for name, content in files():
            (staging.path / name).write_bytes(content)
        report(1)
    return staging.notes
