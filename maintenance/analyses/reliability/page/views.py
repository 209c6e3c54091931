"""One machine's page: its history and meter as they are now, and its fit and rank from the last refit."""

from django.core.paginator import Page, Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _

from maintenance.accounts.access import requires
from maintenance.analyses.hazards.page.machines import machine_tiles
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.reliability.page import curves, fits, paper
from maintenance.analyses.reliability.page.tiles import mtbf_tile
from maintenance.analyses.reliability.result import Reliability
from maintenance.analyses.reliability.words.fit import meaning, route_steps
from maintenance.analyses.reliability.words.machines import standing
from maintenance.localization.templatetags.days import day, moment
from maintenance.localization.templatetags.quantities import DASH, hours, number
from maintenance.localization.text import fold
from maintenance.records import names
from maintenance.records.membership import ever_in, fleet_of, posting_at
from maintenance.records.models import Event, Machine
from maintenance.records.models.stops import prefetch_costs
from maintenance.refits.analysis import Variables
from maintenance.refits.report import Report
from maintenance.reports.components import Axis, Chart, Figure, Table, Tile, as_stoppages, money
from maintenance.reports.tabs import FLEET, FleetPage, tab_route

_STOPS_A_PAGE = 25
_MOST_READINGS = 200


@requires()
def machine_page(request: HttpRequest, code: str, machine: str) -> HttpResponse:
    page = FleetPage(request, code, Reliability.key)
    record = names.find(Machine, machine)
    if record and record.key != fold(machine):
        return redirect("reports:reliability:machine", fleet_of(record).code, record.code)
    if record is None or not ever_in([page.fleet.pk]).filter(pk=record.pk).exists():
        raise Http404
    events = Event.objects.filter(machine=record).select_related("subsystem").order_by("-stopped_at", "-pk")
    stops = Paginator(events, _STOPS_A_PAGE).get_page(request.GET.get("page"))
    section = page.section(Reliability)
    return page.render(
        "analyses/reliability/machine.html",
        title=record.code,
        machine=record,
        posting=posting_at(record),
        fleet_now=fleet_of(record),
        stops=stops,
        history=_history(stops),
        section=section,
        meter=_meter(record),
        **(_analysis(section, page.report, record.code) if section and page.report else {}),
    )


def _analysis(section: Reliability, report: Report, code: str) -> Variables:
    rows = section.machines.rows if section.machines else []
    if (row := next((row for row in rows if fold(row.machine) == fold(code)), None)) is None:
        return {}
    rank = _("%(rank)s of %(machines)s") % {"rank": number(row.rank), "machines": number(len(rows))}
    against, conditions = standing(row, report), report.section(Hazards)
    shown: Variables = {
        "fit": (fit := row.fit),
        "tiles": [
            Tile(_("Rank"), rank, _("1 fails most often.") + ("" if against == DASH else f" {against}.")),
            mtbf_tile(row),
            Tile(as_stoppages(_("Failures")), number(row.failures)),
            Tile(_("Operating hours"), hours(row.operating_hours)),
            *(machine_tiles(conditions, code) if conditions else ()),
        ],
        "cumulative": curves.machine_cumulative_figure(row, section),
    }
    if not fit:
        return shown
    return shown | {
        "meaning": meaning(fit, row.failures),
        "curve": curves.reliability_figure(fit),
        "hazard": curves.hazard_figure(fit),
        "probability": paper.weibull_plot(fit.probability_plot, fit.weibull) if fit.weibull else None,
        "steps": route_steps(fit),
        "tests": fits.tests_table(fit),
        "parameters": fits.parameters_table(fit),
        "candidates": fits.brief_candidates_table(fit) if fit.candidates else None,
    }


def _history(stops: Page) -> Table:
    prefetch_costs(stops)
    rows = [
        [
            day(stop.stopped_at) if stop.date_only else moment(stop.stopped_at),
            stop.get_kind_display(),
            str(stop.subsystem or DASH),
            _hours_down(stop),
            number(stop.meter_hours),
            money(stop.total_cost),
            stop.note,
        ]
        for stop in stops
    ]
    headers = [_("Stopped at"), _("Kind"), _("Subsystem"), _("Hours down"), _("Meter (h)"), _("Cost"), _("Note")]
    return Table(_("Stops, latest first"), headers, rows, text_columns=(0, 1, 2, 6))


def _hours_down(stop: Event) -> str:
    if stop.returned_at is None:
        return DASH if stop.return_unknown else _("Not yet returned")
    down = (stop.returned_at - stop.stopped_at).total_seconds() / 3600
    return DASH if stop.date_only and not down else number(down)


def _meter(machine: Machine) -> Figure | None:
    """Readings, with those taken at stops. A replaced meter shows as a drop."""
    on_stops = machine.events.filter(meter_hours__isnull=False).values_list("stopped_at", "meter_hours")
    readings = sorted([*machine.readings.filter(meter_hours__isnull=False).values_list("at", "meter_hours"), *on_stops])
    if not readings:
        return None
    latest_first = readings[:: -(len(readings) // _MOST_READINGS + 1)]
    title, meter = _("Hour meter"), _("Meter (h)")
    chart = Chart(Axis(kind="date"), Axis(meter)).line(
        title, *zip(*latest_first, strict=True), markers=len(readings) < 40
    )
    sentence = _("The meter read %(hours)s h on %(day)s.") % {
        "hours": number(readings[-1][1]),
        "day": day(readings[-1][0]),
    }
    return Figure(
        title, chart, sentence, Table(title, [_("Date"), meter], [[day(at), number(read)] for at, read in latest_first])
    )


urlpatterns = [
    tab_route(Reliability.key),
    path(f"{FLEET}reliability/machines/<record_code:machine>/", machine_page, name="machine"),
]
