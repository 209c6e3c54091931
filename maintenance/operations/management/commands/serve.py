from typing import Any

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

    def handle(self, *, host: str, port: int, **options: Any) -> None:
        with bind(host, port) as address:
            prepare()
            invitation = _("Create the first owner with this link, which works once: %(url)s")
            serve(
                address, self.stdout.write, [invitation % {"url": address.url + path} for path in first_owner_links()]
            )
