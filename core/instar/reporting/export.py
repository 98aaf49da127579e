"""Write results to files. A failed or cancelled export leaves the folder as it was."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, islice
from pathlib import Path

from instar.analysis.life_table.results import Result
from instar.analysis.uncertainty.resampling import Progress
from instar.messages import say
from instar.options.export import ExportOptions
from instar.options.figure_style import Style
from instar.problems import refusal
from instar.reporting.contents import Contents
from instar.reporting.figures.description import Figure
from instar.reporting.report.outline import CaptionedFigure, ReportPart, outline
from instar.reporting.results_workbook import results_workbook
from instar.reporting.tables.description import delimited
from instar.reporting.tables.listings import resample_rows
from instar.worker_processes import Task, WorkerPool, spare_cores, start_early
from instar.writing.cells import Datum
from instar.writing.files import Names, free_beside, require_other_file, shortened, write_file
from instar.writing.folders import staged

_WORTH_HELPERS = 12  # figures


def csv_bytes(rows: Iterable[Sequence[Datum]]) -> Iterator[bytes]:
    yield b"\xef\xbb\xbf"  # or Excel would not read it as UTF-8
    remaining = iter(rows)
    while block := list(islice(remaining, 5_000)):
        yield delimited(block).encode()


def save_figure(figure: Figure, style: Style, path: Path, sources: Collection[str] = ()) -> Path:
    """Save a figure in the format of its suffix, with its numbers beside it. Return the numbers' path."""
    from instar.reporting.printing.output import figure_bytes

    content = figure_bytes(figure, style, {".tif": "tiff"}.get(suffix := path.suffix.lower(), suffix[1:]))
    numbers, table = path.with_name(f"{path.stem} numbers.csv"), b"".join(csv_bytes(figure.rows()))
    with suppress(OSError):
        if numbers.exists() and numbers.read_bytes() == table:
            table = b""
    if table and numbers.exists():
        numbers = free_beside(numbers, "")
    require_other_file(path, sources)
    write_file(path, content)
    if table:
        write_file(numbers, table)
    return numbers


def _picture_tasks(parts: Sequence[ReportPart]) -> list[Task]:
    from instar.reporting.report.word import picture_task

    return [picture_task(part) for part in parts if isinstance(part, CaptionedFigure)]


def _document(
    parts: Sequence[ReportPart], file_format: str, pictures: Iterator[bytes], progress: Progress | None
) -> bytes:
    done = iter(range(len(parts)))

    def step() -> None:
        if progress:
            progress(next(done) / len(parts))

    if file_format == "pdf":
        from instar.reporting.report.pdf import pdf_bytes

        return pdf_bytes(parts, step)
    from instar.reporting.report.word import word_bytes

    return word_bytes(parts, step, pictures)


def report_bytes(
    contents: Contents, file_format: str, left_out: Collection[str], progress: Progress | None = None
) -> bytes:
    return document_bytes(list(outline(contents, left_out)), file_format, progress)


def document_bytes(parts: Sequence[ReportPart], file_format: str, progress: Progress | None = None) -> bytes:
    return _document(parts, file_format, (task() for task in _picture_tasks(parts)), progress)


def resamples_csv(result: Result, progress: Progress | None = None) -> Iterator[bytes]:
    if not result.resamples:
        raise refusal(say("There are no resamples to save."), say("Turn standard errors on."))
    return csv_bytes(resample_rows(result, progress))


def drawing(figure: Figure, style: Style, file_format: str) -> bytes:
    from instar.reporting.printing.output import figure_bytes  # matplotlib is slow to load

    return figure_bytes(figure, style, file_format)


def expect_export() -> None:
    start_early("instar.reporting.printing.output")


def export_all(
    contents: Contents, folder: Path, wanted: ExportOptions, progress: Progress | None = None
) -> list[str]:
    """Return a note on each file that was in the way."""

    def report(share: float) -> None:
        if progress:
            progress(share)

    names, files, tasks = Names(), list[str](), list[Task]()
    with staged(folder, [source.path for source in contents.analysis.study.sources]) as staging:
        scratch = staging.path
        for item in contents.figures() if wanted.figure_formats else ():
            name, style = f"figures/{names(shortened(item.name))}", contents.styles.of(item.content.key)
            (scratch / "figures").mkdir(exist_ok=True)
            (scratch / f"{name}.csv").write_bytes(b"".join(csv_bytes(item.content.rows())))
            files += [f"{name}.{figure_format}" for figure_format in wanted.figure_formats]
            tasks += [
                partial(drawing, item.content, style, figure_format)
                for figure_format in wanted.figure_formats
            ]
        # The figures are drawn elsewhere, while the tables are made here.
        with WorkerPool(tasks, spare_cores() if len(tasks) >= _WORTH_HELPERS else 0) as workers:
            if wanted.workbook:
                (scratch / "results.xlsx").write_bytes(results_workbook(contents))
            parts = list(outline(contents, wanted.left_out)) if wanted.reports else []
            first = workers.add(_picture_tasks(parts) if "docx" in wanted.reports else ())
            for index, name in enumerate(files):
                (scratch / name).write_bytes(
                    workers.result(index, partial(report, 0.1 + 0.7 * index / len(files)))
                )
            pictures = (workers.result(index, partial(report, 0.85)) for index in count(first))
            for other in wanted.reports:
                (scratch / f"report.{other}").write_bytes(
                    _document(parts, other, pictures, lambda _: report(0.85))
                )
        for result in contents.analysis.treatments if wanted.resamples else ():
            write_file(
                scratch / f"{names('resamples, ' + result.name)}.csv",
                resamples_csv(result, lambda _: report(0.95)),
            )
        report(1)
    return staging.notes
