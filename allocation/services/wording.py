"""Words that pages, mail and workbooks share."""

from datetime import datetime
from zoneinfo import ZoneInfo

from django.utils.dateformat import format as format_date
from django.utils.translation import gettext as _

from allocation.models import Run


def short_moment(when: datetime, zone: str) -> str:
    # Translators: Django's date format letters.
    return format_date(when.astimezone(ZoneInfo(zone)), _("D j M Y, H:i"))


def moment(when: datetime, zone: str) -> str:
    return f"{short_moment(when, zone)} ({zone.replace('_', ' ')})"


def settings_of(options: dict) -> list[str]:
    """The options that differ from the usual."""
    notes = []
    if options["method"] == "weighted" and options["weights"]:
        notes.append(_("weights %(weights)s") % {"weights": ", ".join(options["weights"])})
    if options["within"]:
        notes.append(_("within choice %(rank)s where possible") % {"rank": options["within"]})
    if options["min_first"]:
        notes.append(_("first choices: at least %(count)s") % {"count": options["min_first"]})
    if options["silent"] == "leave":
        notes.append(_("no ranking, no seat"))
    if options["short_lists"] == "next":
        notes.append(_("short lists win nothing"))
    return notes


def run_settings(run: Run) -> list[str]:
    notes = settings_of(run.options)
    if run.keeps_id:
        notes.append(_("late change"))
    if run.what_if:
        capacities = ", ".join(f"{code}: {seats}" for code, seats in run.what_if.items())
        notes.append(_("what if (%(capacities)s)") % {"capacities": capacities})
    return notes
