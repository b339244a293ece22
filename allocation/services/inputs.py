"""A round's data as the solver takes it."""

from dataclasses import replace

from django.db.models import Sum

from allocation import solver
from allocation.models import Ranking, Round
from allocation.models.enrolment import STUDENT_FIELDS
from allocation.solver.problem import Choice


def courses_of(round: Round) -> tuple[solver.Course, ...]:
    return tuple(course.frozen() for course in round.courses.all())


def only(choices: list[Choice], codes: set[str]) -> list[Choice]:
    kept = ([code for code in ([c] if isinstance(c, str) else c) if code in codes] for c in choices)
    return [tier[0] if len(tier) == 1 else tuple(tier) for tier in kept if tier]


def problem_of(round: Round) -> solver.Problem:
    courses = courses_of(round)
    codes = {course.code for course in courses}
    students = []
    for row in round.enrolments.filter(withdrawn=False).values("student_id", "ranking__choices", *STUDENT_FIELDS):
        student = solver.Student(
            row["student_id"], row["ranking__choices"] or (), **{f: row[f] for f in STUDENT_FIELDS}
        )
        # A student may have saved at the very moment that staff removed a course.
        if not codes.issuperset(student.choices):
            student = replace(student, choices=tuple(only(list(student.choices), codes)))
        students.append(student)
    return solver.Problem(courses, tuple(students))


def data_version(round: Round) -> str:
    """Changes whenever `problem_of` would, and costs one query."""
    saves = Ranking.objects.filter(enrolment__round=round).aggregate(total=Sum("saves", default=0))["total"]
    return f"{round.revision}.{saves}"
