from datetime import date, timedelta
from io import BytesIO
from uuid import uuid4

import pytest
from django.urls import reverse
from django.utils import timezone
from openpyxl import load_workbook

from maintenance.accounts.models.audit import acting_as
from maintenance.exchange.doubts import raised_by
from maintenance.operations import text
from maintenance.records import writing
from maintenance.records.models import Event, Reading, ServicePlan
from maintenance.refits.doubts.listing import current_doubts
from maintenance.refits.kpis import current_kpis
from maintenance.refits.report import Report, build_report
from maintenance.reports.kpis import kpi_tiles
from maintenance.reports.standalone import render_html
from maintenance.reports.workbook import render_workbook
from maintenance.shop import services
from tests.factories import at, make_event, make_machine, make_reading

HOME, CONFIRM = reverse("briefing:home"), reverse("briefing:confirm")
QUESTION = "The machine was down for 8,763 h, where 3 h is usual. Is the year mistyped?"


@pytest.fixture
def machine(company, monkeypatch):
    """Eleven failures of three hours, every other day of March 2024."""
    monkeypatch.setattr(timezone, "now", lambda: at("2025-06-01 12:00"))
    machine = make_machine("T-1")
    for day in range(1, 23, 2):
        make_event(machine, f"2024-03-{day:02} 08:00", f"2024-03-{day:02} 11:00")
    return machine


@pytest.fixture
def slip(machine):
    return make_event(machine, "2024-03-24 08:00", "2025-03-24 11:00", reference="WO-7")


def answer(client, machine):
    [row] = client.get(HOME).context["doubts"]
    return {"fleet": machine.fleet.code, "doubt": row.token}


def test_the_report_names_the_record_and_what_would_change(slip, only_analyses):
    only_analyses()
    stored = build_report(slip.machine.fleet)
    [doubt] = stored["doubts"]
    assert [doubt[key] for key in ("code", "machine", "reference")] == ["downtime", "T-1", "WO-7"]
    assert doubt["if_right"] == {"figure": "mean_downtime_hours", "now": 3, "then": (33 + 8763) / 12}
    report = Report.read(stored)
    sheet = load_workbook(BytesIO(render_workbook(report, slip.machine.fleet))).worksheets[0]
    for shown in (text.render([stored], as_json=False), render_html([report]), str(list(sheet.values))):
        assert QUESTION in " ".join(shown.split())
    assert Report.read({key: value for key, value in stored.items() if key != "doubts"}).doubts == []


def test_one_click_confirms_and_the_value_counts_in_full(client_as, slip):
    clerk, fleet = client_as("clerk"), slip.machine.fleet
    assert QUESTION in clerk.get(HOME).text
    assert (current_kpis(fleet).failures, current_kpis(fleet).mttr_hours) == (12, 3)
    clerk.post(CONFIRM, answer(clerk, slip.machine))
    assert (clerk.get(HOME).context["doubts"], current_kpis(fleet).mttr_hours) == ([], 733)


def test_a_viewer_and_an_outsider_cannot_confirm(client_as, slip, other_company):
    viewer = client_as("viewer")
    sent = answer(viewer, slip.machine)
    assert CONFIRM not in viewer.get(HOME).text
    assert viewer.post(CONFIRM, sent).status_code == 403
    assert client_as("owner", other_company).post(CONFIRM, sent).status_code == 404
    assert not Event.unscoped.filter(confirmed=True).exists()


def test_a_value_that_changed_since_it_was_shown_is_not_confirmed(client_as, slip):
    clerk = client_as("clerk")
    sent = answer(clerk, slip.machine)
    slip.returned_at += timedelta(hours=1)
    writing.save(slip)
    clerk.post(CONFIRM, sent)
    assert not Event.objects.get(pk=slip.pk).confirmed


@pytest.mark.parametrize(("edit", "stays"), [({"note": "Engine"}, True), ({"returned_at": at("2025-03-25")}, False)])
def test_editing_the_value_clears_its_confirmation(slip, edit, stays):
    slip.confirm()
    writing.save(slip)
    vars(slip).update(edit)
    writing.save(slip)
    assert Event.objects.get(pk=slip.pk).confirmed == stays


def test_the_stop_form_asks_first_and_a_yes_is_only_for_what_was_asked(client_as, machine):
    clerk, url = client_as("clerk"), reverse("admin:records_event_add")
    typed = {"machine": machine.pk, "kind": "failure", "stopped_at": "2024-03-24 08:00"}
    typed["returned_at"] = "2025-03-24 11:00"
    assert 'name="confirmed"' not in clerk.get(url).text
    page = clerk.post(url, typed)
    assert QUESTION in page.text
    yes = typed | {"right": "on", "asked": page.context["adminform"].form["asked"].value()}
    assert clerk.post(url, yes | {"returned_at": "2024-04-24 11:00"}).status_code == 200
    assert Event.objects.count() == 11
    assert clerk.post(url, yes).status_code == 302
    stop = Event.objects.get(confirmed=True)
    assert 'name="confirmed"' in clerk.get(reverse("admin:records_event_change", args=[stop.pk])).text


def test_the_breakdown_form_asks_about_a_stray_date(client_as, machine):
    clerk, typed = client_as("clerk"), {"machine": "T-1", "stopped_at": "2014-03-10 08:00"}
    page = clerk.post(reverse("shop:breakdown"), typed)
    assert "Is the year mistyped?" in page.text
    clerk.post(reverse("shop:breakdown"), typed | {"right": "on", "asked": page.context["form"]["asked"].value()})
    assert Event.objects.get(confirmed=True).stopped_at.year == 2014


@pytest.mark.parametrize("in_admin", [False, True])
def test_the_meter_forms_ask_about_a_digit_too_many(client_as, machine, in_admin):
    for day in range(1, 9):
        make_reading(machine, f"2024-03-{day:02}", 10 + 2 * day)
    clerk, url = client_as("clerk"), reverse("admin:records_reading_add" if in_admin else "shop:meters")
    typed = {"at": "2024-04-08 00:00", "machine": machine.pk, "meter_hours": 700, f"hours_{machine.pk}": 700}
    page = clerk.post(url, typed)
    assert "The meter reads 700 h, where about 88 h was expected." in page.text
    form = page.context["adminform"].form if in_admin else page.context["form"]
    clerk.post(url, typed | {"right": "on", "asked": form["asked"].value()})
    assert (Reading.objects.get(confirmed=True).meter_hours, current_doubts(machine.fleet)) == (700, ())


def test_an_import_lists_its_own_doubts_only(company, slip):
    with acting_as("import", batch=(batch := uuid4())):
        make_event(slip.machine, "2014-03-10 08:00", "2014-03-10 11:00")
    [raised] = raised_by(batch, company.code)
    assert "away from the fleet's other records" in raised


def test_a_month_off_is_read_in_the_companys_calendar(company, machine):
    company.calendar = "jalali"
    company.save()
    make_event(machine, "2024-03-10 08:00", "2024-04-08 11:00")  # 20 Esfand to 20 Farvardin.
    assert [each.doubt.slip for each in current_doubts(machine.fleet)] == ["month"]


def test_figures_say_what_they_rest_on(company):
    machine = make_machine()
    for day in range(1, 6):
        make_event(machine, f"2024-03-{day:02} 08:00", return_unknown=True, repair_hours=0)
    make_event(machine, "2024-03-09 08:00", "2024-03-09 18:00", repair_hours=8)
    repair, downtime = kpi_tiles(current_kpis(machine.fleet))[2:4]
    assert repair.note == "From 1 of the 6 failures. Zeros or other placeholders taken as not filled in: 5."
    assert downtime.note == "From 1 of the 6 failures."


def test_service_reminders_go_on_through_a_quiet_quarter(machine):
    ServicePlan.objects.create(fleet=machine.fleet, name="Oil", every_hours=250)
    make_event(machine, "2024-03-23 15:00", "2024-03-23 16:00", kind="service")
    [standing] = services.standings(machine.fleet, at(f"{date(2024, 3, 23) + timedelta(days=100)} 20:00"))
    assert standing.hours_left == 250 - 100 * 8
