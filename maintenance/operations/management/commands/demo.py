from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _
from filelock import FileLock, Timeout

from maintenance.config.database import prepare
from maintenance.localization.arguments import add_language_argument
from maintenance.operations import demo
from maintenance.operations.environment import DEMO_FOLDER_NAME
from maintenance.operations.serving import add_port_argument, bind, serve
from maintenance.operations.serving.address import LOOPBACK


class Command(BaseCommand):
    help = _("Serve a simulated company, apart from your own records.")

    def add_arguments(self, parser: CommandParser) -> None:
        add_port_argument(parser)
        parser.add_argument("--reset", action="store_true", help=_("Discard what was entered in the demo."))
        add_language_argument(parser, _("“fa” simulates an Iranian company, in Persian."))

    def handle(self, *, port: int, reset: bool, language: str | None, **options: Any) -> None:
        if settings.DATA_FOLDER.name != DEMO_FOLDER_NAME:
            raise CommandError(_("Run this as “fleetcare demo”, which gives it a data folder of its own."))
        try:
            with bind(LOOPBACK, port) as address, FileLock(settings.DATA_FOLDER / "demo.lock", timeout=0):
                prepare()
                self.stderr.write(_("Simulating a company and fitting its fleets…"), style_func=str)
                access = demo.install(reset=reset, language=language or "en")
                serve(address, self.stdout.write, _greeting(access, address.url))
        except Timeout as error:
            raise CommandError(_("The demo is already running. Stop it first.")) from error


def _greeting(access: demo.Access, url: str) -> Iterator[str]:
    yield _("This company and its records are simulated.")
    if access.kept:
        yield _("What was entered in the demo has been kept. “fleetcare demo --reset” starts afresh.")
    yield ""
    for username, password in access.passwords.items():
        yield "  " + _("Username: %(username)s Password: %(password)s") % {
            "username": f"{username:<9}",
            "password": password,
        }
    yield ""
    yield "  " + _("API key: %(key)s") % {"key": access.api_key}
    yield f'  curl -H "Authorization: Api-Key {access.api_key}" {url}/api/v1/fleets/'
    yield ""
