"""A container's health check, quick to start: `python -m allocation.site.probe web` or `worker`."""

import os
import sys
import time
from http.client import HTTPConnection
from pathlib import Path

PULSE_FILE = "worker-pulse"
PULSE_LASTS_SECONDS = 60


def web_answers() -> bool:
    connection = HTTPConnection("127.0.0.1", int(os.environ["FAIRSEAT_LISTEN"].rpartition(":")[2]), timeout=10)
    connection.request("GET", "/health/")
    return connection.getresponse().status == 200


def worker_reaches_database() -> bool:
    return time.time() - Path(os.environ["FAIRSEAT_DATA_DIR"], PULSE_FILE).stat().st_mtime < PULSE_LASTS_SECONDS


if __name__ == "__main__":
    try:
        sys.exit(not {"web": web_answers, "worker": worker_reaches_database}[sys.argv[1]]())
    except OSError as error:
        sys.exit(str(error))
