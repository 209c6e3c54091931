from argparse import ArgumentParser

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.utils.translation import gettext as _

from maintenance.accounts.models import User
from maintenance.accounts.passwords import reset_link
from maintenance.config.database import prepare


class Command(BaseCommand):
    help = _("Print a link with which a user chooses a new password.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *, username: str, **options: object) -> None:
        prepare()
        user = User.objects.filter(username=User.normalize_username(username)).first()
        if user is None:
            raise CommandError(_("There is no user called %(username)s.") % {"username": username})
        if not settings.PUBLIC_URL:
            self.stdout.write(_("If Fleetcare is served at another address, put that at the start of the link."))
        self.stdout.write(
            _("Give this link to %(username)s. It works once, within a day:") % {"username": user.username}
        )
        self.stdout.write(f"{settings.PUBLIC_URL or 'http://127.0.0.1:8000'}{reset_link(user)}")
