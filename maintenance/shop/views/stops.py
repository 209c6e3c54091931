"""The board, and one stop's way across it."""

import re

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from maintenance.accounts.access import requires
from maintenance.localization.display import isolated
from maintenance.localization.text import unspaced
from maintenance.records import names, repeats, rules
from maintenance.records.models import Event, Labour, Part, Stale, Subsystem
from maintenance.shop import driver_reports, machines
from maintenance.shop.board import columns
from maintenance.shop.forms.failure import FailureForm
from maintenance.shop.moves import MOVES, make_move
from maintenance.shop.views.pages import fleet_choice, show

_CARDS, _CARDS_ON_REQUEST = 30, 500
_CODES_OFFERED = 20
_OTHER_HOLDS = (
    ("hold-people", gettext_lazy("Hold for people")),
    ("hold-transport", gettext_lazy("Hold for transport")),
    ("hold-approval", gettext_lazy("Hold for approval")),
    ("hold-other", gettext_lazy("Hold for another reason")),
)
# Plain texts, which are offered from those typed earlier.
_TEXTS: dict[str, tuple[type[Labour | Event], str]] = {
    "mechanic": (Labour, "mechanic"),
    "failure-mode": (Event, "failure_mode"),
}


@requires("records.view_event")
def board(request: HttpRequest) -> HttpResponse:
    """With `columns`, only the part that an open board fetches again and again."""
    choice = fleet_choice(request)
    most = _CARDS_ON_REQUEST if "more" in request.GET else _CARDS
    reports = driver_reports.cards(choice["fleet"])
    context = {**choice, "other_holds": _OTHER_HOLDS, "reports": reports[:most], "report_count": len(reports)}
    shown = columns(choice["fleet"], most)
    if "columns" in request.GET:
        return show(request, "columns", {**context, "columns": shown})
    return show(request, "board", {**context, "columns": shown, "form": FailureForm()})


@requires("records.change_event")
@require_POST
def move(request: HttpRequest) -> HttpResponse:
    asked = re.fullmatch(rf"({'|'.join(MOVES)}) ([0-9]{{1,18}}) ([0-9]{{1,9}})", request.POST.get("move", ""))
    if asked is None:
        raise BadRequest
    try:
        stop = Event.objects.get(pk=asked[2])
        make_move(stop, MOVES[asked[1]], int(asked[3]))
    except Event.DoesNotExist:
        messages.error(request, _("That stop has been deleted in the meantime."))
    except (rules.Refused, Stale) as refusal:
        messages.error(request, str(refusal))
    else:
        done = MOVES[asked[1]].done % {"machine": isolated(stop.machine.code)}
        if asked[1] == "return":
            offer = _("Add what was wrong, the parts and the labour")
            done = format_html('{} <a href="{}">{}</a>', done, reverse("shop:job", args=[stop.pk]), offer)
        messages.success(request, done)
    return redirect("shop:board")


@requires("records.add_event")
def record_failure(request: HttpRequest) -> HttpResponse:
    typed = request.POST if request.method == "POST" else None
    form = FailureForm(typed, initial={"machine": request.GET.get("machine", "")})
    if typed is not None:
        if stop := form.save():
            messages.success(request, _("Recorded: %(record)s.") % {"record": isolated(str(stop))})
            if form.new_subsystem:
                messages.info(request, _("“%(name)s” is a new subsystem.") % {"name": form.new_subsystem})
            return redirect("shop:board")
        if earlier := repeats.recorded_by(typed):
            messages.info(request, repeats.already_recorded(earlier))
            return redirect("shop:board")
    facts = _facts(form["machine"].value() or "")
    if not (form.queried or form.doubted):
        first = next((field for field in form if field.errors), form["subsystem" if facts else "machine"])
        first.field.widget.attrs["autofocus"] = True
    return show(request, "breakdown", {"form": form, "facts": facts})


@requires("records.view_machine")
def codes(request: HttpRequest, table: str) -> JsonResponse:
    """The codes that hold what has been typed so far, and the facts of the machine that it names."""
    typed = request.GET.get("q", "")
    if table in _TEXTS:
        texts = sorted(text for key, text in names.spellings(*_TEXTS[table]).items() if unspaced(typed) in key)
        return JsonResponse({"codes": [{"code": text, "label": text} for text in texts[:_CODES_OFFERED]], "facts": ""})
    tables = {
        "part": Part.objects.all(),
        "machine": machines.in_service(),
        "subsystem": Subsystem.objects.all(),
        "operator": machines.operators(),
    }
    if table not in tables:
        raise Http404
    found = tables[table].filter(
        names.matching(tables[table].model, typed, ["key", "name"] if table in ("operator", "part") else ["key"])
    )
    offered = [{"code": row.code, "label": str(row)} for row in found[:_CODES_OFFERED]]
    return JsonResponse({"codes": offered, "facts": _facts(typed) if table == "machine" else ""})


def _facts(code: str) -> str:
    machine = names.find_machine(code)
    return machines.facts(machine) if machine else ""
