"""Walks every model and admin page, so that one added later is covered without being named here."""

import pytest
from django.apps import apps
from django.contrib import admin
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from maintenance.accounts.managers import ScopedManager, Unscoped
from maintenance.accounts.models import ApiKey, Company, User
from maintenance.accounts.people import add_member
from maintenance.accounts.scoping import scope
from maintenance.records import models as records
from maintenance.shop.labels import end_labels
from maintenance.shop.models import DriverReport, Photo
from tests.api.records import fill as fill_records
from tests.factories import make_event, make_machine, make_user
from tests.shop.drivers import label_of, report, scan
from tests.shop.pictures import upload

OURS = [model for model in apps.get_models() if model.__module__.startswith("maintenance.")]
SCOPED = [model for model in OURS if model not in (Company, User)]
ADMINISTERED = list(admin.site._registry)
SECRET = "zzsecret"


def fill(company, word):
    """One of each record, with `word` in all its text."""
    with scope(company):
        fill_records(word)
        ApiKey(name=word).issue()
        make_user(company, "clerk", word)


def page(model, view, *args):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{view}", args=args)


def rows_of(model, company):
    return model._base_manager.filter(**{"pk" if model is Company else "company": company.pk})


@pytest.mark.parametrize("model", SCOPED)
def test_a_query_with_no_company_in_scope_raises(db, model):
    assert isinstance(model._default_manager, ScopedManager)
    with pytest.raises(Unscoped):
        model._default_manager.count()


def test_the_admin_shows_only_our_own_models():
    assert set(ADMINISTERED) <= {*SCOPED, Company}


def test_a_row_cannot_be_saved_into_another_company(company, other_company):
    machine = make_machine()
    with scope(other_company), pytest.raises(Unscoped):
        machine.save()


def test_no_list_form_choice_or_history_shows_another_company(client_as, company, other_company):
    other_company.name = SECRET
    other_company.save()
    fill(other_company, SECRET)
    fill(company, "ours")
    owner = client_as("owner")
    seen = owner.get(reverse("admin:index"), follow=True).text
    for model in ADMINISTERED:
        listing = owner.get(page(model, "changelist"))
        assert listing.status_code == 200, model
        seen += listing.text + owner.get(page(model, "add"), follow=True).text
        for row in rows_of(model, company)[:1]:
            seen += owner.get(page(model, "change", row.pk), follow=True).text
            seen += owner.get(page(model, "history", row.pk)).text
        for row in rows_of(model, other_company)[:1]:
            for view in ("change", "history", "delete"):
                assert owner.get(page(model, view, row.pk)).status_code == 404, (model, view)
            assert owner.post(page(model, "delete", row.pk), {"post": "yes"}).status_code == 404
        for field in admin.site._registry[model].autocomplete_fields:
            query = {"app_label": model._meta.app_label, "model_name": model._meta.model_name, "field_name": field}
            choices = owner.get(reverse("admin:autocomplete"), query)
            assert choices.json()["results"]
            seen += choices.text
    assert "ours-machine" in seen
    assert SECRET not in seen


def test_a_viewer_can_open_every_record_and_change_none(client_as, company):
    fill(company, "ours")
    viewer = client_as("viewer")
    for model in ADMINISTERED:
        if issubclass(model, records.Record):
            url = page(model, "change", rows_of(model, company).first().pk)
            assert viewer.get(url).status_code == 200
            assert viewer.post(url).status_code == 403


def test_no_list_makes_more_queries_for_more_rows(client_as, company):
    owner = client_as("owner")

    def queries():
        counts = {}
        for model in ADMINISTERED:
            with CaptureQueriesContext(connection) as captured:
                owner.get(page(model, "changelist"))
            counts[model] = len(captured)
        return counts

    fill(company, "one")
    fill(company, "two")
    few = queries()
    fill(company, "three")
    assert queries() == few


def test_a_link_moves_a_user_only_between_their_own_companies(client_as, other_company):
    fill(other_company, "theirs")
    clerk, machines = client_as("clerk"), page(records.Machine, "changelist")
    assert clerk.get(machines, {"company": "rival"}).status_code == 404
    add_member(other_company, clerk.user, "viewer")
    assert "theirs-machine" in clerk.get(machines, {"company": "rival"}, follow=True).text
    assert clerk.get(page(records.Event, "add")).status_code == 403


def test_photos_and_drivers_reports_stay_in_their_company(client, client_as, other_company):
    make_machine("T-1")
    with scope(other_company):
        stop = make_event(machine := make_machine("T-1"), "2025-01-01")
        report(label_of(machine), note=SECRET, photo=upload())
        client_as("clerk", other_company).post(reverse("shop:add_photo", args=[stop.pk]), {"photo": upload()})
    owner, theirs = client_as("owner"), DriverReport.unscoped.get()
    for photo in Photo.unscoped.all():
        for route in ("shop:photo", "shop:thumbnail"):
            assert owner.get(reverse(route, args=[photo.pk])).status_code == 404
            assert client.get(reverse(route, args=[photo.pk])).status_code == 302
        assert owner.post(reverse("shop:delete_photo", args=[photo.pk])).status_code == 404
    assert owner.post(reverse("shop:add_photo", args=[stop.pk]), {"photo": upload()}).status_code == 404
    for move in ("take", "add", "recall", "dismiss"):
        assert SECRET not in owner.post(reverse(f"shop:{move}_report", args=[theirs.pk]), follow=True).text
    assert (DriverReport.unscoped.get().dismissed_at, Photo.unscoped.count()) == (None, 2)
    assert not records.Event.objects.exists()


def test_a_replaced_or_foreign_secret_gets_nothing(client_as, company, other_company):
    replaced = label_of(machine := make_machine("T-1"))
    with scope(other_company):
        foreign = label_of(make_machine("T-1"))
    end_labels(machine)
    for secret in (replaced, "", "x" * 22, "\0", "ی", foreign[:-1], foreign.swapcase()):
        for answer in (scan(secret), report(secret)):
            assert (answer.status_code, "T-1" in answer.text) == (404, False)
    owner = client_as("owner")
    assert scan(foreign, owner).json()["form"] == ""
    report(foreign, owner, company=company.code, machine=machine.pk)
    assert DriverReport.unscoped.get().company == other_company
    assert foreign not in owner.get(reverse("shop:labels")).text
