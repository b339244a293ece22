"""Students sign in with their university account: by OpenID Connect, or by Shibboleth at the reverse proxy."""

import logging
from functools import cache
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts import identity, throttle
from accounts.audience import public

logger = logging.getLogger(__name__)

PROVIDER_TIMEOUT_SECONDS = 10


@cache
def _client(issuer: str, client_id: str, secret: str, scopes: str) -> Any:
    """Kept, because it remembers the provider's addresses and keys."""
    from authlib.integrations.django_client import OAuth  # Slow to load, and most sites do without.

    return OAuth().register(
        "university",
        client_id=client_id,
        client_secret=secret,
        server_metadata_url=f"{issuer.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": " ".join(dict.fromkeys(["openid", *scopes.split()])),
            "code_challenge_method": "S256",
            "default_timeout": PROVIDER_TIMEOUT_SECONDS,
        },
    )


def _provider() -> Any:
    if not settings.OIDC_ISSUER:
        raise Http404
    return _client(settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET, settings.OIDC_SCOPES)


@public
def oidc_start(request: HttpRequest) -> HttpResponse:
    provider = _provider()
    try:
        return provider.authorize_redirect(request, settings.SITE_URL + reverse("oidc_done"))
    except (OSError, ValueError, RuntimeError) as error:
        return _refuse(request, f"the provider at FAIRSEAT_OIDC_ISSUER did not answer properly: {error}")


@public
def oidc_done(request: HttpRequest) -> HttpResponse:
    from authlib.common.errors import AuthlibBaseError
    from joserfc.errors import JoseError

    provider = _provider()
    try:
        claims = _claims(provider, request)
    except (AuthlibBaseError, JoseError, OSError, ValueError, RuntimeError) as error:
        return _refuse(request, f"{str(error)!r:.300}")
    return _admit(request, claims.get(settings.OIDC_CLAIM), f"the claim {settings.OIDC_CLAIM}")


def _claims(provider: Any, request: HttpRequest) -> dict[str, Any]:
    issuer = settings.OIDC_ISSUER.rstrip("/")
    expected = {
        "iss": {"essential": True, "values": [issuer, f"{issuer}/"]},
        "aud": {"essential": True, "value": settings.OIDC_CLIENT_ID},
    }
    token = provider.authorize_access_token(request, claims_options=expected)
    if "id_token" not in token:
        raise ValueError("the provider sent no ID token")
    claims = token["userinfo"]
    if settings.OIDC_CLAIM in claims or "userinfo_endpoint" not in provider.load_server_metadata():
        return claims
    # Many providers keep the ID token small, and tell the rest when asked.
    more = provider.userinfo(token=token)
    return more if more.get("sub") == claims["sub"] else claims


@public
def shibboleth(request: HttpRequest) -> HttpResponse:
    if not settings.SHIBBOLETH_HEADER:
        raise Http404
    peer = request.META.get("REMOTE_ADDR", "")
    if not throttle.is_trusted_proxy(peer):
        return _refuse(request, f"{peer} is not in FAIRSEAT_TRUSTED_PROXIES")
    value = request.headers.get(settings.SHIBBOLETH_HEADER, "")
    # Shibboleth joins several values with ";" and servers join repeated headers with ",". Apache writes "(null)".
    is_one = not {";", ","} & set(value) and value != "(null)"
    return _admit(request, value if is_one else None, f"the header {settings.SHIBBOLETH_HEADER}")


def _admit(request: HttpRequest, value: object, source: str) -> HttpResponse:
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    text = str(value).strip() if type(value) in (str, int) else ""
    if not text.endswith(settings.SSO_ID_SUFFIX):
        return _refuse(request, f"{source} does not end with FAIRSEAT_SSO_ID_SUFFIX")
    student_id = text.removesuffix(settings.SSO_ID_SUFFIX)
    if not student_id or not student_id.isprintable():
        return _refuse(request, f"{source} does not hold one ID")
    identity.sign_in(request, identity.Identity(identity.Proof.UNIVERSITY_ID, student_id))
    return redirect("my_rounds")


def _refuse(request: HttpRequest, reason: str) -> HttpResponse:
    logger.warning("A university sign-in failed: %s", reason)
    messages.error(request, _("Signing in with your university account did not work. Try again, or ask the office."))
    return redirect("sign_in")
