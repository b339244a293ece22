from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.models import User
from allocation.management.commands import serve
from allocation.services import demo
from allocation.site import schema
from allocation.solver import InputError, Message


class Command(serve.Command):
    help = gettext_noop("Run the web server and a worker on made-up data, and print the sign-ins.")

    def check_whose_data(self) -> None:
        if schema.exists() and User.objects.exists() and not demo.is_demo_database():
            raise InputError(Message("This database holds real data. Unset DATABASE_URL to run the demo."))

    def prepare(self) -> list[str]:
        sign_ins = demo.prepare()
        staff_page, student_page = (settings.SITE_URL + reverse(name) for name in ("staff_sign_in", "sign_in"))
        return [
            _("Staff:   %(page)s  %(address)s  password %(password)s")
            % {"page": staff_page, "address": sign_ins.address, "password": sign_ins.password},
            _("Student: %(page)s  personal code %(code)s") % {"page": student_page, "code": sign_ins.student_code},
        ]
