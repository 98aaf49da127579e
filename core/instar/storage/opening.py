"""Open whatever the user names: spreadsheets, or a project."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from instar.importing.editing import with_exclusions_of
from instar.importing.files.loading import read_file
from instar.importing.reading import Import
from instar.importing.records import Choices, Dataset
from instar.importing.validation import study_of
from instar.problems import refusal
from instar.storage.project import SUFFIX, Project, open_project
from instar.study import Study


def is_project(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def open_files(paths: Sequence[Path], **answers: Any) -> Project:
    """`answers` are fields of Choices."""
    if not paths or (len(paths) > 1 and any(map(is_project, paths))):
        raise refusal("Give either spreadsheets or a single project.")
    if is_project(paths[0]):
        project = open_project(paths[0])
        return replace(project, data=replace(project.data, choices=replace(project.data.choices, **answers)))
    choices = Choices(**answers)
    return Project(data=Import([read_file(path) for path in paths], choices.encoding).dataset(choices))


def with_new_reading(project: Project, dataset: Dataset) -> Dataset:
    """The source as it is now, with the individuals that the user had excluded still excluded."""
    earlier = {one.name: one for one in project.data.treatments}
    treatments = (with_exclusions_of(one, earlier.get(one.name)) for one in dataset.treatments)
    return replace(dataset, treatments=tuple(treatments))


def ticked_study(project: Project) -> Study:
    ticked = tuple(one for one in project.data.treatments if one.name not in project.unticked)
    return noting_edits(
        study_of(replace(project.data, treatments=ticked or project.data.treatments)), project
    )


def noting_edits(study: Study, project: Project) -> Study:
    """The source's hash no longer vouches for records that were edited."""
    return (
        replace(study, summary=(*study.summary, "The records were edited in Instar after they were read."))
        if project.edited
        else study
    )
