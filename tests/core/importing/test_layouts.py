"""Whatever the layout and habits, a cohort gives the results of the cohort that was written down."""

from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import instar
import lab_sheets as lab
from cohorts import approximately, random_cohort, result_of, values
from instar.cohort import Cohort

SERIES = {"eggs": "Eggs", "hatched": "Hatched", "prey": "Prey"}


def assert_same(read: Cohort, written: Cohort):
    assert [one.sex for one in read.individuals] == [one.sex for one in written.individuals]
    found, expected = result_of(replace(read, stages=written.stages, groups=())), result_of(written)
    assert values(found).keys() == values(expected).keys()
    assert values(found) == approximately(values(expected))
    assert found.curves.keys() == expected.curves.keys()
    for name, curve in expected.curves.items():
        assert found.curves[name] == pytest.approx(curve, rel=1e-12, nan_ok=True), name


def eggs_only(cohort):
    return replace(cohort, hatched=None, prey=None)


LIVES = {
    "durations": lab.durations,
    "dashes": lambda cohort: lab.durations(cohort, "-"),
    "NA": lambda cohort: lab.durations(cohort, "NA"),
    "zeros": lambda cohort: lab.durations(cohort, 0),
    "durations as columns": lambda cohort: lab.transposed(lab.durations(cohort)),
    "totals": lambda cohort: lab.with_totals(lab.durations(cohort), 2),
    "dates": lab.dates,
    "typed dates": lambda cohort: lab.dates(cohort, lambda date: f"{date:%d/%m/%Y}"),
    "American dates": lambda cohort: lab.dates(cohort, lambda date: f"{date:%m/%d/%y}"),
    "named months": lambda cohort: lab.dates(cohort, lambda date: f"{date:%d-%b-%y}"),
    "serial dates": lambda cohort: lab.dates(cohort, lambda date: date.toordinal() - 693_594),
    "dates backwards": lambda cohort: [[*row[:2], *(row + [None] * 7)[6:1:-1]] for row in lab.dates(cohort)],
    "grid": lab.stage_grid,
    "grid of checks": lambda cohort: (
        [["Day", *rows[0][1:]], *rows[1:]] if (rows := lab.transposed(lab.stage_grid(cohort, "D"))) else []
    ),
}
COUNTS = {
    "rows": lab.wide,
    "zeros after death": lambda *given: lab.wide(*given, after_death=0),
    "dead after death": lambda *given: lab.wide(*given, after_death="dead"),
    "named days": lambda *given: lab.wide(*given, day="Day {}".format),
    "totals": lambda *given: lab.with_totals(lab.wide(*given), 1),
    "columns": lambda *given: (
        [["Day", *rows[0][1:]], *rows[1:]] if (rows := lab.transposed(lab.wide(*given))) else []
    ),
    "named columns": lambda *given: lab.transposed(lab.wide(*given, day="Day {}".format)),
    "long": lab.long,
}
HABITS = (lab.with_title, lab.with_gaps, lab.indented, lab.as_text)


@example(seed=278, lives="durations", counts="columns", from_birth=False, habits=[lab.indented], as_csv=True)
@example(seed=168, lives="grid", counts="rows", from_birth=False, habits=[lab.with_gaps], as_csv=True)
@settings(max_examples=150)
@given(
    seed=st.integers(0, 500),
    lives=st.sampled_from(list(LIVES)),
    counts=st.sampled_from(list(COUNTS)),
    from_birth=st.booleans(),
    habits=st.lists(st.sampled_from(HABITS), unique=True),
    as_csv=st.booleans(),
)
def test_every_layout_and_habit_gives_the_same_results(
    tmp_path, seed, lives, counts, from_birth, habits, as_csv
):
    cohort = random_cohort(seed)
    sheets = {"Individuals": LIVES[lives](cohort)} | {
        name: COUNTS[counts](cohort, kind, from_birth) for kind, name in SERIES.items()
    }
    for habit in sorted(habits, key=lambda habit: habit is not lab.with_gaps):
        sheets = {name: habit(rows) for name, rows in sheets.items()}
    if as_csv:
        paths = [lab.write_csv(tmp_path / f"{name}.csv", rows) for name, rows in sheets.items()]
    else:
        paths = [lab.write_workbook(tmp_path / "study.xlsx", sheets)]
    (read,) = instar.read(*paths).cohorts
    assert_same(read, cohort)


@pytest.mark.parametrize("language", lab.LANGUAGES)
def test_languages(tmp_path, language):
    cohort, words = random_cohort(1), lab.LANGUAGES[language].split("|")
    sexes = {"F": words[6], "M": words[7], "N": None}
    sheets = {
        words[9]: [
            words[:6],
            *([row[0], sexes[row[1]], *row[2:]] for row in lab.durations(cohort, words[8])[1:]),
        ]
    }
    for kind, title in zip(SERIES, words[10:], strict=False):
        header, *rows = lab.wide(cohort, kind, after_death=words[8], day=lambda day: f"{words[13]} {day}")
        sheets[title] = [[words[0], *header[1:]], *rows]
    if language == "Persian":
        sheets = {title: lab.as_text(rows, "۰۱۲۳۴۵۶۷۸۹") for title, rows in sheets.items()}
    (read,) = instar.read(lab.write_workbook(tmp_path / "trial.xlsx", sheets)).cohorts
    assert (read.name, read.stages) == ("trial", tuple(words[2:5]))
    assert_same(read, cohort)


@pytest.mark.parametrize(
    ("language", "encoding"),
    [
        ("English", "utf-8-sig"),
        ("symbols", "utf-16"),
        ("Chinese", "gbk"),
        ("Spanish", "cp1252"),
        ("Portuguese", "cp1252"),
        ("Turkish", "cp1254"),
        ("Persian", "cp1256"),
        ("Chinese", "utf-16-le"),
    ],
)
@pytest.mark.parametrize(
    ("separator", "decimal", "line_end"), [(",", ".", "\r\n"), (";", ",", "\n"), ("\t", ",", "\r")]
)
def test_text_files(tmp_path, language, encoding, separator, decimal, line_end):
    cohort, words = (
        eggs_only(random_cohort(2, per_day=2)),
        lab.LANGUAGES[language].replace("ی", "ي").split("|"),
    )
    rows = [
        words[:6],
        *(
            [row[0], {"F": words[6], "M": words[7], "N": ""}[row[1]], *row[2:]]
            for row in lab.one_table(cohort)[1:]
        ),
    ]
    (read,) = instar.read(
        lab.write_csv(tmp_path / "a.txt", rows, separator, encoding, line_end, decimal)
    ).cohorts
    assert read.stages == tuple(words[2:5])
    assert_same(read, cohort)


def tagged(rows, name):
    return [[name, *row] for row in rows[1:]]


def beside(left, right):
    width = max(map(len, left)) + 1
    return [[*a, *[None] * (width - len(a)), *b] for a, b in zip(left, right, strict=True)]


def once(rows):
    return [[row[0] if index == 0 else None, *row[1:]] for index, row in enumerate(rows)]


ARRANGEMENTS = {
    "column": lambda a, b: {"Data": [["Treatment", *a[0]], *tagged(a, "20 °C"), *tagged(b, "25 °C")]},
    "filled once": lambda a, b: {
        "Data": [["Temperature", *a[0]], *once(tagged(a, "20 °C")), *once(tagged(b, "25 °C"))]
    },
    "sheets": lambda a, b: {"20 °C": a, "25 °C": b},
    "stacked": lambda a, b: {"Data": [["20 °C"], *a, [], ["25 °C"], *b]},
    "stacked closely": lambda a, b: {"Data": [["Treatment: 20 °C"], *a, ["Treatment: 25 °C"], *b]},
    "sections": lambda a, b: {"Data": [a[0], ["20 °C"], *a[1:], ["25 °C"], *b[1:]]},
    "side by side": lambda a, b: {"Data": beside([["20 °C"], *a], [["25 °C"], *b])},
}


@pytest.mark.parametrize("arrangement", ARRANGEMENTS)
@pytest.mark.parametrize("layout", ["headed", "unheaded", "separate", "dates", "grid"])
def test_treatments(tmp_path, arrangement, layout):
    a, b = (eggs_only(random_cohort(seed)) for seed in (3, 4))
    write = {"separate": lab.durations, "dates": lab.dates, "grid": lab.stage_grid}.get(
        layout, lambda cohort: lab.one_table(cohort, layout == "headed")
    )
    tables = [write(a), write(b)]
    tables[0][0] = tables[1][0] = max(tables[0][0], tables[1][0], key=len)
    sheets = ARRANGEMENTS[arrangement](*tables)
    if "headed" not in layout:
        sheets |= {"Eggs 20°C": lab.wide(a, "eggs"), "Eggs 25°C": lab.wide(b, "eggs")}
    study = instar.read(lab.write_workbook(tmp_path / "study.xlsx", sheets))
    assert [cohort.name for cohort in study.cohorts] == ["20 °C", "25 °C"]
    assert_same(study.cohorts[0], a)
    assert_same(study.cohorts[1], b)


def test_two_treatment_columns_and_ids_that_restart_in_each_replicate(tmp_path):
    cohort = eggs_only(random_cohort(5))
    header, *rows = lab.one_table(cohort)
    body = [
        [host, 25, index // 8 + 1, index % 8 + 1, *row[1:]]
        for host in ("Bean", "Pea")
        for index, row in enumerate(rows)
    ]
    study = instar.read(lab.write_csv(tmp_path / "a.csv", [["Host", "Temp (°C)", "Rep", *header], *body]))
    assert [one.name for one in study.cohorts] == ["Bean / 25", "Pea / 25"]
    assert study.cohorts[1].individuals[9].id == "2-2"
    assert_same(study.cohorts[1], cohort)


@pytest.mark.parametrize(
    "header",
    [
        [
            ["ID", "Sex", "Development time (days)", None, None, "Adult", "Daily eggs"],
            [None, None, "Egg", "Larva", "Pupa", None, *range(1, 13)],
        ],
        [
            [None, None, "Duration (d)", None, None, None, "Fecundity"],
            ["ID", "Sex", "Egg", "Larva", "Pupa", "Adult", *range(1, 13)],
        ],
        [["ID", "Sex", "Egg", "Larva", "Pupa", "Adult"], [None, None, "(d)", "(d)", "(d)", "(d)"]],
        [["ID", "Sex", "Egg", "Larva", "Pupa", "Adult"], [None, "F/M", "days", "days", "days", "days"]],
        [
            [
                " id ",
                "SEX (F/M)",
                "Egg (days)",
                "Larva\n(d)",
                "Pupa duration",
                "Adult lifespan (d)",
                "Eggs per day",
            ]
        ],
        [["ID", "Sex", "Egg", "Larva", "Pupa", "Adult", *(f"Eggs day {day}" for day in range(1, 13))]],
        [["ID", "Sex", "Egg", "Larva", "Pupa", "Longevity", *(f"D{day}" for day in range(1, 5))]],
    ],
)
def test_headers(tmp_path, header):
    cohort = eggs_only(random_cohort(6))
    (read,) = instar.read(
        lab.write_workbook(tmp_path / "a.xlsx", {"A": [*header, *lab.one_table(cohort)[1:]]})
    ).cohorts
    assert read.stages == cohort.stages
    assert_same(read, cohort)


@pytest.mark.parametrize(
    "name", ["Total", "Preadult", "Egg to adult", "Whatever", "Cumulative (d)", "合计", "Score"]
)
def test_a_sum_between_the_stages_is_no_stage(tmp_path, name):
    cohort = eggs_only(random_cohort(7))
    header, *rows = lab.one_table(cohort)
    rows = [[*row[:5], sum(filter(None, row[2:5])), *row[5:]] for row in rows]
    study = instar.read(lab.write_csv(tmp_path / "a.csv", [[*header[:5], name, *header[5:]], *rows]))
    assert_same(study.cohorts[0], cohort)
    assert f"Not read: column F ('{name}')" in study.summary[1]


@pytest.mark.parametrize("label", ["Total eggs", "Fecundity", "Eggs"])
def test_a_total_before_unheaded_eggs_is_no_day(tmp_path, label):
    cohort = eggs_only(random_cohort(8))
    header, *rows = lab.one_table(cohort, headed=False)
    rows = [[*row[:6], sum(row[6:]) if row[1] == "F" else None, *row[6:]] for row in rows]
    assert_same(instar.read(lab.write_csv(tmp_path / "a.csv", [[*header, label], *rows])).cohorts[0], cohort)


def test_columns_in_any_order_hours_and_an_adult_column_for_each_sex(tmp_path):
    cohort = replace(eggs_only(random_cohort(9, per_day=4)), eggs=None)
    rows = [
        [
            (one.durations[2] * 24) or None,
            one.adult * (one.sex == "M") or None,
            one.id,
            one.durations[0] * 24,
            one.durations[1] or None,
            one.adult * (one.sex == "F") or None,
        ]
        for one in cohort.individuals
    ]
    path = lab.write_csv(
        tmp_path / "a.csv", [["Pupa (h)", "Male", "ID", "Egg (hours)", "Larva", "Female"], *rows]
    )
    assert_same(instar.read(path).cohorts[0], cohort)


@pytest.mark.parametrize(
    "stages",
    [
        ("Stage 1", "Stage 2", "Stage 3"),
        ("Crawler", "Settled", "Puparium"),
        ("=1+1", "<b>", "$x$"),
        ("1st", "2nd", "3rd"),
        ("I", "II", "III"),
        ("A", "B", "C"),
        ("N1", "N2", "N3"),
        ("Egg", "Larva", "Pre-adult"),
    ],
)
def test_stages_under_the_users_own_names(tmp_path, stages):
    cohort = replace(eggs_only(random_cohort(10)), stages=stages)
    (read,) = instar.read(lab.write_csv(tmp_path / "a.csv", lab.one_table(cohort))).cohorts
    assert read.stages == stages
    assert_same(read, cohort)


def test_dated_counts_follow_each_individuals_own_dates(tmp_path):
    cohort = random_cohort(11)
    sheets = {"Individuals": lab.dates(cohort)} | {
        name: lab.long(cohort, kind, dated=True) for kind, name in SERIES.items()
    }
    assert_same(instar.read(lab.write_workbook(tmp_path / "a.xlsx", sheets)).cohorts[0], cohort)


def test_a_long_table_with_every_count(tmp_path):
    cohort = random_cohort(12)
    eggs, hatched, prey = (lab.counts_of(cohort, kind, from_birth=True) for kind in SERIES)
    rows = [
        [one.id, day + 1, *(series[one][day] if one in series else None for series in (eggs, hatched, prey))]
        for one in cohort.individuals
        for day in range(len(one.prey))
    ]
    sheets = {
        "Individuals": lab.durations(cohort),
        "Daily": [["ID", "Day", "Eggs", "Hatched", "Prey"], *rows],
    }
    assert_same(instar.read(lab.write_workbook(tmp_path / "a.xlsx", sheets)).cohorts[0], cohort)


def test_twosex_text(tmp_path):
    cohort = eggs_only(random_cohort(13))
    lines = [
        '"A made-up moth"',
        '"25 C"',
        "24",
        "3,4",
        "F,Egg,Larva,Pupa,Female",
        '"M","Egg","Larva","Pupa","Male"',
        "N,Egg,Larva,Pupa,Unknown",
        "Larva,Pupa",
    ]
    for one in cohort.individuals:
        days = [f"{days:g}" for days in (*one.durations, one.adult) if days]
        lines.append("\t".join([one.id, one.sex, *days[:-1], "-" * (one.sex == "N") + days[-1]]))
        lines += [
            ",".join(f"{n:g}" for n in one.eggs[:3]),
            " ".join(f"{n:g}" for n in (*one.eggs[3:], -1)),
        ] * (one.sex == "F")
    path = tmp_path / "moth.txt"
    path.write_text("\n".join(lines))
    (read,) = instar.read(path).cohorts
    assert read.groups == (instar.StageGroup("Larva–Pupa", ("Larva", "Pupa")),)
    assert_same(read, cohort)

    path.write_text("\n".join(lines).replace(" -1", "", 1))
    with pytest.raises(
        instar.InputError, match=r"line 12: The eggs of the female before this line have no end"
    ):
        instar.read(path)


@pytest.mark.parametrize("first", [["N", 4], ["N", 1], ["N", 4, 6], [None, 2], ["F", 3, 6, 4, 5]])
def test_the_first_individual_is_never_taken_for_a_header(tmp_path, first):
    header, *rows = lab.durations(random_cohort(14))
    body = [["25 °C", 1, *first], *(["25 °C", row[0] + 1, *row[1:]] for row in rows)]
    path = lab.write_workbook(tmp_path / "a.xlsx", {"Individuals": [["Treatment", *header], *body]})
    (read,) = instar.read(path).cohorts
    assert (len(read.individuals), read.individuals[0].durations[0]) == (25, first[1])
