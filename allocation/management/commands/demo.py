from django.conf import settings
from django.core.management import CommandError
from django.urls import reverse

from accounts.models import User
from allocation.management.commands import serve
from allocation.services import demo


class Command(serve.Command):
    help = "Run the web server and a worker on made-up data, and print the sign-ins."

    def prepare(self) -> list[str]:
        if User.objects.exists() and not demo.is_demo_database():
            raise CommandError("This database holds real data. Unset DATABASE_URL to run the demo.", returncode=2)
        sign_ins = demo.prepare()
        return [
            f"Staff:   {settings.SITE_URL}{reverse('staff_sign_in')}  {sign_ins.address}  password {sign_ins.password}",
            f"Student: {settings.SITE_URL}{reverse('sign_in')}  personal code {sign_ins.student_code}",
        ]
