import os
import signal
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.utils.translation import gettext as _

from maintenance.operations.environment import on_termination
from maintenance.operations.serving import bodies, presence
from maintenance.operations.serving.address import Address
from maintenance.operations.serving.background import running

_THREADS = 32
# A thread gives up Python's lock for each row that it reads. At the usual 5 ms, a busy neighbour keeps it that long.
_SWITCH_SECONDS = 0.0005


def serve(
    address: Address,
    write: Callable[[str], object],
    greeting: Iterable[str],
    *,
    web_only: bool = False,
    daily_backups: bool = False,
) -> None:
    """Serve pages from this process, with a worker and a scheduler beside it, until told to stop."""
    settings.DEBUG = False
    if not (os.environ.get("FLEETCARE_HOSTS") or settings.PUBLIC_URL) or not address.ip.is_unspecified:
        settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, *address.names]
    connections.close_all()
    sys.setswitchinterval(_SWITCH_SECONDS)
    server = waitress.create_server(
        get_wsgi_application(), sockets=[address.listener], threads=_THREADS, connection_limit=400, **_proxy()
    )
    server.channel_class = bodies.Channel
    # A shell starts its background jobs with Ctrl-C's signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    on_termination(signal.default_int_handler)
    commands = [] if web_only else ["worker", "scheduler"]
    with presence.announced(), running(*commands, daily_backups=daily_backups), suppress(KeyboardInterrupt):
        write(_("Fleetcare is serving at %(url)s") % {"url": f"{address.url}/"})
        write(_("Its data folder is %(folder)s") % {"folder": settings.DATA_FOLDER})
        for line in greeting:
            write(line)
        if not address.ip.is_loopback and not settings.PUBLIC_URL.startswith("https:"):
            write(
                _(
                    "Other computers can reach it over plain HTTP: passwords and records cross the network "
                    "unencrypted. Outside a network that you trust, put a TLS proxy in front of it."
                )
            )
        write(_("Press Ctrl-C to stop."))
        server.run()
    print(_("Stopped."), file=sys.stderr)


def _proxy() -> dict[str, object]:
    """Waitress takes the last forwarded address, which the proxy itself added, and drops anyone else's headers."""
    if not settings.TRUSTED_PROXY:
        return {}
    return {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"}}
