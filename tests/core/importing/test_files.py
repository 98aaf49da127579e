"""However a sheet was saved, it gives the same cells, or a message that says what to do."""

import zipfile
from html import escape

import pytest

import instar
import lab_sheets as lab
from cohorts import random_cohort
from instar.importing.description.tables import Reading
from instar.importing.files.loading import read_file
from instar.importing.source import Import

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
