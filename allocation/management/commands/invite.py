from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from accounts import staff
from accounts.forms import AddressForm
from accounts.models import User


class Command(BaseCommand):
    help = "Print a link with which a member of staff sets their password. It makes the account if there is none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        form = AddressForm({"email": email})
        if not form.is_valid():
            raise CommandError(f"“{email}” is not an e-mail address.", returncode=2)
        user = staff.account_for(form.cleaned_data["email"])
        if User.objects.count() == 1:
            User.objects.update(is_admin=True)
        self.stdout.write(staff.password_link(user))
