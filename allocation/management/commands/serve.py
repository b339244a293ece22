import os
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError

from accounts import staff
from accounts.models import User
from allocation.services import demo
from allocation.site import processes


class Command(BaseCommand):
    help = "Run the web server and a worker. The first start sets up the first staff account."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument(
            "--host", default="127.0.0.1", help="the address to listen on (default: this computer only)"
        )

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        if not 0 < port < 65536:
            raise CommandError("--port must be from 1 to 65535.", returncode=2)
        if not os.environ.get("FAIRSEAT_URL"):
            if host not in ("127.0.0.1", "localhost"):
                raise CommandError("With --host, set FAIRSEAT_URL to the address that people will open.", returncode=2)
            # Through the environment, the worker puts the same address into its mail.
            settings.SITE_URL = os.environ["FAIRSEAT_URL"] = f"http://127.0.0.1:{port}"
        try:
            server = processes.listen(host, port)
        except (OSError, ValueError) as error:
            raise CommandError(f"Cannot listen on {host}:{port} ({error}). Try another --port.", returncode=2) from None
        try:
            call_command("migrate", verbosity=0)
        except OperationalError as error:
            raise CommandError(f"Cannot open the database; check DATABASE_URL. {error}", returncode=2) from None
        lines = [
            f"Fairseat is running at {settings.SITE_URL}",
            *self.prepare(),
            f"Data: {settings.DATA_DIR}",
            "Ctrl-C stops it.",
        ]
        processes.serve(server, ready=lambda: print("\n".join(lines), flush=True))

    def prepare(self) -> list[str]:
        if demo.is_demo_database():
            raise CommandError("This database holds the demo. Give real data a database of its own.", returncode=2)
        return [] if User.objects.exists() else [f"Set up the first staff account: {staff.first_account_link()}"]
