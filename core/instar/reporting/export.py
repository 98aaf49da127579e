"""Write results to files. A failed or cancelled export leaves the folder as it was."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from instar.analysis.resampling import Progress
from instar.analysis.results import Result
from instar.problems import refusal
from instar.reporting.contents import Contents
from instar.reporting.figures.description import Figure
from instar.reporting.figures.style import Style
from instar.reporting.files import Names, require_other_file, staged, write_file
from instar.reporting.report.outline import USUALLY_LEFT_OUT, outline
from instar.reporting.results_workbook import results_workbook
from instar.reporting.tables.description import Datum, delimited
from instar.reporting.tables.listings import resample_rows


@dataclass(frozen=True, kw_only=True)
class Wanted:
    workbook: bool = True
    reports: tuple[str, ...] = ("docx",)  # docx, pdf
    figure_formats: tuple[str, ...] = ("pdf",)
    resamples: bool = False
    sides: tuple[str, ...] = ()  # keys of instar.reporting.sides.SIDES
    left_out: tuple[str, ...] = USUALLY_LEFT_OUT  # of the report

    @property
    def names(self) -> list[str]:
        """Patterns for what it writes into a folder."""
        names = [f"report.{one}" for one in self.reports] + [
            f"figures/*.{one}" for one in self.figure_formats
        ]
        return ["results.xlsx"] * self.workbook + names + ["resamples, *.csv"] * self.resamples


def csv_bytes(rows: Iterable[Sequence[Datum]]) -> Iterator[bytes]:
    yield b"\xef\xbb\xbf"  # or Excel would not read it as UTF-8
    remaining = iter(rows)
    while block := list(islice(remaining, 5_000)):
        yield delimited(block).encode()


def save_figure(figure: Figure, style: Style, path: Path, sources: Collection[str] = ()) -> None:
    """In the format that the suffix names, with its numbers beside it."""
    from instar.reporting.printing.output import figure_bytes

    content = figure_bytes(figure, style, {".tif": "tiff"}.get(suffix := path.suffix.lower(), suffix[1:]))
    numbers = path.with_name(f"{path.stem} numbers.csv")
    for target in (path, numbers):
        require_other_file(target, sources)
    write_file(path, content)
    write_file(numbers, csv_bytes(figure.rows()))


def report_bytes(
    contents: Contents, file_format: str, left_out: Collection[str], progress: Progress | None = None
) -> bytes:
    parts = list(outline(contents, left_out))
    done = iter(range(len(parts)))

    def step() -> None:
        if progress:
            progress(next(done) / len(parts))

    if file_format == "pdf":
        from instar.reporting.report.pdf import pdf_bytes

        return pdf_bytes(parts, step)
    from instar.reporting.report.word import word_bytes

    return word_bytes(parts, step)


def resamples_csv(result: Result, progress: Progress | None = None) -> Iterator[bytes]:
    if not result.resamples:
        raise refusal("There are no resamples to save.", "Turn standard errors on.")
    return csv_bytes(resample_rows(result, progress))


def export_all(contents: Contents, folder: Path, wanted: Wanted, progress: Progress | None = None) -> None:
    from instar.reporting.printing.output import figure_bytes

    def report(start: float, share: float) -> Progress:
        return lambda done: progress(start + share * done) if progress else None

    with staged(folder, [source.path for source in contents.analysis.study.sources]) as scratch:
        if wanted.workbook:
            (scratch / "results.xlsx").write_bytes(results_workbook(contents))
        for index, file_format in enumerate(wanted.reports):
            share = 0.4 / len(wanted.reports)
            (scratch / f"report.{file_format}").write_bytes(
                report_bytes(contents, file_format, wanted.left_out, report(0.1 + index * share, share))
            )
        items, names = list(contents.figures()) if wanted.figure_formats else [], Names()
        for index, item in enumerate(items):
            report(0.5, 0.5)(index / len(items))
            name, figures = names(item.name), scratch / "figures"
            figures.mkdir(exist_ok=True)
            (figures / f"{name}.csv").write_bytes(b"".join(csv_bytes(item.content.rows())))
            for file_format in wanted.figure_formats:
                (figures / f"{name}.{file_format}").write_bytes(
                    figure_bytes(item.content, contents.styles.of(item.content.key), file_format)
                )
        for result in contents.analysis.treatments if wanted.resamples else ():
            write_file(
                scratch / f"{names('resamples, ' + result.name)}.csv", resamples_csv(result, report(1, 0))
            )
        report(1, 0)(0)
