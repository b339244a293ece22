"""Bring the database's tables up to date."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import call_command
from django.db import connection

MIGRATION_LOCK = int.from_bytes(b"fairseat")


@contextmanager
def alone() -> Iterator[None]:
    """Copies that start together take turns. PostgreSQL frees the lock of one that dies."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
    try:
        yield
    finally:
        connection.close()


def migrate() -> None:
    with alone():
        call_command("migrate", verbosity=0)


def exists() -> bool:
    return "accounts_user" in connection.introspection.table_names()
