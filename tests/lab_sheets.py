"""One cohort written down in each of the ways that labs keep their sheets."""

import csv
import io
from datetime import datetime, timedelta
from itertools import accumulate, zip_longest

from openpyxl import Workbook

START = datetime(2025, 3, 17)
LANGUAGES = {  # ID, sex, three stages, adult; female, male, dead; the sheets; day
    "English": "No.|Gender|Egg|Larva|Pupa|Adult|female|male|dead|Individuals|Fecundity|Hatched|Predation|Day",
    "symbols": "#|Sex|Egg|Larva|Pupa|Adult longevity|♀|♂|†|Sheet1|Daily eggs|Viable eggs|Prey eaten|Day",
    "Chinese": "编号|性别|卵期|幼虫|蛹|成虫寿命|雌|雄|死亡|个体|产卵量|孵化|捕食量|天",
    "Spanish": "Individuo|Sexo|Huevo|Larva|Pupa|Adulto|Hembra|Macho|muerto|"
    "Datos|Huevos|Eclosionados|Presas|Día",
    "Portuguese": "Nº|Sexo|Ovo|Larva|Pupa|Adulto|Fêmea|Macho|morto|Planilha1|Ovos|Ovos viáveis|Presas|Dia",
    "Turkish": "Birey No|Cinsiyet|Yumurta|Larva|Pupa|Ergin|Dişi|Erkek|öldü|Sayfa1|Yumurta "
    "sayısı|Açılan|Tüketim|Gün",
    "French": "Individu|Sexe|Œuf|Larve|Chrysalide|Adulte|femelle|mâle|mort|Données|Ponte|Éclos|Proies|Jour",
    "German": "Nr.|Geschlecht|Ei|Larve|Puppe|Imago|Weibchen|Männchen|tot|Tabelle1|Eier|Geschlüpft|Beute|Tag",
    "Italian": "Individuo|Sesso|Uovo|Larva|Pupa|Adulto|femmina|maschio|morto|"
    "Foglio1|Uova|Schiuse|Prede|Giorno",
    "Indonesian": "Nomor|Jenis kelamin|Telur|Larva|Pupa|Imago|betina|jantan|mati|"
    "Data|Fekunditas|Menetas|Mangsa|Hari",
    "Japanese": "個体番号|性別|卵|幼虫|蛹|成虫|メス|オス|死亡|データ|産卵数|孵化|捕食数|日",
    "Korean": "개체|성별|알|유충|번데기|성충|암컷|수컷|사망|자료|산란수|부화|포식량|일",
    "Russian": "Особь|Пол|Яйцо|Личинка|Куколка|Имаго|самка|самец|погиб|"
    "Лист1|Плодовитость|Отродилось|Жертвы|День",
    "Persian": "شماره|جنسیت|تخم|لارو|شفیره|حشره کامل|ماده|نر|مرده|داده|باروری|تفریخ|شکارگری|روز",
}


def write_workbook(path, sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(list(row))
    book.save(path)
    return path


def write_csv(path, rows, separator=",", encoding="utf-8", line_end="\n", decimal="."):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator=line_end).writerows(
        [f"{cell:g}".replace(".", decimal) if isinstance(cell, float) else cell for cell in row]
        for row in rows
    )
    path.write_bytes(stream.getvalue().encode(encoding))
    return path


def transposed(rows):
    return [list(line) for line in zip_longest(*rows)]


def durations(cohort, unreached=None):
    rows = [
        [int(one.id), one.sex, *(days or unreached for days in (*one.durations, one.adult))]
        for one in cohort.individuals
    ]
    return [["ID", "Sex", *cohort.stages, "Adult"], *rows]


def one_table(cohort, headed=True):
    header, *rows = durations(cohort)
    days = range(1, 1 + max(len(one.eggs) for one in cohort.individuals)) if headed else ()
    return [[*header, *days], *([*row, *one.eggs] for row, one in zip(rows, cohort.individuals, strict=True))]


def dates(cohort, written=lambda date: date):
    rows = [["ID", "Sex", *cohort.stages, "Adult", "Death"]]
    for one in cohort.individuals:
        days = (*one.durations, one.adult)
        moments = [written(birthday(one) + timedelta(age)) for age in accumulate(days, initial=0)]
        began = [moment if spent else None for moment, spent in zip(moments, days, strict=False)]
        rows.append([int(one.id), one.sex, *began, moments[-1]])
    return rows


def birthday(one):
    return START + timedelta(int(one.id) % 3)


def stage_grid(cohort, dead="dead", names=("E", "L", "P")):
    rows = []
    for one in cohort.individuals:
        codes = [name for name, days in zip(names, one.durations, strict=True) for _ in range(int(days))]
        rows.append([int(one.id), *codes, *["A" + one.sex] * int(one.adult), dead])
    return [["ID", *range(max(map(len, rows)) - 1)], *rows]


def counts_of(cohort, kind, from_birth=False):
    lead = from_birth and kind != "prey"
    return {
        one: [0.0] * int(sum(one.durations)) * lead + list(getattr(one, kind))
        for one in cohort.individuals
        if getattr(one, kind)
    }


def wide(cohort, kind, from_birth=False, after_death=None, day=lambda number: number):
    counts = counts_of(cohort, kind, from_birth)
    longest = max(map(len, counts.values()))
    rows = [[int(one.id), *own, *[after_death] * (longest - len(own))] for one, own in counts.items()]
    return [["ID", *map(day, range(1, longest + 1))], *rows]


def long(cohort, kind, from_birth=False, dated=False):
    rows = [["ID", "Date" if dated else "Day", "Count"]]
    for one, counts in counts_of(cohort, kind, from_birth).items():
        first = birthday(one) + timedelta(0 if from_birth or kind == "prey" else sum(one.durations))
        rows += [
            [int(one.id), first + timedelta(day) if dated else day + 1, n]
            for day, n in enumerate(counts)
            if n
        ]
    return rows


def with_totals(rows, first):
    """A total for each row, and rows of means and totals below."""
    header, *body = rows
    width = max(map(len, rows))
    body = [[*row, *[None] * (width - len(row))] for row in body]
    numbers = [[cell if isinstance(cell, float) else 0 for cell in row[first:]] for row in body]
    sums = [sum(column) for column in zip(*numbers, strict=True)]
    return [
        [*header, *[None] * (width - len(header)), "Total", "Remarks"],
        *(
            [*row, sum(own), "fed late" * (index == 2)]
            for index, (row, own) in enumerate(zip(body, numbers, strict=True))
        ),
        [],
        ["Mean", *[None] * (first - 1), *(total / len(body) for total in sums)],
        ["SE", *[None] * (first - 1), *(0.137 for _ in sums)],
        ["Total", *[None] * (first - 1), *sums],
    ]


def with_title(rows):
    return [["Life table of the green lacewing"], ["Reared from March, 16:8 h light"], [], *rows]


def with_gaps(rows):
    return [*rows[:3], [], *rows[3:6], [], [], *rows[6:], [], ["Checked each morning."]]


def indented(rows):
    return [[], *([None, None, *row] for row in rows)]


def as_text(rows, digits="0123456789"):
    table = str.maketrans("0123456789", digits)
    return [
        [f" {cell:g}".translate(table) if isinstance(cell, float | int) else cell for cell in row]
        for row in rows
    ]
