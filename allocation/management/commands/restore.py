import io
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from allocation.management.files import disk
from allocation.management.site_command import SiteCommand
from allocation.services import backups
from allocation.site import schema


class Command(SiteCommand):
    help = gettext_noop("Load a backup into an empty database, SQLite or PostgreSQL. Start the site afterwards.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help=_("the zip file to read, or - for standard input"))
        parser.add_argument(
            "--new-secret",
            action="store_true",
            help=_("keep this site's secret; the next code sheet then replaces all personal codes"),
        )

    def handle(self, *args: Any, file: str, new_secret: bool, **options: Any) -> None:
        content = sys.stdin.buffer.read() if file == "-" else disk.read_bytes(Path(file))
        with schema.alone():
            count = backups.restore(io.BytesIO(content), new_secret)
        self.stdout.write(_("Restored %(count)s records.") % {"count": count})
