"""A stop's photos, which only the company's own people see."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.http import conditional_page, require_POST

from maintenance.accounts.access import requires
from maintenance.accounts.locks import company_transaction
from maintenance.records.models import Event
from maintenance.shop import photos
from maintenance.shop.models import Photo


@requires("records.view_event")
@cache_control(private=True, no_cache=True)
@conditional_page
def picture(request: HttpRequest, pk: int, size: str) -> HttpResponse:
    """A browser asks each time whether it may still show its copy."""
    return HttpResponse(getattr(get_object_or_404(Photo.objects.only(size), pk=pk), size), "image/jpeg")


@requires("records.change_event")
@require_POST
def add(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(Event, pk=pk)
    try:
        photos.refuse_large(request)
        if "photo" not in request.FILES:
            raise ValidationError(_("Choose a photo first."))
        photo = photos.photo_from(request.FILES.getlist("photo")[0])
    except ValidationError as error:
        messages.error(request, error.messages[0])
    else:
        with company_transaction():
            photo.event = get_object_or_404(Event, pk=pk)  # It may have been deleted meanwhile.
            photo.save()
        messages.success(request, _("The photo is added."))
    return redirect("shop:work_order", pk)


@requires("records.change_event")
@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    photo = get_object_or_404(Photo.objects.only("company_id", "event_id"), pk=pk, report=None)
    photo.delete()
    messages.success(request, _("The photo is deleted."))
    return redirect("shop:work_order", photo.event_id)
