"""The worker's entry points. Tasks carry no data: waking a worker twice, or not at all, does no harm."""

import itertools
import logging
import threading
import time
from collections.abc import Callable

from celery.signals import worker_ready
from django.db import connection

from allocation.services import delivery, worker
from allocation.site.celery import app

logger = logging.getLogger(__name__)

JOBS_AT_ONCE = 2
# One thread for mail and one to answer wake-ups stay free, so that a sign-in link never waits for a solve.
THREADS = JOBS_AT_ONCE + 2
LOOK_EVERY_SECONDS = 3
LOOKS_PER_TIDY = 20

_job_slots = threading.BoundedSemaphore(JOBS_AT_ONCE)
_mail_slot = threading.BoundedSemaphore(1)


def _in_slot(slots: threading.BoundedSemaphore, action: Callable[[], None]) -> None:
    """Whoever holds a slot works until nothing is left, so there is no need to wait long for one."""
    if slots.acquire(timeout=0.1):
        try:
            action()
        finally:
            slots.release()
            connection.close()


@app.task
def work() -> None:
    _in_slot(_job_slots, worker.work)


@app.task
def send_mail() -> None:
    _in_slot(_mail_slot, delivery.send_due)


def _keep_looking() -> None:
    for look in itertools.count():
        try:
            worker.look_for_work()
            if look % LOOKS_PER_TIDY == 0:
                worker.tidy()
        except Exception as error:
            logger.warning("Could not look for work, and will try again: %s", error)
            connection.close()
        time.sleep(LOOK_EVERY_SECONDS)


@worker_ready.connect
def start_looking(**details: object) -> None:
    threading.Thread(target=_keep_looking, daemon=True).start()
