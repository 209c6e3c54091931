"""What a label opens, with no login.

The secret is in the address's fragment, which a browser never sends, and the script posts it. So it is in no log of
this server or of a proxy. No cookie grants anything here, so there is no request to forge.
"""

from collections.abc import Callable
from functools import wraps

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from maintenance.accounts.locks import company_transaction
from maintenance.accounts.middleware import CompanyRequest
from maintenance.accounts.models import acting_as
from maintenance.accounts.scoping import current_company, scope
from maintenance.config import patience
from maintenance.records import odometers
from maintenance.records.models import Machine
from maintenance.shop import driver_reports, labels, photos
from maintenance.shop.forms.entries import NotStored, ReportForm, refusal_of
from maintenance.shop.views.labels import breakdown_path
from maintenance.shop.views.offline import kept_page, not_stored, server_time


def _speak(language: str) -> None:
    if language not in dict(settings.LANGUAGES):
        raise Http404
    translation.activate(language)


def _with_label(view: Callable[[CompanyRequest, Machine], JsonResponse]) -> Callable[..., HttpResponse]:
    @csrf_exempt
    @require_POST
    @wraps(view)
    def guarded(request: CompanyRequest, language: str) -> HttpResponse:
        _speak(language)
        patience.wait_up_to(patience.SECONDS)  # The phone keeps the photo, and sends it again.
        try:
            photos.refuse_large(request)
        except ValidationError as error:
            return not_stored(NotStored(error.messages[0]), 413)
        opened = labels.opened_by(request.POST.get("secret", ""))
        if opened is None:
            return not_stored(NotStored(_("This label no longer works. Tell the workshop yourself.")), 404)
        with scope(opened[0]), acting_as("driver"):
            return view(request, opened[1])

    return guarded


@require_safe
def page(request: HttpRequest, language: str) -> HttpResponse:
    _speak(language)
    return kept_page(request, "shop/driver.html")


@_with_label
def label(request: CompanyRequest, machine: Machine) -> JsonResponse:
    """The code that is printed on the label anyway. The company's own people also get the way to the full form."""
    ours = any(membership.company == current_company() for membership in request.memberships)
    return JsonResponse(
        {
            "now": server_time(),
            "machine": machine.code,
            "odometer": bool(odometers.latest([machine])),
            "form": breakdown_path(machine) if ours else "",
        }
    )


@_with_label
def receive(request: CompanyRequest, machine: Machine) -> JsonResponse:
    form = ReportForm(request.POST)
    if not form.is_valid():
        return not_stored(refusal_of(form))
    try:
        # Asked before the photo is decoded, and again under the lock. Nobody waits for the decoding.
        if _is_new(form, machine):
            taken = [photos.photo_from(file) for file in request.FILES.getlist("photo")[:1]]
            with company_transaction():
                if _is_new(form, machine):
                    (report := form.report(machine)).save()
                    for photo in taken:
                        photo.report = report
                        photo.save()
                    form.sign_for()
    except ValidationError as error:
        return not_stored(NotStored(error.messages[0]))
    except NotStored as refusal:
        return not_stored(refusal, 429)
    return JsonResponse({"stored": True})


def _is_new(form: ReportForm, machine: Machine) -> bool:
    if form.delivered():
        return False
    if driver_reports.too_many(machine):
        raise NotStored(_("Many reports have been sent about this machine. Tell the workshop yourself."))
    return True
