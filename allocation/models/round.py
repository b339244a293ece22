import hashlib
import secrets
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.functional import cached_property

if TYPE_CHECKING:
    from allocation.models.enrolment import Enrolment
    from allocation.models.publication import Publication


def draw_seed() -> str:
    return secrets.token_hex(16)


class Round(models.Model):
    name = models.CharField(max_length=200)
    instructions = models.TextField(blank=True)
    language = models.CharField(max_length=10, default="en")
    time_zone = models.CharField(max_length=64)
    opens_at = models.DateTimeField(null=True, blank=True)
    closes_at = models.DateTimeField()
    min_choices = models.PositiveSmallIntegerField(default=3)
    max_choices = models.PositiveSmallIntegerField(default=5)
    is_opened = models.BooleanField(default=False)
    is_anonymised = models.BooleanField(default=False)
    seed = models.CharField(max_length=64, default=draw_seed, editable=False)
    # Goes up with every change by staff that a run would see.
    revision = models.PositiveIntegerField(default=0)
    managers = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="rounds")

    class Meta:
        ordering = ["-pk"]

    def save(self, **options: Any) -> None:
        if self.pk and Round.objects.filter(pk=self.pk).exclude(seed=self.seed).exists():
            raise ValueError("Students have seen the hash of a round's seed, so it never changes.")
        super().save(**options)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def seed_hash(self) -> str:
        return hashlib.sha256(self.seed.encode()).hexdigest()

    @property
    def has_started(self) -> bool:
        return self.is_opened and (self.opens_at is None or self.opens_at <= timezone.now())

    @property
    def is_collecting(self) -> bool:
        return self.is_opened and timezone.now() < self.closes_at

    def students_who_can_rank(self) -> "models.QuerySet[Enrolment]":
        students = self.enrolments.filter(withdrawn=False)
        if not self.has_started:
            return students.none()
        return students if self.is_collecting else students.filter(later_deadline__gt=timezone.now())

    @cached_property
    def data_version(self) -> str:
        """Changes whenever a run could come out differently."""
        saves = self.enrolments.aggregate(total=models.Sum("ranking__saves", default=0))["total"]
        return f"{self.revision}.{saves}"

    @cached_property
    def publication(self) -> "Publication | None":
        """The version that students see."""
        publication = self.publications.select_related("run").first()
        if publication:
            publication.run.round = self
        return publication
