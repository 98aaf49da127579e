"""Mistakes are named with their cells, ambiguities are asked about, and damage never gives a traceback."""

import random
import zipfile
from contextlib import suppress
from itertools import accumulate

import pytest
from openpyxl import load_workbook
from openpyxl.styles import Font

import instar
import lab_sheets as lab
from cohorts import random_cohort, values
from instar import limits
from instar_resources import EXAMPLES, LEGACY_SAMPLE


@pytest.fixture
def sheets():
    return {
        "Individuals": [
            ["ID", "Sex", "Egg", "Larva", "Pupa", "Adult"],
            [1, "F", 3, 6, 4, 4],
            [2, "M", 3, 7, 4, 5],
            [3, "F", 4, 6, 5, 3],
            [4, "N", 3, 2],
        ],
        "Eggs": [["ID", 1, 2, 3, 4], [1, 0, 12, 9, 2], [3, 5, 7, 1]],
        "Hatched": [["ID", 1, 2, 3, 4], [1, 0, 10, 9, 1], [3, 4, 7, 0]],
    }


@pytest.fixture
def book(tmp_path, sheets):
    def write(**cells):
        """Cells are named like Eggs_C2."""
        path = lab.write_workbook(tmp_path / "study.xlsx", sheets)
        opened = load_workbook(path)
        for name, value in cells.items():
            opened[name.split("_")[0]][name.split("_")[1]] = value
        opened.save(path)
        return path

    return write


def errors_of(*paths):
    with pytest.raises(instar.InputError) as caught:
        instar.analyze(instar.read(*paths), resamples=0)
    return [problem for problem in caught.value.problems if problem.level == "error"]


def questions_of(path):
    return [problem for problem in instar.read(path).problems if problem.is_open_question]


@pytest.mark.parametrize(
    ("cells", "where", "cause"),
    [
        ({"Individuals_D2": "six"}, "Individuals D2", "not a number"),
        ({"Individuals_D2": "=3+3"}, "Individuals D2", "no saved value"),
        ({"Individuals_D2": "#DIV/0!"}, "Individuals D2", "#DIV/0!"),
        ({"Individuals_A5": 2}, "Individuals A5", "ID"),
        ({"Eggs_C2": -12}, "Eggs C2", "negative"),
        ({"Eggs_E3": 6}, "Eggs E3", "after"),
        ({"Eggs_A4": 2, "Eggs_B4": 6}, "Eggs B4", "male"),
        ({"Eggs_A4": 9, "Eggs_B4": 6}, "Eggs A4", "9"),
        ({"Hatched_C2": 13}, "Hatched C2", "hatched"),
    ],
)
def test_a_mistake_is_named_with_its_cell(book, cells, where, cause):
    error = errors_of(book(**cells))[0]
    assert f"{error.sheet} {error.cell}" == where
    assert cause in error.cause and error.remedy


def test_an_unknown_sex_is_asked_about_at_its_cell(book):
    question = questions_of(book(Individuals_B3="Q"))[0]
    assert (question.cell, "'Q'" in question.cause) == ("B3", True)
    assert instar.read(book(Individuals_B3="Q"), code="Sex:Q=M").cohorts == instar.read(book()).cohorts


def test_all_mistakes_come_at_once(book):
    errors = errors_of(book(Individuals_D3="?x", Eggs_B3=-1, Hatched_C2=13))
    assert {"D3", "B3", "C2"} <= {error.cell for error in errors}


def test_an_outlier_is_a_warning(tmp_path):
    rows = lab.durations(random_cohort(1, 60))
    rows[2][3] = 66
    study = instar.read(lab.write_csv(tmp_path / "a.csv", rows))
    assert [problem.cell for problem in study.problems if problem.level == "warning"] == ["D3"]


def test_those_that_escaped_are_not_deaths(book):
    path = book(Individuals_G1="Remarks", Individuals_G5="escaped")
    assert questions_of(path)[0].question == "lost"
    results = [instar.analyze(instar.read(path, lost=lost), resamples=0)[0] for lost in ("exclude", "dead")]
    assert [(result.n, result.value("R0"), result.cohort.excluded) for result in results] == [
        (3, 12, ("4",)),
        (4, 9, ()),
    ]


def test_a_blank_inside_a_series(book):
    path = book(Eggs_C2=None, Hatched_C2=None)
    assert instar.read(path).cohorts[0].individuals[0].eggs == (0, 0, 9, 2)
    assert any(problem.question == "blanks" for problem in instar.read(path).problems)
    assert instar.read(path, blanks="span").cohorts[0].individuals[0].eggs == (0, 4.5, 4.5, 2)


def test_a_number_with_two_readings_is_asked_about(book):
    path = book(Eggs_C2="12,250")
    assert [(one.cell, one.question) for one in questions_of(path)] == [("C2", "decimal")]
    assert [instar.read(path, decimal=mark).cohorts[0].individuals[0].eggs[1] for mark in ".,"] == [
        12_250,
        12.25,
    ]


def test_dates_with_two_readings_are_asked_about(tmp_path):
    rows = [
        ["ID", "Sex", "Egg", "Larva", "Adult", "Death"],
        [1, "M", "01/04/25", "03/04/25", "08/04/25", "12/04/25"],
    ]
    path = lab.write_csv(tmp_path / "a.csv", rows)
    assert [one.question for one in questions_of(path)] == ["date_order"]
    assert [
        instar.read(path, date_order=order).cohorts[0].individuals[0].durations for order in ("dmy", "mdy")
    ] == [(2, 5), (59, 153)]


@pytest.mark.parametrize("heading", [None, "n/a"])
def test_a_slip_in_the_first_days_heading_is_asked_about(tmp_path, heading):
    rows = lab.one_table(random_cohort(1))
    rows[0][6] = heading
    assert "may be day 1" in questions_of(lab.write_csv(tmp_path / "a.csv", rows))[0].cause


def test_ages_at_events_are_not_taken_for_durations(tmp_path):
    rows = [["ID", "Sex", "Larva", "Pupa", "Adult", "Death"], [1, "F", 3, 9, 13, 17], [2, "M", 4, 10, 14, 19]]
    study = instar.read(lab.write_csv(tmp_path / "a.csv", rows))
    assert (study.cohorts[0].individuals[0].durations, study.cohorts[0].individuals[0].adult) == (
        (3, 6, 4),
        4,
    )
    assert [one.question for one in questions_of(tmp_path / "a.csv")] == ["stage numbers"]


def test_running_totals_of_eggs_are_pointed_out(tmp_path):
    header, *rows = lab.one_table(random_cohort(1))
    path = lab.write_csv(tmp_path / "a.csv", [header, *([*row[:6], *accumulate(row[6:])] for row in rows)])
    assert any("running totals" in problem.cause for problem in instar.read(path).problems)


def test_counts_may_call_an_individual_female_3(book):
    expected = instar.read(book()).cohorts
    assert instar.read(book(Eggs_A2="♀1", Eggs_A3="Female 3")).cohorts == expected


@pytest.mark.parametrize(("header", "female", "male"), [("Sexo", "H", "M"), ("Cinsiyet", "D", "E")])
def test_initials_of_the_sexes_follow_the_headers_language(book, header, female, male):
    path = book(Individuals_B1=header, Individuals_B2=female, Individuals_B3=male, Individuals_B4=female)
    assert [one.sex for one in instar.read(path).cohorts[0].individuals] == ["F", "M", "F", "N"]


def test_a_stray_byte_garbles_no_other_name(tmp_path):
    rows = [["Treatment", "Egg", "Larva", "Adult", "Notes"], *[["Niño 25 °C", 2, 3, 4, "x"]] * 6]
    path = lab.write_csv(tmp_path / "a.csv", rows)
    path.write_bytes(path.read_bytes().replace(b"x", b"\xe9", 1))
    assert [cohort.name for cohort in instar.read(path).cohorts] == ["Niño 25 °C"]


def test_without_a_sex_column_all_adults_are_female(tmp_path):
    study = instar.read(
        lab.write_csv(tmp_path / "a.csv", [["ID", "N1", "N2", "Adult"], [1, 2, 2, 3, 4, 5], [2, 2, 1]])
    )
    assert [one.sex for one in study.cohorts[0].individuals] == ["F", "N"]
    assert any("female" in problem.cause for problem in study.problems)


@pytest.mark.parametrize(
    ("mates", "his_row", "answers", "settings", "shares"),
    [
        ((2, None), [], {}, {}, (16, 10)),
        ((2, 1), [10, 10], {"pair_rows": "same"}, {}, (16, 10)),
        ((2, 1), [10, 10], {"pair_rows": "own"}, {}, (26, 20)),
        (("2, colony", 1), [], {}, {}, (13, 10)),
        ((2, 1), [], {}, {"pairs": "subtract"}, (21, 5)),
    ],
)
def test_pairs_from_a_workbook(tmp_path, mates, his_row, answers, settings, shares):
    """Her row says 10, 10 and 6, and he dies after the second day."""
    sheets = {
        "Individuals": [
            ["ID", "Sex", "Larva", "Adult", "Mate"],
            [1, "F", 1, 3, mates[0]],
            [2, "M", 1, 2, mates[1]],
        ],
        "Prey": [["ID", 1, 2, 3, 4], [1, 1, 10, 10, 6], [2, 1, *his_row]],
        "Males alone": [["Day", "Prey"], [1, 2], [2, 3]],
    }
    path = lab.write_workbook(tmp_path / "a.xlsx", sheets)
    assert not answers or questions_of(path)[0].question == "pair_rows"
    result = instar.analyze(instar.read(path, **answers), resamples=0, **settings)[0]
    assert (result.value("prey:Female"), result.value("prey:Male")) == shares


@pytest.mark.parametrize("header", ["Age|Prey", "Age|Mean prey", "Age (d)|Mean", "Age|kx", "Age|n|Mean|SE"])
def test_prey_by_age_from_a_workbook(sheets, book, header):
    names = header.split("|")
    rows = (
        [age, *(30 if name in ("n", "SE") else mean for name in names[1:])]
        for age, mean in ((3, 2), (4, 4), (7, 9))
    )
    sheets["Prey by age"] = [names, *rows]
    result = instar.analyze(book(), resamples=0, gap_window=1)[0]
    assert result.curves["k_x"][:9].tolist() == [0, 0, 0, 2, 4, 6.5, 6.5, 9, 0]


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
    ("rows", "limit"),
    [
        ([["ID", "Egg", "Larva", "Adult"], *([n, 2, 3, 4] for n in range(5_001))], "5,000"),
        ([["ID", "Egg", "Larva", "Adult"], [1, 2, 3, 4_000]], "4,000"),
        ([["ID", *(f"L{n}" for n in range(1, 32)), "Adult"], [1] * 33], "30"),
        ([["Treatment", "ID", "Egg", "Larva", "Adult"], *([f"T{n}", 1, 2, 3, 4] for n in range(201))], "200"),
    ],
)
def test_limits(tmp_path, rows, limit):
    assert limit in errors_of(lab.write_csv(tmp_path / "a.csv", rows))[0].cause


def test_limits_of_file_size(tmp_path, book, monkeypatch):
    with (tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    assert "50 MB" in errors_of(tmp_path / "large.csv")[0].cause
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000)
    assert "unpack" in errors_of(book())[0].cause


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "empty"), (b"%PDF\x01\x02", "not a spreadsheet"), (b"a,b\n1,2", "No table")]
)
def test_what_is_no_data_says_so(tmp_path, content, cause):
    (tmp_path / "a.csv").write_bytes(content)
    assert cause in errors_of(tmp_path / "a.csv")[0].cause
