"""Where the server listens, and the names by which it may be reached."""

import errno
import ipaddress
import socket
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.core.management import CommandError
from django.utils.translation import gettext as _

LOOPBACK = "127.0.0.1"


@dataclass(frozen=True)
class Address:
    host: str
    listener: socket.socket

    @property
    def ip(self) -> ipaddress.IPv4Address | ipaddress.IPv6Address:
        return ipaddress.ip_address(self.listener.getsockname()[0])

    @property
    def url(self) -> str:
        local = "::1" if self.ip.version == 6 else LOOPBACK
        return f"http://{_in_url(local if self.ip.is_unspecified else self.host)}:{self.listener.getsockname()[1]}"

    @property
    def names(self) -> list[str]:
        """For ALLOWED_HOSTS. On every interface at once, the addresses that others will use cannot be known."""
        if self.ip.is_unspecified:
            return ["*"]
        own = [] if self.ip.is_loopback else [socket.gethostname(), f"{socket.gethostname()}.local"]
        return [_in_url(self.host), _in_url(str(self.ip)), *own]


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def add_port_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=_port, default=8000, help=_("The port: 8000 unless given, or 0 for a free one."))


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError(_("A port is a whole number from 0 to 65535."))
    return int(text)


@contextmanager
def bind(host: str, port: int) -> Iterator[Address]:
    """Take the port before any slow work. Connections are refused until the server listens on it."""
    host = host.strip("[]")
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        raise CommandError(_("“%(host)s” is not a name or address of this computer.") % {"host": host}) from error
    family, kind, protocol, _name, place = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    with socket.socket(family, kind, protocol) as listener:
        if sys.platform != "win32":  # There, this would let two servers share the port.
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            listener.bind(place)
        except OSError as error:
            if error.errno == errno.EADDRINUSE:
                message = _("Port %(port)s is in use. Stop the program that holds it, or choose another with --port.")
            else:
                message = _("Cannot listen on %(host)s, port %(port)s: %(reason)s")
            raise CommandError(message % {"host": host, "port": port, "reason": error.strerror}) from error
        yield Address(host, listener)
