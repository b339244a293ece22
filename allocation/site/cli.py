"""The `fairseat` command: pick the settings that a subcommand needs, then hand over to Django."""

import os
import sys
from importlib.metadata import version

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

# These read no settings from the environment and leave nothing in the data folder.
WITHOUT_SET_UP = {"solve", "compare", "verify"}

USAGE = """\
Fairseat puts students into courses.

  fairseat demo                       try it in a browser, on made-up data
  fairseat serve                      run it for real
  fairseat solve COURSES RANKINGS     allocate from two spreadsheets
  fairseat compare COURSES RANKINGS   the three methods side by side
  fairseat verify AUDIT.json          check a result without a solver
  fairseat invite EMAIL               print a link that sets a staff password
  fairseat worker                     run a worker alone
  fairseat backup FILE                save all data
  fairseat restore FILE               load it into an empty database

Add --help to a command for its options. Django's own commands, such as migrate, work too."""


def main() -> None:
    if sys.argv[1:] in ([], ["help"], ["--help"], ["-h"]):
        print(USAGE)
        return
    command = sys.argv[1]
    if command == "--version":
        print(version("fairseat"))
        return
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
