"""Import a file. The preview and the import make the same plan; only the import writes it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.utils import timezone

from accounts.models import User
from allocation import sheets
from allocation.models import Course, Enrolment, Ranking, Round, Upload
from allocation.models.enrolment import STUDENT_FIELDS
from allocation.services import courses, inputs
from allocation.services.changes import changing, outdate_runs, record
from allocation.services.fields import Difference, as_stored, assign
from allocation.solver import InputError, Message

COURSE_FIELDS = ("name", "teacher", "capacity", "minimum", "must_run", "pool", "pool_capacity", "open_to")
BATCH = 2000


@dataclass
class Plan:
    reading: sheets.Reading[Any]
    errors: list[Message]
    warnings: list[Message]
    added: list[Any] = field(default_factory=list)
    changed: list[tuple[Any, list[Difference]]] = field(default_factory=list)
    unchanged: int = 0
    absent: int = 0
    rankings: list[Ranking] = field(default_factory=list)
    # Students whose ranking, entered on these pages, differs from the file's.
    entered: list[tuple[Enrolment, Difference]] = field(default_factory=list)

    def note(self, item: Any, differences: list[Difference]) -> None:
        if item.pk is None:
            self.added.append(item)
        elif differences:
            self.changed.append((item, differences))
        else:
            self.unchanged += 1


def receive(round: Round, kind: str, filename: str, data: bytes) -> Upload:
    if kind == Upload.Kind.RANKINGS and not round.courses.exists():
        raise InputError(Message("Upload the courses first, so that the choices can be matched to them."))
    return round.uploads.create(kind=kind, filename=filename, data=data)


def correct(upload: Upload, hints: dict[str, Any]) -> None:
    Upload.objects.filter(pk=upload.pk).update(hints=hints)


def hints_of(upload: Upload) -> sheets.Hints:
    columns = {int(index): role for index, role in upload.hints.get("columns", {}).items()}
    return sheets.Hints(**upload.hints | {"columns": columns})


def plan(upload: Upload, replace_entered: bool = False) -> Plan:
    return _plan_courses(upload) if upload.kind == Upload.Kind.COURSES else _plan_students(upload, replace_entered)


def _plan_courses(upload: Upload) -> Plan:
    reading = sheets.read_courses(bytes(upload.data), upload.filename, hints_of(upload))
    made = Plan(reading, list(reading.errors), list(reading.warnings))
    if made.errors:
        return made
    known = {course.code: course for course in upload.round.courses.all()}
    for row in reading.rows:
        course = known.get(row.course.code) or Course(round=upload.round, code=row.course.code)
        values = {name: getattr(row.course, name) for name in COURSE_FIELDS} | {"description": row.description}
        made.note(course, assign(course, {name: value for name, value in values.items() if name in reading.fields}))
    made.absent = len(known) - len(made.changed) - made.unchanged
    try:
        courses.check([*known.values(), *made.added])
    except InputError as error:
        made.errors += error.messages
    return made


def _plan_students(upload: Upload, replace_entered: bool) -> Plan:
    round, is_roster = upload.round, upload.kind == Upload.Kind.ROSTER
    known = {student.student_id: student for student in round.enrolments.select_related("ranking")}
    reading = sheets.read_students(
        bytes(upload.data),
        upload.filename,
        inputs.courses_of(round),
        hints_of(upload),
        roster=known.keys(),
        choices_required=not is_roster,
    )
    made = Plan(reading, list(reading.errors), list(reading.warnings))
    if made.errors:
        return made
    renamed = []
    for row in reading.rows:
        student = known.get(row.student.id) or Enrolment(round=round, student_id=row.student.id)
        values = {name: getattr(row.student, name) for name in STUDENT_FIELDS}
        values["withdrawn"] = row.withdrawn
        values = {name: value for name, value in values.items() if name in reading.fields}
        if "email" in values:
            values["email"] = values["email"].lower()
        if values.get("pinned", student.pinned) != student.pinned:
            values["pin_reason"] = ""
        if not is_roster:
            if student.name and values.get("name") and _squeezed(values["name"]) != _squeezed(student.name):
                renamed.append(f"{student} ≠ {values['name']}")
            # Students type these into a form themselves, so the roster knows better.
            values = {
                name: value
                for name, value in values.items()
                if not (name in ("name", "email") and getattr(student, name))
            }
        differences = assign(student, values)
        if "choices" in reading.fields:
            differences += _plan_ranking(made, student, as_stored(row.student.choices), replace_entered)
        made.note(student, differences)
    made.absent = len(known) - len(made.changed) - made.unchanged
    if renamed:
        made.warnings.append(
            Message(
                "The name in the file differs from the roster, so check the ID: %(students)s.", students=_some(renamed)
            )
        )
    if known and made.added and not is_roster:
        made.warnings.append(
            Message(
                "These are not on the roster and will be added, so check the ID: %(students)s.",
                students=_some(made.added),
            )
        )
    return made


def _plan_ranking(made: Plan, student: Enrolment, choices: list[Any], replace_entered: bool) -> list[Difference]:
    saved = student.saved_ranking if student.pk else None
    difference = Difference("choices", saved.choices if saved else [], choices)
    if difference.old == difference.new:
        return []
    if saved and saved.source != Ranking.Source.FILE:
        if not choices:
            return []
        made.entered.append((student, difference))
        if not replace_entered:
            return []
    made.rankings.append(
        Ranking(enrolment=student, choices=choices, source=Ranking.Source.FILE, saved_at=timezone.now())
    )
    return [difference]


def _squeezed(name: str) -> str:
    return "".join(name.casefold().split())


def _some(items: Iterable[object], most: int = 20) -> list[str]:
    names = [str(item) for item in items]
    return names if len(names) <= most else [*names[:most], f"… (+{len(names) - most})"]


def commit(upload: Upload, user: User, replace_entered: bool = False) -> Plan:
    with changing(upload.round) as round:
        if not Upload.objects.filter(pk=upload.pk).delete()[0]:
            raise InputError(Message("This file has been imported already."))
        if upload.kind != Upload.Kind.COURSES:
            # Hold the students, so that a ranking saved just now is seen and not overwritten.
            list(round.enrolments.select_for_update(no_key=True).values_list("pk"))
        made = plan(upload, replace_entered)
        if made.errors:
            raise InputError(*made.errors)
        _write(Course if upload.kind == Upload.Kind.COURSES else Enrolment, made)
        if made.added or made.changed:
            outdate_runs(round)
        message = Message(
            "Imported %(file)s. Added: %(added)s. Changed: %(changed)s. "
            "Rankings entered here and replaced: %(replaced)s.",
            file=upload.filename,
            added=len(made.added),
            changed=len(made.changed),
            replaced=len(made.entered) if replace_entered else 0,
        )
        record(round, user, message)
        return made


def _write(model: Any, made: Plan) -> None:
    model.objects.bulk_create(made.added, batch_size=BATCH)
    if fields := {difference.field for _, differences in made.changed for difference in differences} - {"choices"}:
        # An upsert, because bulk_update is many times slower.
        changed = [item for item, _ in made.changed]
        model.objects.bulk_create(changed, BATCH, update_conflicts=True, unique_fields=["id"], update_fields=fields)
    Ranking.objects.bulk_create(
        [ranking for ranking in made.rankings if ranking.choices],
        BATCH,
        update_conflicts=True,
        unique_fields=["enrolment"],
        update_fields=["choices", "source", "saved_at"],
    )
    emptied = [ranking.enrolment.pk for ranking in made.rankings if not ranking.choices]
    for start in range(0, len(emptied), BATCH):
        Ranking.objects.filter(pk__in=emptied[start : start + BATCH]).delete()
