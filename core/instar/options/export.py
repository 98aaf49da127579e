"""What an export writes."""

from dataclasses import dataclass
from typing import Any

USUALLY_LEFT_OUT = ("stages", "sexes", "R_x", "a_xj", "l_x_k_x", "cohort_prey", "resamples")
# The ways to analyse one treatment twice, each with the settings of its two sides.
SIDES: dict[str, dict[str, dict[str, Any]]] = {
    "eggs": {"All eggs": {"eggs": "all"}, "Hatched eggs": {"eggs": "hatched"}},
    "model": {"Two-sex": {"model": "two-sex"}, "Female": {"model": "female"}},
    "method": {"Jackknife": {"method": "jackknife"}, "Bootstrap": {"method": "bootstrap"}},
}


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    workbook: bool = True
    reports: tuple[str, ...] = ("docx",)  # docx, pdf
    figure_formats: tuple[str, ...] = ("pdf",)
    resamples: bool = False
    sides: tuple[str, ...] = ()  # keys of SIDES
    left_out: tuple[str, ...] = USUALLY_LEFT_OUT  # of the report

    @property
    def names(self) -> list[str]:
        """List patterns for what it writes into a folder."""
        names = [f"report.{report}" for report in self.reports] + [
            f"figures/*.{figure_format}" for figure_format in self.figure_formats
        ]
        return (
            (["results.xlsx"] if self.workbook else [])
            + names
            + (["resamples, *.csv"] if self.resamples else [])
        )
