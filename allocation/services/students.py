from typing import Any
from unicodedata import normalize

from django.db.models import Q, QuerySet

from accounts.models import User
from allocation.models import Enrolment, Round
from allocation.services.changes import changing, outdate_runs, record
from allocation.services.fields import assign, describe
from allocation.solver import InputError, Message

FILTERS = {
    "ranked": Q(withdrawn=False, ranking__isnull=False),
    "silent": Q(withdrawn=False, ranking__isnull=True),
    "pinned": ~Q(pinned=""),
    "withdrawn": Q(withdrawn=True),
}
UNSEEN_BY_RUNS = {"later_deadline", "pin_reason"}


def matching(text: str, *fields: str) -> Q:
    """Every word is in one of the fields, as typed or in its usual width."""
    condition = Q()
    for word in text.replace("\0", "").split()[:10]:
        either = Q()
        for field in fields:
            either |= Q(**{f"{field}__icontains": word}) | Q(**{f"{field}__icontains": normalize("NFKC", word)})
        condition &= either
    return condition


def find(round: Round, text: str = "", show: str = "") -> QuerySet[Enrolment]:
    condition = matching(text, "student_id", "name", "email") & FILTERS.get(show, Q())
    return round.enrolments.filter(condition).select_related("ranking")


def save(student: Enrolment, user: User, values: dict[str, Any]) -> None:
    with changing(student.round) as round:
        is_new = student.pk is None
        if is_new and round.enrolments.filter(student_id=values["student_id"]).exists():
            raise InputError(Message("There is already a student with the ID %(id)s.", id=values["student_id"]))
        if not is_new:
            student.refresh_from_db()
        differences = assign(student, values)
        student.save()
        if student.pinned and not student.withdrawn and {"pinned", "withdrawn"} & {d.field for d in differences}:
            _check_pins(round, student.pinned)
        if is_new:
            record(round, user, Message("Added the student %(student)s.", student=str(student)))
        elif differences:
            record(
                round, user, Message("Changed %(what)s. %(changes)s", what=str(student), changes=describe(differences))
            )
        if any(difference.field not in UNSEEN_BY_RUNS for difference in differences):
            outdate_runs(round)


def _check_pins(round: Round, code: str) -> None:
    course = round.courses.get(code=code)
    pins = round.enrolments.filter(pinned=code, withdrawn=False).count()
    if pins > course.capacity:
        raise InputError(
            Message(
                "%(course)s has a capacity of %(seats)s, and this would be pin number %(pins)s. Add a seat first.",
                course=str(course),
                seats=course.capacity,
                pins=pins,
            )
        )


def remove(student: Enrolment, user: User) -> None:
    with changing(student.round) as round:
        student.delete()
        outdate_runs(round)
        record(round, user, Message("Removed the student %(student)s.", student=str(student)))
