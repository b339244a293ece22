"""The Celery app. Jobs are database rows, so the broker only wakes a worker and may lose or repeat a message."""

from typing import Any

from celery import Celery
from django.conf import settings


def _broker() -> dict[str, Any]:
    if settings.REDIS_URL:
        # A page must not wait for a broker that is down.
        options = {"socket_connect_timeout": 1, "socket_timeout": 5, "max_retries": 0}
        return {"broker_url": settings.REDIS_URL, "broker_transport_options": options}
    queue = settings.DATA_DIR / "broker"
    queue.mkdir(exist_ok=True)
    folders = {"data_folder_in": str(queue), "data_folder_out": str(queue), "control_folder": str(queue / "control")}
    return {"broker_url": "filesystem://localhost", "broker_transport_options": folders | {"polling_interval": 0.1}}


app = Celery("fairseat", include=["allocation.tasks"])
app.conf.update(
    **_broker(),
    broker_connection_max_retries=None,
    broker_connection_retry_on_startup=True,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    task_ignore_result=True,
    task_publish_retry=False,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
)
