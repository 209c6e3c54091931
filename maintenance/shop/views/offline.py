"""The page that works with no signal, and what its script sends and asks.

Over plain HTTP a browser allows no service worker, so the page is kept by the browser's ordinary cache. It is the same
for everyone, and who is logged in and which machines there are come apart from it.
"""

import hashlib
import json

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils import timezone
from django.utils.cache import get_conditional_response
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST, require_safe

from maintenance.accounts.middleware import CompanyRequest
from maintenance.config import static_files
from maintenance.records import odometers
from maintenance.records.models import Subsystem
from maintenance.shop.forms.entries import EntryForm, NotStored
from maintenance.shop.machines import in_service

_NEEDED = ["records.add_event", "records.change_event", "records.add_reading"]


def kept_page(request: HttpRequest, template: str) -> HttpResponse:
    """Rendered without the request, so that it holds nothing of whoever asked first."""
    html = render_to_string(template)
    etag = f'W/"{hashlib.sha256(html.encode()).hexdigest()[:16]}"'
    response = HttpResponse(html, headers={"ETag": etag})
    response["Cache-Control"] = f"private, max-age={static_files.YEAR_SECONDS}"
    request.session.accessed = False  # Or it would vary by cookie, and be lost with the next login.
    return get_conditional_response(request, etag, response=response) or response


def server_time() -> int:
    return round(timezone.now().timestamp() * 1000)


def not_stored(refusal: NotStored, status: int = 422, **more: object) -> JsonResponse:
    return JsonResponse({**vars(refusal), **more}, status=status)


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    return kept_page(request, "shop/offline.html")


@never_cache
@gzip_page
@require_safe
def contact(request: CompanyRequest) -> JsonResponse:
    """The time, who is logged in, and the codes to offer unless the phone has those already."""
    answer: dict[str, object] = {"now": server_time(), "owner": _owner(request)}
    if answer["owner"]:
        codes = {
            "machine": list(in_service().values_list("code", flat=True)),
            "subsystem": list(Subsystem.objects.values_list("code", flat=True)),
            "odometers": odometers.in_use(),
        }
        digest = hashlib.sha256(json.dumps(codes).encode()).hexdigest()[:16]
        answer |= {
            "name": f"{request.user} · {request.company}",
            "zone": request.company.time_zone,
            "calendar": request.company.calendar,
            "csrf": get_token(request),
        }
        if digest != request.GET.get("have"):
            answer["codes"] = codes | {"digest": digest}
    return JsonResponse(answer, json_dumps_params={"ensure_ascii": False})


@require_POST
def receive(request: CompanyRequest) -> JsonResponse:
    owner = _owner(request)
    if not owner or owner != request.POST.get("owner"):
        return JsonResponse({"log_in": True}, status=403)
    form = EntryForm(request.POST)
    try:
        form.save()
    except NotStored as refusal:
        return not_stored(refusal, at=form.made_at)
    return JsonResponse({"stored": True})


@require_safe
def manifest(request: HttpRequest) -> JsonResponse:
    app = {
        "name": _("Fleetcare"),
        "lang": get_language(),
        "start_url": reverse("field:page"),
        "scope": "/",
        "display": "standalone",
        "theme_color": "#14606e",
        "icons": [{"src": static("reports/icon.svg"), "sizes": "any", "type": "image/svg+xml"}],
    }
    return JsonResponse(app, content_type="application/manifest+json")


@require_safe
def worker(request: HttpRequest) -> HttpResponse:
    """At the root, because a service worker serves only the addresses below its own."""
    return HttpResponse(static_files.text("shop/worker.js"), "text/javascript", headers={"Cache-Control": "no-cache"})


def _owner(request: CompanyRequest) -> str:
    """Whose entries this login may send. `shop/outbox.html` writes it in the same way."""
    return f"{request.user.pk}/{request.company.pk}" if request.company and request.user.has_perms(_NEEDED) else ""
