"""One stop's job card: the form that fills it in, and the sheet that prints."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from maintenance.accounts.access import requires
from maintenance.accounts.models import Change
from maintenance.localization.display import isolated
from maintenance.records.forms import deletion_text
from maintenance.records.membership import fleet_of
from maintenance.records.models import Event
from maintenance.shop.forms.job import JobForm
from maintenance.shop.moves import MOVES
from maintenance.shop.views.pages import show

# Lines to fill in by pen, while the job is open.
_BLANK_LINES = {"holds": range(2), "parts": range(4), "labour": range(2)}


@requires("records.change_event")
def fill_in(request: HttpRequest, pk: int) -> HttpResponse:
    stop = Event.objects.select_related("machine", "subsystem").filter(pk=pk).first()
    if stop is None:
        deletions = Change.objects.filter(table=Event._meta.label_lower, action=Change.Action.DELETED)
        messages.error(request, deletion_text(get_object_or_404(deletions, object_id=pk)))
        return redirect("shop:board")
    returning = "return" in request.POST
    form = JobForm(stop, request.POST if request.method == "POST" else None)
    if form.is_bound and form.save(returning):
        done = MOVES["return"].done if returning else _("The work order of %(machine)s is saved.")
        messages.success(request, done % {"machine": isolated(stop.machine.code)})
        for part in form.new_parts:
            messages.info(request, _("“%(name)s” is a new part.") % {"name": isolated(part.code)})
        return redirect("shop:board")
    return show(request, "job", {"form": form, **_card(_stop(pk))})


@requires("records.view_event")
def work_order(request: HttpRequest, pk: int) -> HttpResponse:
    stop = _stop(pk)
    earlier = Event.unscoped.filter(machine=stop.machine, stopped_at__lt=stop.stopped_at).select_related("subsystem")
    context = {
        "fleet": fleet_of(stop.machine, stop.stopped_at),
        "earlier": earlier[:5],
        "photos": stop.photos.only("event_id"),
    }
    return show(request, "work_order", {**context, **_card(stop), "blank": _BLANK_LINES if stop.is_open else {}})


def _stop(pk: int) -> Event:
    stops = Event.objects.select_related("machine__fleet", "subsystem", "operator", "plan")
    return get_object_or_404(stops.prefetch_related("holds", "part_uses__part", "labour"), pk=pk)


def _card(stop: Event) -> dict[str, object]:
    """The stop and its lines, earliest first."""
    uses, labour = list(stop.part_uses.all())[::-1], list(stop.labour.all())[::-1]
    unpriced = any(use.cost is None for use in uses) or any(work.cost is None for work in labour)
    return {"stop": stop, "holds": list(stop.holds.all())[::-1], "uses": uses, "labour": labour, "unpriced": unpriced}
