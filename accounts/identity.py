"""What a student has proved in this browser: an e-mail address, a personal code or a university ID.

It is never a staff account, so nothing that staff type into a roster can lead to one.
"""

from enum import StrEnum
from typing import NamedTuple

from django.http import HttpRequest
from django.middleware.csrf import rotate_token

SESSION_KEY = "identity"


class Proof(StrEnum):
    EMAIL = "email"
    CODE = "code"
    UNIVERSITY_ID = "university_id"


class Identity(NamedTuple):
    proof: Proof
    value: str


def sign_in(request: HttpRequest, identity: Identity) -> None:
    request.session.cycle_key()
    rotate_token(request)
    request.session[SESSION_KEY] = list(identity)


def current(request: HttpRequest) -> Identity | None:
    stored = request.session.get(SESSION_KEY)
    return Identity(Proof(stored[0]), stored[1]) if stored else None
