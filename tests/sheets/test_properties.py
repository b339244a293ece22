"""Any table in any supported form reads back the same, and damaged bytes never crash the reader."""

import io
import random
import zipfile

import pytest

from allocation.sheets import LAYOUTS
from allocation.solver import Course
from tests.sheets import making

LANGUAGES = [
    # ID, name, choice, course, rank, code, capacity; words for names; encodings
    (
        "Student ID|Name|Choice {}|Course|Rank|Code|Capacity",
        "Art|Logic, applied|Café|Law|Tea; a history|Ada",
        ["cp1252"],
    ),
    ("Matrikelnummer|Name|{}. Wunsch|Kurs|Rang|Kursnummer|Plätze", "Größe|Übung|Öl|Recht|Bär|Maß", ["cp1252"]),
    ("N° étudiant|Nom|Vœu {}|Cours|Rang|Code|Capacité", "Théâtre|Été|Cœur|L’eau|Forêt|Droit", ["cp1252"]),
    ("Studentnummer|Naam|{}e keuze|Vak|Volgorde|Vakcode|Plaatsen", "Ideeën|Taal|Zee|Recht|Kunst|Één", ["cp1252"]),
    (
        "学籍番号|氏名|第{}希望|科目|順位|科目コード|定員",
        "天文学|演劇|ことば|データ|地域・社会|見本",
        ["cp932", "euc_jp"],
    ),
]


def random_round(rng, words):
    pattern = rng.choice(["{}", "C{}", "{:03}", "1{}0"])
    names = rng.sample(words, rng.randint(3, len(words)))
    courses = [Course(pattern.format(number), rng.randint(0, 30), name) for number, name in enumerate(names, 1)]
    pattern = rng.choice(["{:06}", "s{}", "{}", "27E{}"])
    lists = {
        pattern.format(number): rng.sample(courses, rng.randint(0 if index else 2, 3))
        for index, number in enumerate(rng.sample(range(1000, 9999), rng.randint(3, 9)))
    }
    return courses, lists


def laid_out(rng, layout, headings, courses, lists):
    who, name, choice, course_heading, rank_heading = headings[:5]
    form = rng.choice(["{0.code}", "{0.name}", "{0.code}: {0.name}", "{0.name} ({0.code})"])
    label = form.format
    if layout == "choices":
        nothing = rng.choice(["", "-", "none"])
        rows = [[key, "Test", *([*map(label, ranked), *[nothing] * 3][:3])] for key, ranked in lists.items()]
        return [[who, name, *map(choice.format, (1, 2, 3))], *rows]
    if layout == "list":
        return [[who, "Ranking"], *([key, "".join(label(c) + ";" for c in ranked)] for key, ranked in lists.items())]
    if layout == "long":
        rows = [[key, label(c), rank] for key, ranked in lists.items() for rank, c in enumerate(ranked, 1)]
        rows += [[key, "", ""] for key, ranked in lists.items() if not ranked]
        return [[who, course_heading, rank_heading], *rng.sample(rows, len(rows))]
    marks = [9.5, 4, 0.5] if layout == "scores" else [1, 2, 3]
    rows = [[key, *(marks[ranked.index(c)] if c in ranked else "" for c in courses)] for key, ranked in lists.items()]
    return [[who, *map(label, courses)], *rows]


def as_people_save_it(rng, rows, encodings):
    order = rng.sample(range(len(rows[0])), len(rows[0]))
    margin = [""] * rng.randint(0, 2)
    case = rng.choice([str, str.lower, lambda cell: f" {cell} "])
    rows = [[case(cell) for cell in rows[0]], *rows[1:]]
    rows = [margin + [row[index] for index in order] + margin for row in rows]
    rows.insert(rng.randint(1, len(rows)), [])
    rows = rng.choice([[], [["Spring 2027"], []]]) + rows
    if write := rng.choice([None, None, None, making.as_xlsx, making.as_xls, making.as_ods]):
        return write(rng.choice([{}, {"Cover": [["Draft"]]}]) | {"Data": rows})
    encoding = rng.choice([*encodings, *encodings, "utf-8", "utf-8-sig", "utf-16"])
    return making.as_text(rows, encoding, rng.choice(",;\t|"), rng.choice(["\n", "\r\n", "\r"]))


def random_files(seed):
    rng = random.Random(seed)
    headings, words, encodings = rng.choice(LANGUAGES)
    headings, layout = headings.split("|"), rng.choice(list(LAYOUTS))
    courses, lists = random_round(rng, words.split("|"))
    course_rows = [[headings[5], "Title", headings[6]], *([c.code, c.name, c.capacity] for c in courses)]
    files = [
        as_people_save_it(rng, rows, encodings)
        for rows in (course_rows, laid_out(rng, layout, headings, courses, lists))
    ]
    return courses, {key: tuple(course.code for course in ranked) for key, ranked in lists.items()}, layout, files


@pytest.mark.parametrize("seed", range(250))
def test_any_table_reads_back(seed):
    courses, expected, layout, (course_file, student_file) = random_files(seed)
    assert [row.course for row in making.courses(course_file).rows] == courses
    reading = making.students(student_file, courses)
    may_ask = layout == "scores" or (layout == "ranks" and courses[0].code.lstrip("0") == "1")
    if may_ask and reading.questions == {"layout"}:
        reading = making.students(student_file, courses, layout=layout)
    assert making.choices(reading) == expected


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 6)):
        at = rng.randrange(len(data) + 1)
        patch = rng.choice([rng.randbytes(1), rng.randbytes(4), b'"', b"\n", b",", b"9999999", b"\0", b""])
        data[at : at + rng.choice([len(patch), len(patch), 0, 40])] = patch
    return bytes(data)


def damaged_inside(rng, data):
    """Damage to a zip file rarely gets past its checksums."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, damaged(rng, part) if rng.random() < 0.2 else part)
    return copy.getvalue()


@pytest.mark.parametrize("seed", range(100))
def test_damaged_bytes_give_rows_or_a_message(seed):
    courses, _, _, files = random_files(seed)
    rng = random.Random(seed)
    for data in files * 2:
        data = damaged_inside(rng, data) if data.startswith(b"PK") and rng.random() < 0.7 else damaged(rng, data)
        for reading in (making.courses(data), making.students(data, courses)):
            assert reading.rows or making.errors(reading)
            assert "\\x00" not in repr([reading.rows, reading.sample, reading.errors, reading.warnings])
