import pytest

from allocation.sheets import read_students
from allocation.solver import Course
from tests.sheets.making import COURSES, NUMBERED, as_text, as_xlsx, choices, errors, students, warnings


@pytest.mark.parametrize(
    "label",
    ["c3", "Ｃ３", "CRÈME  AND CUISINE", "Creme & cuisine", "C3: Crème and cuisine", "Crème and cuisine (C3)",
     "C3 - Crème and cuisine (Mondays, 20 seats)"],
)  # fmt: skip
def test_labels(label):
    assert choices(students([["student_id", "choice_1"], ["s1", label]])) == {"s1": ("C3",)}


@pytest.mark.parametrize("label", ["3", "3.0", "03", "３", "03:Crème and cuisine"])
def test_numbers_as_labels(label):
    assert choices(students([["student_id", "choice_1"], ["s1", label]], NUMBERED)) == {"s1": ("3",)}


@pytest.mark.parametrize(
    "label", ["", "-", "—", "0", "N/A", "(none)", "No choice", "なし", "99:選択しない", "keine", "geen"]
)
def test_no_choice(label):
    assert choices(students([["student_id", "choice_1", "choice_2"], ["s1", label, "A1"]])) == {"s1": ("A1",)}


def test_a_course_comes_before_a_way_to_say_no_choice():
    assert choices(students("STUDENTS,1,2\n1,NA,0", [Course("0", 1), Course("NA", 1)])) == {"1": ("NA", "0")}


@pytest.mark.parametrize("label", ["A1: Drama", "Drama (advanced)", "Astronomy Drama", "A11", "Dramas"])
def test_a_near_miss_is_never_guessed(label):
    reading = students([["student_id", "choice_1"], ["s1", label]])
    assert f"row 2: “{label}” is not a course" in errors(reading)
    assert list(reading.unknown_labels) == [label]


def test_an_unknown_label_is_folded_and_can_be_mapped():
    text = "student_id,choice_1,choice_2\ns1,Dramma,Whatever\ns2,Dramma,"
    reading = students(text)
    assert reading.unknown_labels == {"Dramma": "D4", "Whatever": ""}
    assert "list.csv, rows 2, 3: “Dramma” is not a course. Did you mean “D4 Drama”?" in errors(reading)
    assert choices(students(text, labels={"Dramma": "D4", "Whatever": ""})) == {"s1": ("D4",), "s2": ("D4",)}


def test_many_errors_are_folded():
    reading = students([["student_id", "choice_1"], *([f"s{n}", f"Course {n}"] for n in range(500))])
    assert len(reading.errors) < 20
    assert "More of the same kind: 485" in errors(reading)


def test_a_name_of_two_courses_is_an_error():
    twins = [Course("A", 1, "Drama"), Course("B", 1, "Drama")]
    assert "could be any of these courses: A, B" in errors(students("student_id,choice_1\ns1,Drama", twins))


def test_a_repeated_choice_is_dropped_with_a_warning():
    reading = students("student_id,choice_3,choice_1,choice_2\ns1,B2,A1,Astronomy")
    assert choices(reading) == {"s1": ("A1", "B2")}
    assert "Student s1 lists “A1 Astronomy” more than once" in warnings(reading)


def test_two_columns_for_one_rank_must_agree():
    top = "student_id,First choice,First choice,Teacher of first choice\n"
    assert choices(students(top + "s1,A1,,Dr Test\ns2,,B2,\ns3,D4,Drama,")) == {
        "s1": ("A1",),
        "s2": ("B2",),
        "s3": ("D4",),
    }
    assert "both given as choice 1" in errors(students(top + "s1,A1,B2,"))


@pytest.mark.parametrize(
    "cell",
    ["Drama;Botany, applied;Astronomy;", "Drama, Botany, applied, Astronomy", "D4 > B2 > A1", "D4 B2 A1", "D4、B2、A1",
     "1. Drama\n2. Botany, applied\n3. Astronomy", "{Drama}; {Botany, applied}; {Astronomy}", '["D4", "B2", "A1"]',
     "Astronomy -> 3; Drama -> 1; Botany, applied -> 2", "2nd choice -> B2; 1st choice -> D4; 3rd choice -> A1",
     "D4 Drama;B2 Botany, applied;none;A1 Astronomy"],
)  # fmt: skip
def test_a_list_in_one_cell(cell):
    reading = students([["Student ID", "Put the seminars in order"], ["s1", cell], ["s2", "Drama"], ["s3", ""]])
    assert choices(reading) == {"s1": ("D4", "B2", "A1"), "s2": ("D4",), "s3": ()}
    assert reading.layout == "list"


def test_a_list_is_not_read_as_a_course_with_a_similar_name():
    courses = [Course("A", 1, "Art"), Course("H", 1, "History"), Course("AH", 1, "Art History")]
    rows = [["student_id", "ranking"], ["s1", "Art, History"], ["s2", "Art History"]]
    assert choices(students(rows, courses)) == {"s1": ("A", "H"), "s2": ("AH",)}


def test_an_unknown_course_in_a_list_is_named_alone():
    assert students("student_id,ranking\ns1,Drama;Astronomie;B2").unknown_labels == {"Astronomie": "A1"}


def test_lists_that_all_follow_the_order_of_the_courses_may_be_ticks():
    assert "ticked boxes" in warnings(students("student_id,courses\ns1,A1;B2\ns2,A1;C3\ns3,B2;D4\ns4,C3;D4"))


def test_a_moodle_quiz():
    rows = [
        ["Last name", "First name", "ID number", "Email address", "Completed", "Response 1", "Right answer 1"],
        ["Test", "Ada", "007", "ada@example.org", "12 March 2027 9:05 AM", "{D4}; {A1}", "{A1}; {D4}"],
        ["Test", "Ada", "007", "ada@example.org", "-", "-", "{A1}; {D4}"],
        ["Overall average", "", "", "", "", "", ""],
    ]
    reading = students(rows)
    assert choices(reading) == {"007": ("D4", "A1")}
    assert reading.rows[0].student.name == "Ada Test"


@pytest.mark.parametrize(
    "header", ["course,rank", "course,priority", "choice,rank", "Seminar,Preference", "科目,希望順位"]
)
def test_a_row_for_each_choice(header):
    reading = students(f"student_id,{header}\ns1,2,2\ns2,1,1\ns1,3,1\ns3,,", NUMBERED)
    assert choices(reading) == {"s1": ("3", "2"), "s2": ("1",), "s3": ()}
    assert reading.rows[0].student.priority is None


def test_a_quiz_with_a_column_of_points():
    assert choices(students('sis_id,12: Rank the seminars,1.0\ns1,"Drama,Astronomy",1', NUMBERED)) == {"s1": ("4", "1")}


def test_scores_in_other_shapes_are_asked_about():
    for text in ("student_id,course,rank\ns1,1,100\ns1,2,50", "Student,1,2,3,4\ns1,1,0.5,0,0"):
        assert "look like scores" in errors(students(text, NUMBERED))
        assert choices(students(text, NUMBERED, layout="scores")) == {"s1": ("1", "2")}


def test_rows_of_one_student_that_do_not_add_up():
    assert "“B2 Botany, applied” has no rank" in warnings(students("student_id,course,rank\ns1,A1,1\ns1,B2,"))
    assert "differ under “group”" in errors(students("student_id,course,rank,group\ns1,A1,1,arts\ns1,B2,2,sci"))


def test_a_layout_that_does_not_fit_is_refused():
    assert "do not fit the layout" in errors(students("student_id,choice_1\ns1,A1", layout="scores"))


def test_rows_without_ranks_are_asked_about():
    text = "student_id,course\ns1,B2\ns1,A1"
    assert students(text).questions == {"layout"}
    assert choices(students(text, layout="long")) == {"s1": ("B2", "A1")}


def test_rows_with_scores_or_with_the_id_written_once():
    assert choices(students("student_id,course,score\ns1,A1,2\ns1,B2,9\ns1,C3,0")) == {"s1": ("B2", "A1")}
    assert choices(students("student_id,course,rank\ns1,A1,2\n,B2,1")) == {"s1": ("B2", "A1")}


@pytest.mark.parametrize(
    "text",
    [
        ",A1,B2,C3,D4\ns1,2,,1,\ns2,1,1,-,2",
        "学生,A1,B2,C3,D4\ns1,第2希望,,第１希望,\ns2,1位,1位,,2位",
        "学生,A1 (定員 1) 希望順位,B2 (定員 1) 希望順位,C3 希望順位,D4の順位\n定員,1,1,1,1\ns1,2,,1,\ns2,1,1,,2",
        "Student,Rank of Astronomy,B2 rank,C3 (rank),Drama (20 seats)\ns1,2,,1,\ns2,1,1,,2",
        "Student ID,Rank [Astronomy],Rank [B2],Rank [C3],Rank [Drama],Year\ns1,2nd,,1st,,1\ns2,1st,1st,,3rd,1",
    ],
)
def test_a_column_for_each_course(text):
    assert choices(students(text)) == {"s1": ("C3", "A1"), "s2": (("A1", "B2"), "D4")}


@pytest.mark.parametrize(
    ("header", "label"),
    [("A1,B2,Dramma", "Dramma"), ("A1,B2,Acting", "Acting"), ("Q [A1],Q [B2],Q [Acting]", "Acting")],
)
def test_a_misspelt_course_column_is_not_ignored(header, label):
    text = f"student_id,{header}\ns1,2,,1\ns2,1,2,3"
    assert list(students(text).unknown_labels) == [label]
    assert choices(students(text, labels={label: "D4"})) == {"s1": ("D4", "A1"), "s2": ("A1", "B2", "D4")}


@pytest.mark.parametrize(
    "cells", ["1,0.5,0,0", "100,80,0,10", "4,4,2,3", "1,1,0,0", "2,2,1,0", "2点,1点,,", "60%,40%,,"]
)
def test_scores_are_asked_about(cells):
    text = f"student_id,A1,B2,C3,D4\ns1,{cells}"
    assert (students(text).questions, students(text).layout) == ({"layout"}, "")
    assert "A1" in choices(students(text, layout="scores"))["s1"][0]


def test_scores():
    text = "student_id;A1;B2;C3;D4\ns1;0,5;1;0;0,50\ns2;0;0;;0"
    assert choices(students(text, layout="scores")) == {"s1": ("B2", ("A1", "D4")), "s2": ()}
    assert "“-1” under “A1” is not a score" in errors(students(text + "\ns3;-1;1;1;1", layout="scores"))
    assert "“x” under “B2” is not a rank" in errors(students("student_id,A1,B2\ns1,1,x\ns2,1,2"))


@pytest.mark.parametrize(
    "top",
    [
        "student_id,A1 (points),B2 (points),C3 (points)",
        "student_id,A1 点数,B2 点数,C3 点数",
        "student_id,Punkte A1,Punkte B2,Punkte C3",
        "student_id,Rank (3 = best) [A1],Rank (3 = best) [B2],Rank (3 = best) [C3]",
        "Student / Score,A1,B2,C3",
        "Seminar ratings\nstudent_id,A1,B2,C3",
    ],
)
def test_scores_that_would_pass_for_ranks_are_known_by_the_words_above(top):
    text = f"{top}\ns1,3,1,2"
    assert "look like scores" in errors(students(text))
    assert choices(students(text, layout="scores")) == {"s1": ("A1", "C3", "B2")}
    assert choices(students(text, layout="ranks")) == {"s1": ("B2", "C3", "A1")}


def test_scores_are_known_by_the_name_of_the_sheet_or_file():
    rows = [["student_id", "A1", "B2"], ["s1", 2, 1]]
    assert students(as_xlsx({"Scores": rows})).questions == {"layout"}
    assert read_students(as_text(rows), "2027-scores.csv", COURSES).questions == {"layout"}
    assert choices(read_students(as_text(rows), "scores/2027.csv", COURSES)) == {"s1": ("B2", "A1")}


def test_short_lists_that_count_down_are_asked_about():
    full = "student_id,A1,B2,C3\n" + "".join(f"s{number},3,1,2\n" for number in range(6))
    assert students(full + "t1,3,2,\nt2,,3,").questions == {"layout"}
    assert choices(students(full + "t1,1,2,\nt2,,3,"))["t1"] == ("A1", "B2")


def test_bare_numbers_are_said_to_be_read_as_ranks():
    assert "read as ranks" in warnings(students("student_id,A1,B2\ns1,2,1"))
    assert warnings(students("student_id,Rank [A1],Rank [B2]\ns1,2,1")) == ""


def test_a_year_beside_scores_is_no_course():
    assert choices(students("student_id,A1,B2,Year\ns1,1,5,2", layout="scores")) == {"s1": ("B2", "A1")}


def test_a_course_may_be_called_like_a_rule():
    assert choices(students("student_id,A1,B2,Group\ns1,2,3,1", [*COURSES, Course("G", 1, "Group")])) == {
        "s1": ("G", "A1", "B2")
    }


@pytest.mark.parametrize("word", ["Class ", "クラス", "project_"])
def test_a_numbered_class_is_a_course_or_a_rank_by_its_cells(word):
    top = "Student," + ",".join(f"{word}{number}" for number in "1234")
    assert choices(students(f"{top}\ns1,2,,1,\ns2,,1,,2", NUMBERED)) == {"s1": ("3", "1"), "s2": ("2", "4")}
    assert choices(students(f"{top}\ns1,3,1,,\ns2,2,4,,", NUMBERED)) == {"s1": ("3", "1"), "s2": ("2", "4")}
    assert students(f"{top}\ns1,2,3,4,1", NUMBERED).questions == {"layout"}


def test_a_course_0_that_also_pads_lists_is_asked_about():
    courses, text = [*NUMBERED, Course("0", 1)], "STUDENTS,1,2,3\n1,4,0,0\n2,3,4,0"
    assert list(students(text, courses).unknown_labels) == ["0"]
    assert choices(students(text, courses, labels={"0": ""})) == {"1": ("4",), "2": ("3", "4")}
    assert choices(students(text, courses, labels={"0": "0"})) == {"1": ("4", "0"), "2": ("3", "4", "0")}


@pytest.mark.parametrize(
    "second", ["Choice 2 (not your first choice)", "第２希望（第１希望と異なるもの）", "第2希望 ※第1希望以外"]
)
def test_a_heading_may_name_the_choice_that_it_must_differ_from(second):
    assert choices(students([["student_id", second, "Choice 1"], ["s1", "A1", "B2"]])) == {"s1": ("B2", "A1")}


def test_a_numbered_japanese_list():
    text = [["学籍番号", "希望"], ["s1", "第1希望：Botany, applied、第2希望：Drama"]]
    assert choices(students(text)) == {"s1": ("B2", "D4")}


def test_numeric_headings_are_told_by_the_cells():
    assert choices(students("STUDENTS,1,2\n1,4,2\n2,3,0", NUMBERED)) == {"1": ("4", "2"), "2": ("3",)}
    assert choices(students("STUDENTS,1,2,3,4\n1,4,2,0,0\n2,3,0,0,0", NUMBERED)) == {"1": ("4", "2"), "2": ("3",)}
    assert choices(students("STUDENTS,1,2,3,4\n1,,2,,1\n2,,,1,", NUMBERED)) == {"1": ("4", "2"), "2": ("3",)}
    assert choices(students("STUDENTS,1,2\n1,D4,B2", COURSES)) == {"1": ("D4", "B2")}


def test_numeric_headings_that_could_be_either_are_asked_about():
    text = "STUDENTS,1,2,3,4\ns1,2,3,4,1"
    reading = students(text, NUMBERED)
    assert reading.questions == {"layout"}
    shown = {column.index: column.role for column in reading.columns}
    assert choices(students(text, NUMBERED, layout="choices")) == {"s1": ("2", "3", "4", "1")}
    assert choices(students(text, NUMBERED, layout="ranks", columns=shown)) == {"s1": ("4", "1", "2", "3")}


def test_worded_headings_are_ranks_even_where_courses_are_numbered():
    assert choices(students("student_id,choice_1,choice_2,choice_3\ns1,2,,1", NUMBERED)) == {"s1": ("2", "1")}
