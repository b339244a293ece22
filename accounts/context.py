from typing import Any

from django.conf import settings
from django.http import HttpRequest

from accounts import identity


def visitor(request: HttpRequest) -> dict[str, Any]:
    return {
        "identity": identity.current(request),
        "mail_enabled": settings.MAIL_ENABLED,
        "oidc_enabled": bool(settings.OIDC_ISSUER),
        "shibboleth_enabled": bool(settings.SHIBBOLETH_HEADER),
        "demo": settings.DEMO,
    }
