"""Counts wrong passwords for django-axes in the data folder, so that no login writes to a SQLite database.

Each username and address has a file, which grows by a byte for each wrong password. The library's own cache handler
cannot end the locks of one username.
"""

import hashlib
import logging
import time
from contextlib import suppress
from pathlib import Path

from axes.handlers.base import AbstractAxesHandler, AxesBaseHandler
from axes.helpers import get_client_username
from django.conf import settings
from django.http import HttpRequest

from maintenance.accounts import lockout

Credentials = dict[str, str] | None

logger = logging.getLogger(__name__)


class Handler(AbstractAxesHandler, AxesBaseHandler):
    def get_failures(self, request: HttpRequest, credentials: Credentials = None) -> int:
        return _count(_file(request, credentials))

    def user_login_failed(
        self, sender: object, credentials: Credentials, request: HttpRequest | None = None, **_signal: object
    ) -> None:
        if request is None:
            return
        path = _file(request, credentials)
        if _count(path) < settings.AXES_FAILURE_LIMIT:
            path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            for old in (each for each in path.parent.iterdir() if not _count(each)):
                old.unlink(missing_ok=True)
            with path.open("ab") as file:
                file.write(b".")
        if _count(path) >= settings.AXES_FAILURE_LIMIT:
            logger.warning(
                "%r is locked out at %s", get_client_username(request, credentials), lockout.address(request)
            )
            vars(request).update(axes_locked_out=True, axes_credentials=credentials)

    def user_logged_in(self, sender: object, request: HttpRequest, user: object, **_signal: object) -> None:
        _file(request, {"username": str(user)}).unlink(missing_ok=True)

    def user_logged_out(self, *_details: object, **_signal: object) -> None:
        pass

    def reset_attempts(self, *, ip_address: str | None = None, username: str | None = None, **_options: object) -> int:
        pattern = "-".join(_digest(each) if each else "*" for each in (username, ip_address))
        found = list(_folder().glob(pattern))
        for path in found:
            path.unlink(missing_ok=True)
        return len(found)


def _folder() -> Path:
    return Path(settings.DATA_FOLDER, "wrong-passwords")


def _file(request: HttpRequest, credentials: Credentials) -> Path:
    return _folder() / f"{_digest(lockout.username(request, credentials))}-{_digest(lockout.address(request))}"


def _digest(text: str | None) -> str:
    return hashlib.sha256(ascii(text).encode()).hexdigest()[:24]


def _count(path: Path) -> int:
    with suppress(FileNotFoundError):
        found = path.stat()
        if abs(time.time() - found.st_mtime) < settings.AXES_COOLOFF_TIME.total_seconds():
            return found.st_size
    return 0
