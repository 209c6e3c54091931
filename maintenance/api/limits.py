"""How often a key may ask, and how much it may send."""

import json
from collections.abc import Mapping
from typing import IO, TYPE_CHECKING, Any, cast

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.parsers import BaseParser
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle
from rest_framework.utils.json import strict_constant

from maintenance.api import buckets
from maintenance.api.errors import TooLarge

if TYPE_CHECKING:
    from rest_framework.views import APIView

    from maintenance.accounts.models import ApiKey


class KeyThrottle(BaseThrottle):
    """The framework's own throttle miscounts under threads."""

    def allow_request(self, request: Request, view: "APIView") -> bool:
        rate = settings.API_REQUESTS_PER_MINUTE
        if rate <= 0:
            return True
        tokens = buckets.take(cast("ApiKey", request.auth).prefix, rate)
        self._wait_seconds = (1 - tokens) * 60 / rate
        return tokens >= 1

    def wait(self) -> float:
        return self._wait_seconds


class WrittenNumber(float):
    """A JSON number with its text, which may hold more digits of an amount than a float does."""

    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        self.text = text


class LimitedJsonParser(BaseParser):
    """Not a JSONParser, whose body the framework reads whole first, under the limit that is meant for forms."""

    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        body = stream.read(settings.API_BODY_BYTES + 1)
        if len(body) > settings.API_BODY_BYTES:
            raise TooLarge(_("A request may hold %(bytes)s bytes at most.") % {"bytes": settings.API_BODY_BYTES})
        try:
            data = json.loads(body.decode("utf-8-sig"), parse_float=WrittenNumber, parse_constant=strict_constant)
            # JSON can escape half a character, which could be neither stored nor quoted in a message.
            json.dumps(data, ensure_ascii=False).encode()
        except (ValueError, RecursionError) as error:
            raise ParseError(_("The body is not JSON in UTF-8: %(reason)s") % {"reason": error}) from None
        return data
