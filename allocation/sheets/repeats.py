"""Several rows about one student: make sure that it is one student, and find the answer that counts."""

from collections import defaultdict
from datetime import datetime
from functools import cached_property

from allocation.sheets import values
from allocation.sheets.containers.grid import Row
from allocation.sheets.identity import Identities, likeness
from allocation.sheets.notes import Notes, Refusal, abridged, quoted
from allocation.sheets.roles import Roles
from allocation.sheets.text import bare, words
from allocation.sheets.timestamps import day_first_orders, moment
from allocation.solver import Message

TIMESTAMP_ROLES = ("timestamp", "timestamp_day_first", "timestamp_month_first")
Answer = list[Row]  # one row, or in the long layout a row for each choice


def join_alike(students: dict[str, list[Row]], who: Identities, notes: Notes) -> None:
    """The IDs "7" and "007" are one student if the name or address says so. Otherwise they stay two."""
    first_of_kind: dict[str, str] = {}
    for student in sorted(students, key=len, reverse=True):
        other = first_of_kind.setdefault(likeness(student), student)
        if other == student:
            continue
        row, other_row = students[student][0], students[other][0]
        names = [bare(who.name(found)) for found in (row, other_row)]
        addresses = [who.written_email(found).lower() for found in (row, other_row)]
        if any(one and one == two for one, two in (names, addresses)):
            students[other] = sorted(students[other] + students.pop(student))
            message = Message("The ID “%(student)s” was taken for “%(other)s”.", student=student, other=other)
        else:
            message = Message(
                "The IDs “%(student)s” and “%(other)s” were read as two students. If they are one, write them alike.",
                student=student,
                other=other,
            )
        notes.warn(message, row.number)


def require_one_person(student: str, rows: list[Row], who: Identities) -> None:
    named = [(row, name) for row in rows if (name := who.name(row))]
    if not named:  # one person may use two addresses, so they count only where there is no name
        named = [(row, address) for row in rows if (address := who.written_email(row))]
    for row, name in named[1:]:
        first_row, first = named[0]
        if name != first and bare(name) != bare(first) and sorted(words(name)) != sorted(words(first)):
            message = Message(
                "The ID “%(student)s” belongs to “%(name)s” here and to “%(other)s” in row %(row)s. "
                "Correct the ID, or write the two alike if this is one person.",
                student=student,
                name=quoted(name),
                other=quoted(first),
                row=first_row.number,
            )
            raise Refusal(message, row=row.number)


class Latest:
    """Picks the latest of a student's answers: by timestamp, else the last in the file."""

    def __init__(self, roles: Roles, notes: Notes) -> None:
        self.roles, self.notes = roles, notes
        self.columns = roles.all(*TIMESTAMP_ROLES)[:1] + roles.all("time")[:1]

    def stamp(self, row: Row) -> str:
        return " ".join(cell for index in self.columns if not values.is_blank(cell := row.cells[index]))

    @cached_property
    def _orders(self) -> list[bool]:
        if given := self.roles.all("timestamp_day_first", "timestamp_month_first"):
            return [given == self.roles.all("timestamp_day_first")]
        return day_first_orders(map(self.stamp, self.roles.table.rows))

    def of(self, student: str, answers: list[Answer]) -> Answer:
        if len(answers) == 1:
            return answers[0]
        is_timed = all(self.stamp(answer[0]) for answer in answers)
        latest = self.in_order(student, answers)[-1] if is_timed else answers[-1]
        fields = {"student": student, "rows": abridged([answer[0].number for answer in answers])}
        if is_timed:
            message = Message(
                "Student %(student)s answered more than once (rows %(rows)s). This, the latest, counts.", **fields
            )
        else:
            message = Message(
                "Student %(student)s is listed more than once (rows %(rows)s). This, the last, counts.", **fields
            )
        self.notes.warn(message, latest[0].number)
        return latest

    def in_order(self, student: str, answers: list[Answer]) -> list[Answer]:
        orders = [sorted(answers, key=lambda a: self._moment(a[0], day_first)) for day_first in self._orders]
        if orders[0][-1] is not orders[-1][-1]:
            message = Message(
                "Student %(student)s answered at “%(one)s” and at “%(other)s”, and either could be the later. "
                "Say whether the timestamps have the day or the month first.",
                student=student,
                one=quoted(self.stamp(orders[0][-1][0])),
                other=quoted(self.stamp(orders[-1][-1][0])),
            )
            raise Refusal(message, row=answers[-1][0].number, question="columns")
        return orders[0]

    def _moment(self, row: Row, day_first: bool) -> datetime:
        if (found := moment(self.stamp(row), day_first)) is None:
            message = Message(
                "“%(value)s” is not a date and time, so the latest answer is not known. Write it as 2027-03-12 09:05, "
                "or have the column ignored so that the last row counts.",
                value=quoted(self.stamp(row)),
            )
            raise Refusal(message, row=row.number, question="columns")
        return found

    def batches(self, student: str, rows: list[Row]) -> list[Answer]:
        """The rows that were sent together, earliest first; each row on its own if there are no timestamps."""
        by_stamp: dict[str, Answer] = defaultdict(list)
        for row in rows:
            by_stamp[self.stamp(row)].append(row)
        return [[row] for row in rows] if "" in by_stamp else self.in_order(student, list(by_stamp.values()))
