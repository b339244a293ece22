import os
import sys
import tempfile
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from allocation.management.files import disk
from allocation.management.site_command import SiteCommand
from allocation.services import backups
from allocation.solver import InputError, Message


class Command(SiteCommand):
    help = gettext_noop("Save all data and the site's secret in one file. The site can keep running.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help=_("the zip file to write, or - for standard output"))

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        if file == "-":
            backups.write(sys.stdout.buffer)
            return
        disk.check_targets([Path(file)], [Path(connection.settings_dict["NAME"]), settings.DATA_DIR / "secret"])
        try:
            count = _write_whole(Path(file))
        except OSError as error:
            raise InputError(
                Message("%(file)s cannot be written (%(reason)s).", file=file, reason=error.strerror)
            ) from error
        self.stdout.write(
            _("Saved %(count)s records in %(file)s. It holds personal data: keep it safe.")
            % {"count": count, "file": file}
        )


def _write_whole(path: Path) -> int:
    """An earlier backup of this name stays until the new one is on the disk. Only its owner can read it."""
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=".fairseat-")
    try:
        with os.fdopen(handle, "wb") as file:
            count = backups.write(file)
            file.flush()
            os.fsync(handle)
        Path(draft).replace(path)
        return count
    finally:
        Path(draft).unlink(missing_ok=True)
