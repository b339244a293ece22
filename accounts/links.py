"""Single-use sign-in links. Only a hash is stored."""

import hashlib
import secrets
from datetime import timedelta

from django.conf import settings
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from accounts.models import SignInLink


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def issue(email: str, lifetime: timedelta) -> str:
    token = secrets.token_urlsafe(32)
    SignInLink.objects.create(token_hash=digest(token), email=email, expires_at=timezone.now() + lifetime)
    # Tokens go in the query, because error logs record the path.
    return f"{settings.SITE_URL}{reverse('open_link')}?token={token}"


def live(token: str) -> QuerySet[SignInLink]:
    return SignInLink.objects.filter(token_hash=digest(token), expires_at__gt=timezone.now())


def spend(token: str) -> str | None:
    """The address that the link proves. Of two requests at once, only one deletes the row."""
    link = live(token).first()
    return link.email if link and link.delete()[0] else None
