from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from allocation.models.enrolment import Enrolment


class Mail(models.Model):
    """A message in the outbox. Its text is written when it is sent, so no sign-in link is ever stored."""

    class Kind(models.TextChoices):
        SIGN_IN = "sign_in", _("Sign-in link")
        PASSWORD = "password", _("Password link")
        INVITATION = "invitation", _("Invitation")
        REMINDER = "reminder", _("Reminder")
        RECEIPT = "receipt", _("Receipt")
        RESULT = "result", _("Result")

    class State(models.TextChoices):
        QUEUED = "queued"
        SENDING = "sending"
        SENT = "sent"
        FAILED = "failed"

    kind = models.CharField(max_length=10, choices=Kind)
    enrolment = models.ForeignKey(Enrolment, models.CASCADE, null=True, related_name="mails")
    # For a student's mail these two are noted when it is sent: where it went, and what it told them.
    address = models.EmailField(blank=True)
    news = models.CharField(max_length=100, blank=True)
    language = models.CharField(max_length=10, blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    due_at = models.DateTimeField(default=timezone.now)
    tries = models.PositiveSmallIntegerField(default=0)
    error = models.JSONField(null=True)
