"""Exported files are read back."""

import csv
import hashlib
import io
import re
from dataclasses import replace
from xml.etree import ElementTree

import docx
import pytest
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from openpyxl import load_workbook
from PIL import Image
from pypdf import PdfReader

import instar
from cohorts import analysis_of, approximately, random_cohort, values
from instar.options.export import ExportOptions
from instar.options.figure_style import SeriesStyle, Style
from instar.problems import Cancelled
from instar.reporting import wording
from instar.reporting.contents import Contents
from instar.reporting.export import export_all, report_bytes
from instar.reporting.printing.fonts import installed_fonts
from instar.reporting.printing.output import figure_bytes
from instar.reporting.report.outline import PARTS
from instar.reporting.wording import decimals_for

ODD_NAMES = ("=1+1", "25/30 °C", "25:30 °C", "<b>", "$x$")


def figure_of(analysis, name):
    return next(item.content for item in Contents(analysis).figures() if item.name == name)


def pdf_text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def word_text(content):
    document = docx.Document(io.BytesIO(content))
    cells = (cell.text for table in document.tables for row in table.rows for cell in row.cells)
    return "\n".join((*(paragraph.text for paragraph in document.paragraphs), *cells)).replace("\xa0", " ")


@pytest.fixture(scope="module")
def survival(ladybird):
    return figure_of(ladybird, "s_xj, 15 °C")


def test_a_png_holds_the_same_pixels_as_the_tiff_that_pillow_writes(ladybird):
    figure, style = figure_of(ladybird, "s_xj"), Style(dpi=100)
    png, tiff = (figure_bytes(figure, style, one) for one in ("png", "tiff"))
    Image.open(io.BytesIO(png)).verify()
    assert Image.open(io.BytesIO(png)).tobytes() == Image.open(io.BytesIO(tiff)).tobytes()


@pytest.mark.parametrize("file_format", ["png", "tiff"])
def test_pictures_have_the_exact_size(survival, file_format):
    picture = Image.open(io.BytesIO(figure_bytes(survival, Style(width_mm=90, height_mm=60), file_format)))
    assert (picture.size, picture.mode) == ((2126, 1417), "RGB")  # 90 and 60 mm at 600 dpi
    assert picture.info["dpi"] == pytest.approx((600, 600), abs=0.01)
    assert file_format == "png" or picture.info["compression"] == "tiff_lzw"


def test_vector_files_have_the_exact_size_and_real_text(survival):
    pdf, svg, eps = (figure_bytes(survival, Style(width_mm=190), name) for name in ("pdf", "svg", "eps"))
    page, points = PdfReader(io.BytesIO(pdf)).pages[0], pytest.approx(190 / 25.4 * 72, abs=0.01)
    assert page.mediabox.width == points
    for font in page["/Resources"]["/Font"].values():
        assert font["/Subtype"] == "/Type0" and "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"]
    assert "Age (d)" in pdf_text(pdf)
    drawing = ElementTree.fromstring(svg)
    assert float(drawing.get("width").removesuffix("pt")) == points
    assert "Female" in drawing.itertext()
    assert float(re.search(rb"%%HiResBoundingBox: \S+ \S+ (\S+)", eps)[1]) == points
    assert b"/FontType 42" in eps and b"/FontType 3 " not in eps


def test_eps_prints_with_a_font_that_names_no_glyphs(survival, tmp_path, monkeypatch):
    font = TTFont(font_manager.findfont("DejaVu Sans"))
    font["post"].formatType = 3.0
    for record in font["name"].names:
        record.string = "Nameless"
    font.save(tmp_path / "nameless.ttf")
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    font_manager.fontManager.addfont(tmp_path / "nameless.ttf")
    installed_fonts.cache_clear()
    eps = figure_bytes(survival, Style(font="Nameless"), "eps")
    installed_fonts.cache_clear()
    assert b"/FontName /Nameless" in eps
    assert (
        {b"E", b"zero"}
        <= set(re.findall(rb"/(\S+) glyphshow", eps))
        <= set(re.findall(rb"/(\S+) \d+ def", eps))
    )


def test_black_and_white_has_no_colour(survival):
    red, green, blue = Image.open(
        io.BytesIO(figure_bytes(survival, Style(dpi=100, black_and_white=True), "png"))
    ).split()
    assert red.tobytes() == green.tobytes() == blue.tobytes()


@pytest.mark.parametrize("width", [90, 190])
def test_nothing_is_clipped(ladybird, width):
    for name in ("s_xj", "l_x_m_x", "k_x, 25 °C", "estimates of r"):
        picture = Image.open(
            io.BytesIO(figure_bytes(figure_of(ladybird, name), Style(width_mm=width, dpi=150), "png"))
        )
        left, top, right, bottom = picture.convert("L").point(lambda shade: shade < 250).getbbox()
        assert min(left, top, picture.width - right, picture.height - bottom) > 0, name


def test_a_style_changes_what_it_names(survival):
    style = Style(
        x_title="Days", x_range=(0, 40), series={"Egg": SeriesStyle("Ovum"), "Male": SeriesStyle(hidden=True)}
    )
    text = pdf_text(figure_bytes(survival, style, "pdf"))
    assert [word in text for word in ("Days", "Ovum", "Male", "Egg", "150")] == [
        True,
        True,
        False,
        False,
        False,
    ]


def test_a_script_gets_figures_and_tables(ladybird):
    axes = instar.figure(ladybird, "l_x_m_x, 20 °C").axes[0]
    assert axes.lines[0].get_ydata().tolist() == ladybird["20 °C"].curves["l_x"].tolist()
    assert len(instar.figure(ladybird, "s_xj").axes) == 3
    header, first, *_ = instar.table(ladybird, "population")
    assert dict(zip(header, first, strict=True))["Value"] == ladybird[0]["r"].value
    assert re.fullmatch(
        r"0\.0\d{3} ± 0\.00\d\d [abc]+", instar.table(ladybird, "population", printed=True)[1][1]
    )
    with pytest.raises(instar.InputError, match="Use one of"):
        instar.table(ladybird, "nothing")


@pytest.mark.parametrize(
    ("key", "se", "decimals"),
    [("r", 0.0073, 4), ("T", 0.39, 2), ("T", 1.3, 1), ("R0", 14.6, 1), ("C0", 811, 0)],
)
def test_decimals_suit_the_standard_error(ladybird, key, se, decimals):
    assert decimals_for(ladybird[0].definitions[key], [instar.Estimate(1, se=se)]) == decimals


def test_the_workbook_holds_numbers_at_full_precision(ladybird, tmp_path):
    export_all(Contents(ladybird), tmp_path, ExportOptions(reports=(), figure_formats=()))
    book = load_workbook(tmp_path / "results.xlsx")
    header, *rows = book["Parameters"].values
    found = {(row[2], row[1]): row[header.index("Value")] for row in rows}
    expected = {(one.name, key): value for one in ladybird.treatments for key, value in values(one).items()}
    assert found == approximately(expected, 1e-15)  # Excel itself keeps 15 digits
    header, *rows = book["Curves 25 °C"].values
    assert [row[header.index("m_x (eggs/d)")] for row in rows] == pytest.approx(
        ladybird[2].curves["m_x"], rel=1e-15
    )


@pytest.mark.parametrize(("file_format", "text_of"), [("docx", word_text), ("pdf", pdf_text)])
def test_the_report_says_what_was_run(ladybird_file, file_format, text_of):
    analysis = instar.analyze(ladybird_file, resamples=500, seed=42, eggs="hatched", test="t", holm=True)
    left_out = PARTS.keys() - {"methods", "population", "s_xj", "checks", "source"}
    text = text_of(report_bytes(Contents(analysis), file_format, left_out))
    digest = hashlib.sha256(ladybird_file.read_bytes()).hexdigest()
    for part in (
        "500 resamples",
        "seed 42",
        "hatched",
        "Holm",
        "Table 1.",
        "Figure 1.",
        "Chi H",
        "simulated",
        digest,
    ):
        assert part in text
    assert f"{analysis[0]['r'].value:.4f} ± " in text
    assert "Table 2." not in text and "Figure 2." not in text


@pytest.fixture(scope="module")
def odd():
    cohorts = (
        replace(random_cohort(seed, name=name), stages=("=A1", "$L_1$", "<i>"))
        for seed, name in enumerate(ODD_NAMES)
    )
    return analysis_of(*cohorts, resamples=50)


def test_users_names_stay_as_typed(odd, tmp_path):
    left_out = tuple(PARTS.keys() - {"development"})
    export_all(Contents(odd), tmp_path, ExportOptions(figure_formats=(), resamples=True, left_out=left_out))
    cells = [cell for page in load_workbook(tmp_path / "results.xlsx") for row in page.rows for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n"}
    assert set(ODD_NAMES) <= {cell.value for cell in cells}
    assert len(list(tmp_path.glob("resamples*.csv"))) == len(ODD_NAMES)
    for text in (
        word_text((tmp_path / "report.docx").read_bytes()),
        pdf_text(figure_bytes(figure_of(odd, "s_xj"), Style(), "pdf")),
    ):
        assert all(name in text for name in (*ODD_NAMES, "$L_1$", "<i>"))
    assert "&lt;b&gt;" in next(Contents(odd).tables()).content.as_html()


def test_each_figure_comes_with_its_numbers(tmp_path):
    analysis = analysis_of(random_cohort(1, name="=1+1"), resamples=0)
    export_all(
        Contents(analysis), tmp_path, ExportOptions(workbook=False, reports=(), figure_formats=("svg",))
    )
    assert {path.stem for path in tmp_path.glob("*/*.svg")} == {
        path.stem for path in tmp_path.glob("*/*.csv")
    }
    _, *rows = csv.reader((tmp_path / "figures" / "l_x_m_x.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [float(row[1]) for row in rows] == analysis[0].curves["l_x"].tolist()


def test_a_cancelled_export_leaves_the_folder_as_it_was(ladybird, tmp_path):
    (tmp_path / "results.xlsx").write_text("earlier")

    def cancel(share):
        if share > 0.52:
            raise Cancelled

    with pytest.raises(Cancelled):
        export_all(Contents(ladybird), tmp_path, ExportOptions(reports=()), cancel)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("results.xlsx", "earlier")]


@pytest.mark.parametrize(
    ("value", "printed"),
    [(16.95, "17.0"), (339 / 20, "17.0"), (-0.25, "−0.3"), (-0.04, "0.0"), (2.249, "2.2")],
)
def test_halves_round_away_from_zero_as_in_a_spreadsheet(value, printed):
    assert wording.number(value, 1) == printed
