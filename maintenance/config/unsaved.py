"""Answers a save that could not be made: the database was busy, or its disk is full. What was typed is kept."""

import logging
import random
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from django.views import defaults

from maintenance.config import disk, patience

_UPLOAD_WAITS_SECONDS = 600

logger = logging.getLogger(__name__)


class UnsavedMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with patience.limited() as has_written:
            response = self.get_response(request)
        if has_written() and response.status_code < 400:
            disk.note_save(refused=False)
        return response

    def process_view(self, request: HttpRequest, *_view: object) -> None:
        if request.method == "POST" and not _is_api(request) and not _can_be_kept(request):
            patience.wait_up_to(_UPLOAD_WAITS_SECONDS)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, patience.Busy):
            # Spread out, so that those who were turned away together do not return together.
            response = _answer(request, busy=True, retry_seconds=random.randint(2, 4))
        elif disk.is_full(error):
            logger.error("A disk is full, and a request to %s saved nothing: %s", request.path, error)
            disk.note_save(refused=True)
            response = _answer(request, busy=False, retry_seconds=60)
        else:
            return None
        add_never_cache_headers(response)
        response._has_been_logged = True  # type: ignore[attr-defined]
        return response


def server_error(request: HttpRequest) -> HttpResponse:
    if _is_api(request):
        return JsonResponse({"detail": _("The server could not finish this request.")}, status=500)
    return defaults.server_error(request)


def _answer(request: HttpRequest, busy: bool, retry_seconds: int) -> HttpResponse:
    response: HttpResponse
    if _is_api(request):
        if busy:
            detail = _("Another write, such as an import, is under way. Nothing was saved. Send this again.")
        else:
            detail = _("The server's disk is full. Nothing was saved. Send this again when it has room.")
        response = JsonResponse({"detail": detail}, status=503)
    else:
        context = {"busy": busy, "retry_seconds": retry_seconds, "typed": _typed(request)}
        response = render(request, "unsaved.html", context, status=503)
    response["Retry-After"] = retry_seconds
    return response


def _typed(request: HttpRequest) -> list[tuple[str, str]] | None:
    try:
        if request.method != "POST" or not _can_be_kept(request):
            return None
    except OSError:  # There was no room to receive a file.
        return None
    return [(name, value) for name, values in request.POST.lists() for value in values]


def _can_be_kept(request: HttpRequest) -> bool:
    """A page cannot hold a file, and must not hold a password."""
    return not request.FILES and not any("password" in name and request.POST[name] for name in request.POST)


def _is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")
