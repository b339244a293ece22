from typing import Any

from django.utils.translation import gettext_noop

from allocation.management.site_command import SiteCommand
from allocation.site import schema


class Command(SiteCommand):
    help = gettext_noop("Bring the database up to date, then run the web server alone, at FAIRSEAT_LISTEN.")

    def handle(self, *args: Any, **options: Any) -> None:
        from allocation.site.webserver import WebServer  # Windows has no gunicorn.

        self.check_whose_data()
        schema.migrate()
        WebServer().run()
