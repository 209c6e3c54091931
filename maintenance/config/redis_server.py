"""The Redis that `REDIS_URL` names, if it names one."""

import os
from typing import TYPE_CHECKING
from urllib.parse import parse_qsl, urlencode, urlsplit

if TYPE_CHECKING:
    from redis import Redis


def url() -> str:
    """Over TLS the certificate and its name are checked, unless the address says not to. Kombu checks neither."""
    text = os.environ.get("REDIS_URL", "")
    if not text.startswith("rediss://"):
        return text
    parts = urlsplit(text)
    options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(parts.query))
    # Celery's own documents write CERT_NONE, which the Redis client does not read.
    options["ssl_cert_reqs"] = options["ssl_cert_reqs"].lower().removeprefix("cert_")
    options.setdefault("ssl_check_hostname", str(options["ssl_cert_reqs"] != "none").lower())
    return parts._replace(query=urlencode(options)).geturl()


def prefix() -> str:
    return os.environ.get("FLEETCARE_REDIS_PREFIX") or "fleetcare:"


def client(address: str, patience_seconds: float) -> "Redis":
    from redis import Redis  # A web server on one PC never needs it.
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    limits = {"socket_connect_timeout": patience_seconds, "socket_timeout": patience_seconds}
    return Redis.from_url(address, decode_responses=True, retry=Retry(NoBackoff(), 0), **limits)
