from django import template
from django.template import RequestContext
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from allocation.models import Round

register = template.Library()

# Route, label, and the first path segments under the round that belong to the tab.
TABS = (
    ("round", _("Overview"), {""}),
    ("courses", _("Courses"), {"courses"}),
    ("students", _("Students"), {"students"}),
    ("runs", _("Runs"), {"runs", "compare"}),
    ("mail", _("Mail and codes"), {"mail"}),
    ("log", _("Log"), {"log"}),
    ("settings", _("Settings"), {"settings", "colleagues", "anonymise", "delete"}),
)


@register.simple_tag(takes_context=True)
def round_tabs(context: RequestContext, round: Round) -> list[tuple[str, str, bool]]:
    segment = context.request.path.removeprefix(reverse("round", args=[round.pk])).split("/")[0]
    return [(reverse(route, args=[round.pk]), str(label), segment in segments) for route, label, segments in TABS]
