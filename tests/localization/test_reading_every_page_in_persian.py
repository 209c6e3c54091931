"""Follows every kind of link through a small Iranian company, and fails on a Latin digit or an English word."""

import io
import json
from urllib.parse import urljoin, urlsplit

import jdatetime
import pytest
from django.contrib import admin
from django.core.management import call_command
from django.test import Client
from django.urls import resolve, reverse
from django.utils import timezone
from openpyxl import load_workbook

from maintenance.accounts.models import ApiKey, Change, Company, User
from maintenance.accounts.scoping import scope
from maintenance.briefing import digest
from maintenance.localization.public_holidays import public_holidays
from maintenance.operations import demo
from maintenance.operations.demo import company as simulated
from maintenance.operations.demo import haulers, installation, trucks
from maintenance.records.models import Event, Machine
from tests.accounts.test_keeping_companies_apart import page
from tests.exchange.uploading import press, send
from tests.localization.wording import Wording, latin_in

CODES = {
    "owner",
    "manager",
    "clerk",
    "viewer",
    "demo",
    trucks.CODE,
    haulers.CODE,
    "main",
    "log.csv",
    "@fleetcare.example",
}
LOG = """
    دستگاه,آغاز توقف,ساعت تعمیر
    DT-1,۱۴۰۳/۱۲/۲۰ ۰۸:۰۰,۲٫۵
    DT-2,۱۴۰۳/۱۳/۲۱,۲
"""
TIMES = "زمان بین خرابی‌ها\n" + "\n".join(["۱۲", "۴۰", "۷", "۹۵", "۳۳", "۶۱", "۱۸", "۲۷", "۱۴۰", "۵۲", "۹", "۷۴"])


@pytest.fixture
def owner(db, settings, tmp_path, monkeypatch):
    settings.DATA_FOLDER = tmp_path
    monkeypatch.setattr(simulated, "FLEETS", (trucks, haulers))
    monkeypatch.setattr(haulers, "_MACHINES", 4)
    monkeypatch.setattr(installation, "_SCORED_MONTHS", 1)
    monkeypatch.setattr(installation, "call_command", lambda *_, **__: None)  # There is nothing to flush.
    demo.install(language="fa")
    client = Client()
    client.force_login(User.objects.get(username="owner"))
    with scope(Company.objects.get()):
        yield client


def linked_from(client, *addresses):
    """One page of each route, for each fleet."""
    waiting, seen = list(addresses), set()
    while waiting:
        address = waiting.pop(0)
        if urlsplit(address).netloc or address.startswith(("/api/", "/export/")):
            continue
        route = resolve(urlsplit(address).path)
        if (kind := (route.view_name, route.kwargs.get("code"))) not in seen:
            seen.add(kind)
            response = client.get(address, follow=True)
            if response["Content-Type"].startswith("text/html"):
                assert response.status_code == 200, address
                waiting += [urljoin(address, link) for link in Wording(response.text).links]
                yield response


def answers_to_forms(client):
    for model in admin.site._registry:
        yield client.post(page(model, "add"))
    chosen = list(Event.objects.values_list("pk", flat=True)[:2])
    yield client.post(page(Event, "changelist"), {"action": "delete_selected", "_selected_action": chosen})
    deletion = {"action": "delete_selected", "_selected_action": chosen, "post": "yes"}
    yield client.post(page(Event, "changelist"), deletion, follow=True)
    yield client.get(page(Event, "change", chosen[0]), follow=True)
    yield client.get(page(Event, "changelist"), {"p": 2, "period": jdatetime.date.today().year - 1})
    yield client.post(reverse("shop:breakdown"), {"machine": "DT-1", "stopped_at": "فردا", "meter_hours": "-۵"})
    yield client.get(reverse("reports:capacity:what_if", args=[trucks.CODE]), {"bays": "۲", "hours_per_day": "۳۰"})
    yield (checked := send(client, LOG))
    yield press(checked, "check")
    yield send(client, TIMES)
    yield client.get("/nowhere/")
    yield Client().get(reverse("admin:login"), headers={"Accept-Language": "fa"})
    yield Client().get("/driver/fa/")


def printed(*arguments):
    call_command(*arguments, stdout=(text := io.StringIO()), stderr=io.StringIO())
    return text.getvalue()


def test_an_iranian_company_reads_in_persian_and_gives_programs_latin_digits(
    owner, upload_worker, settings, mailoutbox
):
    """One test, because the company takes seconds to fit."""
    responses = [*linked_from(owner, "/", reverse("admin:index"), "/field/"), *answers_to_forms(owner)]
    said = {text: each.request["PATH_INFO"] for each in responses for text in Wording(each.text).texts}
    settings.EMAIL_CONFIGURED = True
    User.objects.filter(username="owner").update(email="owner@fleetcare.example")
    assert digest.send_due(1) == 1
    [mail] = mailoutbox
    said |= dict.fromkeys([mail.subject, *mail.body.splitlines(), *Wording(mail.alternatives[0].content).texts], "mail")
    said |= dict.fromkeys(printed("report", "--company=demo", "--language=fa").splitlines(), "terminal")
    codes = CODES | {ApiKey.objects.get().prefix}
    left = [f"{where}: {text.strip()}" for text, where in said.items() if latin_in(text.strip(), codes)]
    assert len(responses) > 130
    assert not left, "\n".join(left)

    as_json = json.loads(printed("report", "--company=demo", "--language=fa", "--json"))
    assert as_json == json.loads(printed("report", "--company=demo", "--json"))
    book = load_workbook(io.BytesIO(owner.get(reverse("reports:workbook", args=[trucks.CODE])).getvalue()))
    cells = [cell for sheet in book for row in sheet.values for cell in row]
    assert sum(isinstance(cell, float) for cell in cells) > 100
    assert not set(f"{cells}{list(Change.objects.values_list('label'))}") & set("۰۱۲۳۴۵۶۷۸۹")

    days = {timezone.localdate(at) for at in Event.objects.filter(kind="failure").values_list("stopped_at", flat=True)}
    assert not days & public_holidays("IR", max(days).year)
    assert {day.strftime("%a") for day in days} == {"Sat", "Sun", "Mon", "Tue", "Wed", "Thu"}
    assert not Machine.objects.filter(purchased_on=None).exists()
