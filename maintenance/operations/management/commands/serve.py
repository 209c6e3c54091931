from django.conf import settings
from django.core.management import BaseCommand, CommandParser
from django.utils.translation import gettext as _

from maintenance.accounts.setup import first_owner_links
from maintenance.config.database import prepare
from maintenance.operations.serving import add_port_argument, bind, serve
from maintenance.operations.serving.address import LOOPBACK


class Command(BaseCommand):
    help = _("Run the web server, the worker and the scheduler.")

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--host", default=LOOPBACK, help=_("The address to listen on. 0.0.0.0 lets other computers in.")
        )
        add_port_argument(parser)
        parser.add_argument(
            "--web-only", action="store_true", help=_("Leave the worker and the scheduler to be run separately.")
        )

    def handle(self, *, host: str, port: int, web_only: bool, **options: object) -> None:
        with bind(host, port) as address:
            prepare()
            invitation = _("Create the first owner with this link, which works once: %(url)s")
            links = [invitation % {"url": (settings.PUBLIC_URL or address.url) + path} for path in first_owner_links()]
            serve(address, self.stdout.write, links, web_only=web_only, daily_backups=True)
