"""The `fairseat` command: pick the settings that a subcommand needs, then hand over to Django."""

import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

# These read no settings from the environment and leave nothing in the data folder.
WITHOUT_SET_UP = {"solve", "compare", "verify", "help", "--help", "-h"}


def main() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    if command == "demo":
        os.environ["FAIRSEAT_DEMO"] = "1"
    module = "allocation.site.base" if command in WITHOUT_SET_UP else "allocation.site.settings"
    os.environ["DJANGO_SETTINGS_MODULE"] = module
    try:
        __import__(module)
    except ImproperlyConfigured as error:
        print(f"fairseat: {error}", file=sys.stderr)
        sys.exit(2)
    execute_from_command_line(["fairseat", *sys.argv[1:]])
