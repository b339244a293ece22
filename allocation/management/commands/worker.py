from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from allocation import tasks
from allocation.site import processes
from allocation.site.celery import app


class Command(BaseCommand):
    help = "Run a worker that solves and sends mail. `serve` and `demo` start their own."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--until-input-closes", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, until_input_closes: bool, **options: Any) -> None:
        if until_input_closes:
            processes.exit_when_input_closes()
        alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        app.start(["--quiet", "worker", "--pool=threads", f"--concurrency={tasks.THREADS}", *alone])
