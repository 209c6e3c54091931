"""Refuses a large request on its headers. Waitress would store all of it before the application sees who sent it."""

from copy import copy
from importlib import import_module

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.db import Error as DatabaseError
from django.db import connection
from django.http import parse_cookie
from waitress.adjustments import Adjustments
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser

from maintenance.exchange.reading.limits import FILE_MEGABYTES, MEGABYTE

# Enough for a driver's photo.
_ANYBODY_BYTES = 25 * MEGABYTE
# Somewhat over each limit, the application still answers, and in its own words.
_LOGGED_IN_BYTES = 2 * FILE_MEGABYTES * MEGABYTE


class _Parser(HTTPRequestParser):
    adj: Adjustments

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.path.startswith("/api/"):
            most = 2 * settings.API_BODY_BYTES + MEGABYTE
        elif (self.chunked or self.content_length >= _ANYBODY_BYTES) and _is_logged_in(self.headers.get("COOKIE", "")):
            most = _LOGGED_IN_BYTES
        else:
            most = _ANYBODY_BYTES
        self.adj = copy(self.adj)
        self.adj.max_request_body_size = most
        self.expect_continue &= self.content_length < most  # Waitress would invite the body even so.


class Channel(HTTPChannel):
    parser_class = _Parser


def _is_logged_in(cookies: str) -> bool:
    if not (key := parse_cookie(cookies).get(settings.SESSION_COOKIE_NAME)):
        return False
    try:
        return SESSION_KEY in import_module(settings.SESSION_ENGINE).SessionStore(key)
    except (DatabaseError, OSError):
        return False
    finally:
        connection.close()
