"""What a worker does when it is woken, and what it looks for by itself."""

from datetime import timedelta

from django.utils import timezone

from accounts.housekeeping import delete_expired
from allocation.models import Analysis, Mail, Run, Status, Upload
from allocation.services import analyses, broker, delivery, jobs, runs

LEFTOVERS_LAST = timedelta(days=1)


def work() -> None:
    """Do all waiting jobs, runs first."""
    while jobs.work_on_next(Run, runs.perform) or jobs.work_on_next(Analysis, analyses.perform):
        pass


def look_for_work() -> None:
    """Make up for lost messages and dead workers."""
    jobs.recover()
    if jobs.any_with(Status.QUEUED):
        broker.wake(broker.JOBS)
    if delivery.due().exists():
        broker.wake(broker.MAIL)


def tidy() -> None:
    delivery.recover()
    delete_expired()
    old = timezone.now() - LEFTOVERS_LAST
    Upload.objects.filter(created_at__lt=old).delete()
    Mail.objects.filter(enrolment=None, due_at__lt=old).delete()
