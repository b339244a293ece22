from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext_noop

from accounts import staff
from accounts.forms import AddressForm
from accounts.models import User
from allocation.management.site_command import SiteCommand
from allocation.solver import InputError, Message


class Command(SiteCommand):
    help = gettext_noop(
        "Print a link with which a member of staff sets their password. It makes the account if there is none."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        form = AddressForm({"email": email})
        if not form.is_valid():
            raise InputError(Message("“%(email)s” is not an e-mail address.", email=email))
        self.require_data()
        user = staff.account_for(form.cleaned_data["email"])
        if User.objects.count() == 1:
            User.objects.update(is_admin=True)
        self.stdout.write(staff.password_link(user))
