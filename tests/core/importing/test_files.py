"""However a sheet was saved, it gives the same cells, or a message that says what to do."""

import random
import sys
import zipfile
from contextlib import suppress
from html import escape
from pathlib import Path

import pytest
from openpyxl import load_workbook
from openpyxl.styles import Font

import instar
import lab_sheets as lab
from cohorts import random_cohort, values
from instar.importing.description.tables import Reading
from instar.importing.files.loading import read_file
from instar.importing.source import Import
from instar_resources import EXAMPLES, LEGACY_SAMPLE
from reported import errors_of

ROWS = lab.one_table(random_cohort(1))
EXCEL_XML = "urn:schemas-microsoft-com:office:spreadsheet"


def cells_of(path):
    (grid,) = Import([read_file(path)]).grids(Reading())
    return grid.rows


def as_web_page(rows):
    lines = ("".join(f"<td>{escape(str(cell if cell is not None else ''))}" for cell in row) for row in rows)
    return f"<html><body><table>{''.join(f'<tr>{line}' for line in lines)}</table></body></html>"


def as_excel_xml(rows):
    def cell(index, value):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell ss:Index="{index}"><Data ss:Type="{kind}">{value}</Data></Cell>'

    lines = ("".join(cell(*pair) for pair in enumerate(row, 1) if pair[1] is not None) for row in rows)
    table = "".join(f"<Row>{line}</Row>" for line in lines)
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{EXCEL_XML}" xmlns:ss="{EXCEL_XML}">'
        f'<Worksheet ss:Name="Data"><Table>{table}</Table></Worksheet></Workbook>'
    )


@pytest.mark.parametrize("written", [as_web_page, as_excel_xml])
def test_an_xls_that_is_really_text(tmp_path, written):
    (path := tmp_path / "a.xls").write_text(written(ROWS), encoding="utf-8")
    (clean,) = instar.read(lab.write_csv(tmp_path / "a.csv", ROWS)).cohorts
    assert instar.read(path).cohorts[0].individuals == clean.individuals


def test_an_xlsx_with_backslashes_in_its_zip(tmp_path):
    clean = lab.write_workbook(tmp_path / "clean.xlsx", {"Data": ROWS})
    with zipfile.ZipFile(clean) as source, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as copy:
        for name in source.namelist():
            entry = zipfile.ZipInfo()
            entry.filename = name.replace("/", "\\")
            copy.writestr(entry, source.read(name))
    assert cells_of(tmp_path / "a.xlsx") == cells_of(clean)


def test_japanese_text_with_few_japanese_letters(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("ID,性別,卵,幼虫,成虫\n1,雌,3,8,5\n2,雄,3,9,4\n".encode("cp932"))
    assert [individual.sex for individual in instar.read(path).cohorts[0].individuals] == ["F", "M"]


def test_a_workbook_with_a_password_says_so(tmp_path):
    """Excel keeps such a workbook in a compound file, under this stream's name."""
    signature = bytes.fromhex("d0cf11e0a1b11ae1")
    (path := tmp_path / "a.xlsx").write_bytes(
        signature + bytes(1016) + "EncryptedPackage".encode("utf-16-le")
    )
    with pytest.raises(instar.InputError, match="password"):
        instar.read(path)


def test_a_stray_byte_garbles_no_other_name(tmp_path):
    rows = [["Treatment", "Egg", "Larva", "Adult", "Notes"], *[["Niño 25 °C", 2, 3, 4, "x"]] * 6]
    path = lab.write_csv(tmp_path / "a.csv", rows)
    path.write_bytes(path.read_bytes().replace(b"x", b"\xe9", 1))
    assert [cohort.name for cohort in instar.read(path).cohorts] == ["Niño 25 °C"]


def test_a_legacy_workbook_gives_the_same_results():
    old, new = (
        instar.analyze(path, resamples=0) for path in (LEGACY_SAMPLE, EXAMPLES["Aphid on two plants"])
    )
    assert list(map(values, old.treatments)) == list(map(values, new.treatments))


def write_ods(path, sheets):
    def cell(value):
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return path


def test_an_open_document_gives_the_same_cohort(tmp_path, sheets, book):
    assert instar.read(write_ods(tmp_path / "study.ods", sheets)).cohorts == instar.read(book()).cohorts


def test_a_sheet_formatted_to_the_last_row_opens(book):
    opened = load_workbook(path := book())
    opened["Individuals"]["F1048576"].font = Font(bold=True)
    opened.save(path)
    assert len(instar.read(path).cohorts[0].individuals) == 4


def test_so_does_a_csv_saved_from_it(tmp_path, sheets):
    path = lab.write_csv(tmp_path / "a.csv", sheets["Individuals"])
    path.write_bytes(path.read_bytes() + b",,,,,\r\n" * 1_048_571)
    assert len(instar.read(path).cohorts[0].individuals) == 4


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "csv"])
def test_damaged_files_are_refused_or_read_but_never_crash(tmp_path, sheets, book, kind):
    whole = {
        "xlsx": book,
        "xls": lambda: LEGACY_SAMPLE,
        "ods": lambda: write_ods(tmp_path / "a.ods", sheets),
        "csv": lambda: lab.write_csv(tmp_path / "a.csv", lab.one_table(random_cohort(1, 8))),
    }[kind]().read_bytes()
    chance, path, refused = random.Random(1), tmp_path / f"damaged.{kind}", 40
    for trial in range(40):
        damaged = bytearray(whole[: chance.randrange(len(whole))] if trial % 4 == 0 else whole)
        for _ in range(3 * bool(damaged)):
            damaged[chance.randrange(len(damaged))] = chance.randrange(256)
        path.write_bytes(damaged)
        with suppress(instar.InputError):
            instar.analyze(path, resamples=0)
            refused -= 1
    assert refused >= 10


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "empty"), (b"%PDF\x01\x02", "not a spreadsheet"), (b"a,b\n1,2", "No table")]
)
def test_what_is_no_data_says_so(tmp_path, content, cause):
    (tmp_path / "a.csv").write_bytes(content)
    assert cause in errors_of(tmp_path / "a.csv")[0].cause


@pytest.mark.skipif(sys.platform != "win32", reason="Only Windows locks files so.")
def test_a_workbook_that_excel_holds_open_is_read(tmp_path):
    import _winapi

    path = lab.write_csv(tmp_path / "a.csv", lab.one_table(random_cohort(1)))
    read_write_delete = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE | 0x10000
    handle = _winapi.CreateFile(str(path), read_write_delete, 1, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        with pytest.raises(PermissionError):
            path.read_bytes()
        assert len(instar.read(path).cohorts[0].individuals) == 24
    finally:
        _winapi.CloseHandle(handle)


def test_a_file_opens_from_a_drive_whose_links_cannot_be_followed(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError(1, "Incorrect function")

    path = lab.write_csv(tmp_path / "a.csv", lab.one_table(random_cohort(1)))
    with monkeypatch.context() as patch:
        patch.setattr(Path, "resolve", refuse)
        study = instar.read(path)
    assert study.sources[0].path == str(path)
