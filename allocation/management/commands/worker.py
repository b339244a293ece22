import faulthandler
import warnings
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from celery.exceptions import SecurityWarning
from django.utils.translation import gettext_noop

from allocation import tasks
from allocation.management.site_command import SiteCommand
from allocation.site import processes
from allocation.site.celery import app


class Command(SiteCommand):
    help = gettext_noop("Run a worker that solves and sends mail. `serve` and `demo` start their own.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--until-input-closes", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, until_input_closes: bool, **options: Any) -> None:
        faulthandler.enable()  # A crash in a solver or a driver must leave a trace in the log.
        if until_input_closes:
            processes.exit_when_input_closes()
            # Its advice to root is an option that `serve` and `demo` do not have.
            warnings.simplefilter("ignore", SecurityWarning)
        alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        app.start(["--quiet", "worker", "--pool=threads", f"--concurrency={tasks.THREADS}", *alone])
