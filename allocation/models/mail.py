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
    # Only for mail that belongs to no enrolment; a student's is read when it is sent.
    address = models.EmailField(blank=True)
    language = models.CharField(max_length=10, blank=True)
    # One student gets one mail of a kind for one occasion, however often it is asked for.
    occasion = models.CharField(max_length=50, blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    due_at = models.DateTimeField(default=timezone.now)
    tries = models.PositiveSmallIntegerField(default=0)
    error = models.JSONField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["enrolment", "kind", "occasion"], name="one_mail_per_occasion")]
