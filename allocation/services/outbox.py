"""Put mail in the outbox. The worker sends it: see `delivery`."""

from collections.abc import Iterable

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import get_language

from accounts.models import User
from allocation.models import Enrolment, Mail, Round
from allocation.services import broker
from allocation.services.changes import changing, record
from allocation.solver import InputError, Message


def send_to_address(kind: Mail.Kind, address: str) -> None:
    if settings.MAIL_ENABLED:
        Mail.objects.create(kind=kind, address=address, language=get_language() or "")
        broker.wake(broker.MAIL)


def queue(students: Iterable[Enrolment], kind: Mail.Kind, occasion: str) -> None:
    """The worker's next look at the outbox finds these, so a student's save never waits for the broker."""
    if settings.MAIL_ENABLED:
        mails = [Mail(kind=kind, enrolment=student, occasion=occasion) for student in students if student.email]
        Mail.objects.bulk_create(mails, ignore_conflicts=True, batch_size=2000)


def _occasion(round: Round, kind: Mail.Kind) -> str:
    if kind == Mail.Kind.REMINDER:
        return timezone.localdate(timezone=round.zone).isoformat()
    return str(round.publication.version) if kind == Mail.Kind.RESULT and round.publication else ""


def waiting_for(round: Round, kind: Mail.Kind) -> QuerySet[Enrolment]:
    """Who would get this mail now: an invitation or a result once, a reminder at most once a day."""
    students = round.enrolments.filter(withdrawn=False).exclude(email="")
    had = Mail.objects.filter(enrolment__round=round, kind=kind)
    if kind == Mail.Kind.RESULT:
        if round.publication is None:
            return students.none()
        students = students.filter(student_id__in=round.publication.run.placements.values("student_id"))
    elif not (round.has_started and round.is_collecting):
        return students.none()
    elif kind == Mail.Kind.REMINDER:
        students, had = students.filter(ranking=None), had.filter(occasion=_occasion(round, kind))
    return students.exclude(pk__in=had.values("enrolment"))


def send_to_students(round: Round, user: User, kind: Mail.Kind) -> int:
    if not settings.MAIL_ENABLED:
        raise InputError(Message("This site has no mail server."))
    with changing(round) as round:
        students = list(waiting_for(round, kind))
        queue(students, kind, _occasion(round, kind))
        messages = {
            Mail.Kind.INVITATION: Message("Sent invitations: %(count)s.", count=len(students)),
            Mail.Kind.REMINDER: Message("Sent reminders: %(count)s.", count=len(students)),
            Mail.Kind.RESULT: Message("Sent results: %(count)s.", count=len(students)),
        }
        if students:
            record(round, user, messages[kind])
            broker.wake(broker.MAIL)
        return len(students)


def troubled(round: Round) -> QuerySet[Mail]:
    """Failed mail, and mail that waits for another try."""
    return Mail.objects.filter(enrolment__round=round, error__isnull=False).order_by("pk")


def retry_failed(round: Round) -> int:
    count = (
        troubled(round)
        .exclude(state=Mail.State.SENDING)
        .update(state=Mail.State.QUEUED, tries=0, due_at=timezone.now())
    )
    broker.wake(broker.MAIL)
    return count
