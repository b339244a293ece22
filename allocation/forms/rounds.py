from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from allocation.forms.base import Form, Moment, Number, Paragraphs

REGIONS = ("Africa", "America", "Asia", "Atlantic", "Australia", "Europe", "Indian", "Pacific", "UTC")


@cache
def zones() -> list[tuple[str, str]]:
    names = {name for name in available_timezones() if name.startswith(REGIONS)} | {settings.TIME_ZONE}
    return [(name, name.replace("_", " ")) for name in sorted(names)]


class RoundForm(Form):
    name = forms.CharField(
        label=_("Round name"),
        max_length=200,
        help_text=_("Students see it, such as “First-year seminars, spring 2027”."),
    )
    time_zone = forms.ChoiceField(choices=zones)
    opens_at = Moment(required=False, help_text=_("Leave blank to start as soon as you open the round."))
    closes_at = Moment()
    min_choices = Number(1, 1000)
    max_choices = Number(1, 1000, help_text=_("Longer lists leave fewer students in a course that they did not rank."))
    instructions = Paragraphs()
    language = forms.ChoiceField(
        choices=settings.LANGUAGES,
        help_text=_("For students who have not used these pages in a language of their own."),
    )

    def full_clean(self) -> None:
        """The dates are in the zone that is chosen beside them."""
        zone = self.data.get("time_zone")
        with timezone.override(zone if zone in dict(zones()) else None):
            super().full_clean()

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if values.get("opens_at") and values.get("closes_at") and values["closes_at"] <= values["opens_at"]:
            self.add_error("closes_at", _("The deadline must come after the start."))
        if values.get("min_choices") and values.get("max_choices") and values["max_choices"] < values["min_choices"]:
            self.add_error("max_choices", _("This cannot be smaller than “Least choices”."))
        return values
