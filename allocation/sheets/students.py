"""Read a roster, or students with their rankings."""

from collections.abc import Collection, Sequence
from functools import partial

from allocation.sheets import lists, matrix, values
from allocation.sheets.choices import Choices
from allocation.sheets.containers.grid import Row
from allocation.sheets.headings import student_heading
from allocation.sheets.identity import IDENTIFYING_ROLES, Identities, find_id_column
from allocation.sheets.labels import Labels
from allocation.sheets.layouts import CHOICE, COURSE, recognise
from allocation.sheets.notes import Notes, Refusal, abridged, quoted
from allocation.sheets.reading import LAYOUTS, NO_HINTS, Hints, Reading, StudentRow
from allocation.sheets.repeats import TIMESTAMP_ROLES, Answer, Latest, join_alike, require_one_person
from allocation.sheets.roles import IGNORE, Roles
from allocation.sheets.table import Fit, Table, read_table
from allocation.sheets.text import folded
from allocation.solver import Course, Message, Student

STUDENT_ROLES = {
    "student_id": Message("Student ID"),
    "name": Message("Name"),
    "first_name": Message("Given name"),
    "last_name": Message("Family name"),
    "email": Message("E-mail address"),
    "group": Message("Groups"),
    "priority": Message("Priority"),
    "pinned": Message("Pinned course"),
    "exclude": Message("Barred courses"),
    "withdrawn": Message("Withdrawn"),
    "timestamp": Message("Timestamp"),
    "timestamp_day_first": Message("Timestamp, day first"),
    "timestamp_month_first": Message("Timestamp, month first"),
    "time": Message("Time of day"),
    "list": Message("The whole list of choices"),
    "course": Message("Course (a row for each choice)"),
    "rank": Message("Rank (a row for each choice)"),
    "score": Message("Score (a row for each choice)"),
}
_RULE_ROLES = ("group", "priority", "pinned", "exclude", "withdrawn")
_FIELDS = {"first_name": "name", "last_name": "name", "group": "groups"}


def read_students(
    data: bytes,
    filename: str,
    courses: Sequence[Course],
    hints: Hints = NO_HINTS,
    *,
    roster: Collection[str] = (),
    choices_required: bool = True,
) -> Reading[StudentRow]:
    reading: Reading[StudentRow] = Reading()
    notes, labels = Notes(filename), Labels(courses, hints.labels)
    with notes.catching():
        table = read_table(data, hints, partial(_judge, labels), reading, notes)
        reading.role_choices = _role_choices(table, courses)
        roles = Roles(table, [student_heading(header) for header in table.headers])
        try:
            _settle_roles(roles, hints, labels, reading, notes)
        finally:
            roles.drop(*{meaning.role for meaning in roles.meanings} - dict(reading.role_choices).keys())
            reading.columns = roles.columns()
        who = Identities(roles, roster, notes)
        _check_layout(roles, hints, labels, reading.layout, choices_required)
        roles.report_unused(notes)
        present = [role for role in ("name", "first_name", "last_name", "email", *_RULE_ROLES) if roles.all(role)]
        reading.fields = frozenset(["id", *(_FIELDS.get(role, role) for role in present)])
        reading.fields |= {"choices"} if reading.layout else set()
        reading.rows = _read_rows(roles, reading.layout, who, labels, notes)
        _check_sense(reading, labels, notes)
    reading.unknown_labels = labels.unknown
    notes.write_to(reading)
    return reading


def _judge(labels: Labels, cells: list[str]) -> Fit:
    roles = [student_heading(cell).role for cell in cells]
    courses = [bool(labels.in_heading(cell)) for cell in cells]
    known = sum(bool(role) or is_course for role, is_course in zip(roles, courses, strict=True))
    worded = [role for role, cell in zip(roles, cells, strict=True) if values.number(cell) is None]
    has_choices = any(role.startswith(CHOICE) or role in ("list", "course") for role in roles) or sum(courses) > 1
    if "student_id" in roles or "student" in roles or "email" in roles:
        return Fit(2 + 2 * (has_choices or any("rank" in cell.lower() for cell in cells)), known)
    if any(role in IDENTIFYING_ROLES for role in roles):
        return Fit(1 + 2 * has_choices, known)
    return Fit(int(sum(role.startswith(CHOICE) for role in worded) > 1 and len(set(cells)) == len(cells)), known)


def _role_choices(table: Table, courses: Sequence[Course]) -> list[tuple[str, Message]]:
    named = [role for header in table.headers if (role := student_heading(header).role).startswith(CHOICE)]
    ranks = sorted({*range(1, len(table.headers) + 1), *(int(role.removeprefix(CHOICE)) for role in named)})
    return [
        (IGNORE, Message("Ignore")),
        *STUDENT_ROLES.items(),
        *((f"{CHOICE}{rank}", Message("Choice %(rank)s", rank=rank)) for rank in ranks),
        *((COURSE + course.code, Message("Rank or score of %(course)s", course=course.label)) for course in courses),
    ]


def _settle_roles(roles: Roles, hints: Hints, labels: Labels, reading: Reading, notes: Notes) -> None:
    for index, header in enumerate(roles.table.headers):  # "Rank [Student voice]" is a course, whatever else it says
        if header.endswith("]") and labels.in_heading(header) and not roles.meanings[index].role.startswith(CHOICE):
            roles.meanings[index] = roles.meanings[index]._replace(role="", certainty=0)
    roles.correct(hints.columns, dict(reading.role_choices), notes)
    find_id_column(roles, notes)
    if not roles.all(*TIMESTAMP_ROLES) and (date := roles.first("date", "time", "started")) is not None:
        roles.assign(date, "timestamp")
    elif not any(map(roles.is_given, roles.all("time"))):
        roles.drop("time")
    roles.drop("date", "started")
    for role in ("name", "first_name", "last_name", "email", "timestamp"):
        roles.keep_one(role, notes, any_will_do=True)
    reading.layout = recognise(roles, labels, hints.layout, notes)
    for role in ("student_id", *_RULE_ROLES):
        roles.keep_one(role, notes)
    is_nameless = not roles.all("student_id", "email", "name", "last_name")
    if is_nameless and reading.layout and roles.first("") == 0 and not roles.all("timestamp"):
        roles.assign(0, "student_id")
        notes.warn(Message("The column “%(column)s” was taken for the student IDs.", column=roles.table.title(0)))


def _check_layout(roles: Roles, hints: Hints, labels: Labels, layout: str, choices_required: bool) -> None:
    table = roles.table
    if not layout and choices_required:
        message = Message(
            "No column holds choices. The headings found are: %(headings)s. "
            "Head the columns “choice_1”, “choice_2” and so on, or say what each column holds.",
            headings=[quoted(header) for header in table.headers[:12] if header] or "–",
        )
        raise Refusal(message, question="columns")
    if layout == "ranks" and not hints.layout and matrix.looks_like_scores(table, list(roles.starting(COURSE)), labels):
        message = Message(
            "The numbers under the courses look like scores, where higher is better, and not like ranks, where 1 is "
            "best. Choose the layout: “%(scores)s” or “%(ranks)s”.",
            scores=LAYOUTS["scores"],
            ranks=LAYOUTS["ranks"],
        )
        raise Refusal(message, question="layout")
    if not table.rows:
        raise Refusal(Message("There are no students under the headings. Add a row for each student."))


def _read_rows(roles: Roles, layout: str, who: Identities, labels: Labels, notes: Notes) -> list[StudentRow]:
    choices, latest = Choices(layout, roles, labels, notes), Latest(roles, notes)
    rules = _Rules(roles, labels)
    found = []
    for student_id, rows in _by_student(roles, layout, who, notes).items():
        with notes.catching(rows[0].number):
            if len(rows) > 1:
                require_one_person(student_id, rows, who)
            answers = choices.answers(student_id, rows, latest)
            if who.is_by_name and len(answers) > 1:
                message = Message(
                    "“%(student)s” is listed more than once, and may be two people. "
                    "Add a column of student IDs, or remove the earlier answer.",
                    student=student_id,
                )
                raise Refusal(message, row=answers[1][0].number)
            answer = latest.of(student_id, answers)
            with notes.catching(answer[0].number):
                newest_first = answer + rows[::-1]
                student = Student(
                    id=student_id,
                    choices=choices.of(student_id, answer) if layout else (),
                    name=next(filter(None, map(who.name, newest_first)), ""),
                    email=who.email(next(filter(who.written_email, newest_first), answer[0]), student_id),
                    groups=rules.groups(answer),
                    exclude=rules.exclude(answer),
                    pinned=labels.require(rules.cell(answer, "pinned")),
                    priority=rules.priority(answer),
                )
                found.append(StudentRow(answer[0].number, student, rules.withdrawn(answer)))
    return found


def _by_student(roles: Roles, layout: str, who: Identities, notes: Notes) -> dict[str, list[Row]]:
    students: dict[str, list[Row]] = {}
    used = [index for index, meaning in enumerate(roles.meanings) if meaning.role not in ("", IGNORE)]
    above = ""
    for row in roles.table.rows:
        if not any(row.cells[index] for index in used):
            continue
        with notes.catching(row.number):
            student = who.id(row)
            if not student and layout == "long" and above and not who.name(row) and not who.written_email(row):
                student = above
                notes.warn(Message("A row without an ID was read as more choices of the student above."), row.number)
            above = student
            if not student:
                raise Refusal(Message("The student ID is missing. Fill it in, or remove the row."))
            students.setdefault(student, []).append(row)
    with notes.catching():
        join_alike(students, who, notes)
    return students


class _Rules:
    """The columns that staff add: groups, priority, pins and bars."""

    def __init__(self, roles: Roles, labels: Labels) -> None:
        self.table, self.labels = roles.table, labels
        self.where = {role: index for role in _RULE_ROLES if (index := roles.first(role)) is not None}
        self.spellings = values.Spellings(
            (folded(group), group) for course in labels.courses.values() for group in course.open_to
        )

    def cell(self, answer: Answer, role: str) -> str:
        if role not in self.where:
            return ""
        cells = dict.fromkeys(cell for row in answer if (cell := row.cells[self.where[role]]))
        if len(cells) > 1:
            message = Message(
                "The student's rows differ under “%(column)s”: %(values)s. Write them alike.",
                column=self.table.title(self.where[role]),
                values=abridged(list(map(quoted, cells))),
            )
            raise Refusal(message)
        return next(iter(cells), "")

    def groups(self, answer: Answer) -> tuple[str, ...]:
        found = []
        for group in values.groups(self.cell(answer, "group")):
            parts = group.replace("、", ",").split(",")  # as a form's tick boxes give them
            is_several = folded(group) not in self.spellings and any(folded(part) in self.spellings for part in parts)
            found += [part.strip() for part in parts if part.strip()] if is_several else [group]
        return tuple(dict.fromkeys(map(self.spellings.usual, found)))

    def exclude(self, answer: Answer) -> tuple[str, ...]:
        cell = self.cell(answer, "exclude")
        codes = map(self.labels.require, lists.split(cell, self.labels)) if cell else ()
        return tuple(dict.fromkeys(filter(None, codes)))

    def priority(self, answer: Answer) -> int | None:
        if values.is_blank(cell := self.cell(answer, "priority")):
            return None
        return values.whole_number(cell, self.table.title(self.where["priority"]), least=1)

    def withdrawn(self, answer: Answer) -> bool:
        cell = self.cell(answer, "withdrawn")
        return bool(cell) and values.yes_or_no(cell, self.table.title(self.where["withdrawn"]))


def _check_sense(reading: Reading[StudentRow], labels: Labels, notes: Notes) -> None:
    """Things that can be read, and are probably not what was meant."""
    students = [row.student for row in reading.rows]
    if "groups" in reading.fields:
        wanted = {group for course in labels.courses.values() for group in course.open_to}
        if empty := sorted(wanted - {group for student in students for group in student.groups}):
            message = Message(
                "Courses are open to groups that no student here is in: %(groups)s. Put “;” between groups.",
                groups=abridged(empty),
            )
            notes.warn(message)
    if reading.layout == "list":
        position = {code: index for index, code in enumerate(labels.courses)}
        orders = [[position[code] for code in student.ranks] for student in students if len(student.choices) > 1]
        if len({tuple(order) for order in orders}) > 3 and all(order == sorted(order) for order in orders):
            message = Message(
                "Every list is in the order of the courses file. If students ticked boxes, these are not rankings."
            )
            notes.warn(message)
