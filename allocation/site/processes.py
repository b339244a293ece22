"""Run the web server and the worker on one machine, until one Ctrl-C or SIGTERM stops both."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import Any

import waitress
from django.core.wsgi import get_wsgi_application

GRACE_SECONDS = 3


class Worker:
    """A child worker that is started again whenever it dies."""

    def __init__(self) -> None:
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._supervise)

    def __enter__(self) -> None:
        self._thread.start()

    def __exit__(self, *error: object) -> None:
        self._stopping.set()
        self._thread.join()

    def _supervise(self) -> None:
        command = [sys.executable, "-m", "allocation", "worker", "--until-input-closes"]
        while not self._stopping.is_set():
            # Its own session keeps Ctrl-C from it. The pipe closes when this process ends, however that happens.
            with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as child:
                while not self._stopping.wait(0.5) and child.poll() is None:
                    pass
                try:
                    child.communicate(timeout=GRACE_SECONDS)
                except subprocess.TimeoutExpired:
                    child.kill()


def exit_when_input_closes() -> None:
    def watch() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(0)  # A job cut short is taken up again at the next start.

    threading.Thread(target=watch, daemon=True).start()


def _interrupt(number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def listen(host: str, port: int) -> Any:
    # Forwarded headers reach Django, whose settings say which of them to believe.
    return waitress.create_server(
        get_wsgi_application(), host=host, port=port, connection_limit=500, clear_untrusted_proxy_headers=False
    )


def serve(server: Any, ready: Callable[[], None]) -> None:
    signal.signal(signal.SIGTERM, _interrupt)
    signal.signal(signal.SIGINT, _interrupt)
    with suppress(KeyboardInterrupt), Worker():
        ready()
        server.run()
