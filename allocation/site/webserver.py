"""Gunicorn, for a web server that runs apart from the workers."""

import gc
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.urls import reverse
from gunicorn.app.base import BaseApplication

# Each thread holds one database connection.
THREADS = 4


class WebServer(BaseApplication):
    def load_config(self) -> None:
        options = {
            "bind": settings.LISTEN,
            "workers": settings.WEB_PROCESSES,
            "worker_class": "gthread",
            "threads": THREADS,
            "preload_app": True,
            # Requests then wait in one queue for the next free process, and do not pile up behind a busy one.
            "worker_connections": 2 * THREADS,
            "keepalive": 0,
            "graceful_timeout": 8,
            "worker_tmp_dir": "/dev/shm" if Path("/dev/shm").is_dir() else None,
            "logconfig_dict": settings.LOGGING,
            # Django's settings say which forwarded headers to believe.
            "forwarded_allow_ips": "",
            "control_socket_disable": True,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        application = get_wsgi_application()
        reverse("home")  # Imports every view once, before the processes fork.
        connection.close()
        gc.freeze()
        return application
