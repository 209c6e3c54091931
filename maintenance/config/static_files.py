"""Static files, named by their content and compressed, from where they are installed. No step collects them."""

import gzip
import hashlib
import mimetypes
import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.core.exceptions import SuspiciousFileOperation
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.middleware.gzip import GZipMiddleware
from django.utils.cache import get_conditional_response

from maintenance.config import chart_library

YEAR_SECONDS = 365 * 24 * 3600
_DIGEST = re.compile(r"\.[0-9a-f]{12}(?=\.\w+$)")
_RELATIVE_URL = re.compile(r"""url\((["']?)([\w./-]+)\1\)""")
# Windows takes types from its registry, where scripts are often plain text, which no browser will run.
_TEXTS = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


@dataclass(frozen=True)
class StaticFile:
    content: bytes

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()[:12]

    @cached_property
    def compressed(self) -> bytes:
        return gzip.compress(self.content, mtime=0)


def find(name: str) -> StaticFile | None:
    try:
        path = Path(finders.find(name) or "")
        return _read(name, path, path.stat().st_mtime_ns) if path.is_file() else None
    except (SuspiciousFileOperation, OSError, ValueError):
        return None


def text(name: str) -> str:
    file = find(name)
    if file is None:
        raise FileNotFoundError(name)
    return file.content.decode()


def named_by_content(name: str) -> str:
    file = find(name)
    stem, extension = posixpath.splitext(name)
    return f"{stem}.{file.digest}{extension}" if file and extension else name


@lru_cache(maxsize=256)
def _read(name: str, path: Path, _modified: int) -> StaticFile:
    if name == chart_library.NAME:
        return StaticFile(chart_library.trimmed(path.read_text(encoding="utf-8")).encode())
    if path.suffix != ".css":
        return StaticFile(path.read_bytes())

    def renamed(url: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), url[2]))
        return f'url("{settings.STATIC_URL}{named_by_content(target)}")' if find(target) else url[0]

    return StaticFile(_RELATIVE_URL.sub(renamed, path.read_text(encoding="utf-8")).encode())


class NamedByContent(StaticFilesStorage):
    def url(self, name: str | None) -> str:
        # With DEBUG, `runserver` answers for static files itself, and knows only their plain names.
        return super().url(named_by_content(name) if name and not settings.DEBUG else name)


class StaticFilesMiddleware:
    """A name with the right digest is kept for a year. Any other gets today's file, and is asked for again."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        asked = request.path_info.removeprefix(str(settings.STATIC_URL))
        name = _DIGEST.sub("", asked)
        file = find(name) if asked != request.path_info and request.method in ("GET", "HEAD") else None
        if file is None:
            return self.get_response(request)
        text_type = _TEXTS.get(posixpath.splitext(name)[1])
        kind = f"{text_type}; charset=utf-8" if text_type else mimetypes.guess_type(name)[0]
        lasting = asked == named_by_content(name)
        headers = {
            "Content-Type": kind or "application/octet-stream",
            "Cache-Control": f"public, max-age={YEAR_SECONDS}, immutable" if lasting else "no-cache",
            "ETag": f'W/"{file.digest}"',
            "Vary": "Accept-Encoding",
        }
        content = file.content
        if text_type and "gzip" in request.headers.get("Accept-Encoding", ""):
            content, headers["Content-Encoding"] = file.compressed, "gzip"
        response = HttpResponse(content, headers={**headers, "Content-Length": len(content)})
        return get_conditional_response(request, headers["ETag"], response=response) or response


class CompressPagesMiddleware(GZipMiddleware):
    """And the admin's translations. Downloads and photos are compressed already, and the API's ETags must be strong."""

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        is_text = response.get("Content-Type", "").startswith(("text/html", "text/javascript"))
        return super().process_response(request, response) if is_text else response
