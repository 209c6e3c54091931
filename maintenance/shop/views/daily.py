"""The day's meter readings and weather."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from maintenance.accounts.access import requires
from maintenance.exchange.models import WeatherFetch
from maintenance.localization.templatetags.days import day
from maintenance.records.models import Condition, Machine
from maintenance.shop.forms.meters import MeterGrid
from maintenance.shop.forms.weather import WeatherForm
from maintenance.shop.machines import at_work
from maintenance.shop.views.pages import fleet_choice, show

_GRID_ROWS = 100


@requires("records.add_reading")
def meters(request: HttpRequest) -> HttpResponse:
    context = fleet_choice(request)
    machines = at_work(context["fleet"])
    page = Paginator(machines, _GRID_ROWS).get_page(request.GET.get("page"))
    if request.method != "POST":
        return show(request, "meters", {**context, "form": MeterGrid(list(page)), "page": page})
    # The boxes that were sent, whatever has become of the list of machines since.
    ids = [name.removeprefix("hours_") for name in request.POST if name.startswith("hours_")]
    sent = Machine.objects.filter(pk__in=[pk for pk in ids if pk.isdecimal() and len(pk) < 19])
    form = MeterGrid(list(sent), request.POST)
    if saved := form.save():
        message = ngettext("%(count)s reading is saved.", "%(count)s readings are saved.", len(saved))
        messages.success(request, message % {"count": len(saved)})
        return redirect(request.get_full_path())
    return show(request, "meters", {**context, "form": form, "page": page})


@requires("records.add_condition")
def weather(request: HttpRequest) -> HttpResponse:
    fleet = fleet_choice(request)["fleet"]
    form = WeatherForm(request.POST if request.method == "POST" else None, initial={"fleet": fleet})
    if form.is_bound and form.save():
        messages.success(request, _("The weather of %(day)s is saved.") % {"day": day(form.cleaned_data["day"])})
        return redirect("shop:weather")
    values = Condition.objects.filter(fleet=fleet) if fleet else Condition.objects.filter(fleet__isnull=False)
    unreached = WeatherFetch.objects.filter(failed=True, fleet__fetch_weather=True).exists()
    latest = values.select_related("fleet", "covariate")[:15]
    return show(request, "weather", {"form": form, "latest": latest, "unreached": unreached})
