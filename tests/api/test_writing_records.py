from datetime import timedelta

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from maintenance.accounts.models import ApiKey, Change
from maintenance.api.models import IdempotentRequest
from maintenance.records.models import RECORDS, Event, Record
from tests.api.records import NEW, TABLES, address, fill
from tests.factories import at, make_machine, make_reading

EVENTS = "/api/v1/events/"
STOP = {"machine": "T-1", "stopped_at": "2024-05-01T08:00"}


def refused(response):
    return response.status_code, sorted(response.json())


def test_every_kind_of_record_is_a_resource():
    assert set(RECORDS) == {model for model in apps.get_models() if issubclass(model, Record)}


@pytest.mark.parametrize("table", TABLES, ids=lambda each: each.name)
def test_a_record_is_created_read_sent_back_and_deleted_under_the_keys_name(writer, table):
    stop = {"event": fill("a")[Event].pk}
    response = writer.post(f"/api/v1/{table.resource}/", NEW[table.resource] | (stop if table.details_a_stop else {}))
    created = response.json()
    assert response.status_code == 201, created
    assert created.items() >= NEW[table.resource].items()
    url = address(table, table.model.objects.get(pk=created["id"]))
    assert writer.get(url).json() == created
    assert writer.put(url, created).json() == created
    assert writer.delete(url).status_code == 204
    assert writer.get(url).status_code == 404
    trail = Change.objects.filter(table=table.model._meta.label_lower, object_id=created["id"])
    assert [(each.action, each.actor[-5:]) for each in trail] == [("deleted", "(ERP)"), ("created", "(ERP)")]


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"machine": "T-9"}, "machine"),
        ({"machine": None}, "machine"),
        ({"machine": ["T-1"]}, "machine"),
        ({"machine": "T\0"}, "machine"),
        ({"plan": 10**30}, "plan"),
        ({"stopped_at": "1403-02-12"}, "stopped_at"),
        ({"stopped_at": "2024-02-30"}, "stopped_at"),
        ({"stopped_at": "2100-01-01"}, "stopped_at"),
        ({"stopped_at": "9999-12-31T23:59-23:00"}, "stopped_at"),
        ({"stopped_at": 1714550400}, "stopped_at"),
        ({"returned_at": "2024-05-01T07:00"}, "returned_at"),
        ({"return_at": "2024-05-01T09:00"}, "return_at"),
        ({"date_only": True}, "date_only"),
        ({"kind": "broken"}, "kind"),
        ({"repair_hours": True}, "repair_hours"),
        ({"repair_hours": "nan"}, "repair_hours"),
        ({"repair_hours": -1}, "repair_hours"),
        ({"meter_hours": 90}, "meter_hours"),
        ({"cost": "1e999999"}, "cost"),
        ({"cost": "a lot"}, "cost"),
        ({"note": "a\0b"}, "note"),
    ],
)
def test_a_refusal_names_the_field_and_stores_nothing(writer, values, field):
    make_reading(make_machine(), "2024-04-01", 100)
    assert refused(writer.post(EVENTS, STOP | values)) == (400, [field])
    assert not Event.objects.exists()


def test_values_are_taken_as_the_admin_takes_them(company, writer):
    company.time_zone = "Asia/Tehran"
    company.save()
    make_machine()
    body = writer.post(EVENTS, STOP | {"machine": "t-۱", "cost": 0.1 + 0.2, "severity": None, "note": None}).json()
    assert Event.objects.get().stopped_at == at("2024-05-01 04:30")
    assert (body["machine"], body["stopped_at"], body["cost"]) == ("T-1", "2024-05-01T08:00:00+03:30", "0.30")


def test_a_date_stays_a_date_until_it_is_given_a_time(writer):
    make_machine()
    event = writer.post(EVENTS, STOP | {"stopped_at": "2024-05-01"}).json()
    url = f"{EVENTS}{event['id']}/"
    assert writer.put(url, event | {"note": "belt"}).json()["date_only"] is True
    assert writer.patch(url, {"version": 2, "cost": 5}).json()["date_only"] is True
    assert writer.put(url, event | {"version": 3, "stopped_at": "2024-05-01T09:00"}).json()["date_only"] is False


def test_a_patch_keeps_what_it_leaves_out_and_a_put_clears_it(writer):
    make_machine()
    url = f"{EVENTS}{writer.post(EVENTS, STOP | {'note': 'belt', 'kind': 'other'}).json()['id']}/"
    assert writer.patch(url, {"version": 1, "cost": 5}).json()["note"] == "belt"
    assert refused(writer.put(url, {"version": 2, "cost": 5})) == (400, ["machine", "stopped_at"])
    replaced = writer.put(url, STOP | {"version": 2}).json()
    assert (replaced["note"], replaced["cost"], replaced["kind"]) == ("", None, "failure")


def test_a_stale_update_or_deletion_is_refused(writer):
    make_machine()
    url = f"{EVENTS}{writer.post(EVENTS, STOP).json()['id']}/"
    seen = {"If-Match": writer.get(url)["ETag"]}
    assert writer.patch(url, {"note": "first"}, headers=seen)["ETag"] == '"2"'
    assert refused(writer.patch(url, {"note": "second", "version": 1})) == (409, ["version"])
    assert refused(writer.patch(url, {"note": "second"}, headers=seen)) == (412, ["If-Match"])
    assert refused(writer.patch(url, {"note": "second"})) == (400, ["version"])
    assert refused(writer.delete(url, headers=seen)) == (412, ["If-Match"])
    assert Event.objects.get().note == "first"


def test_a_machine_with_a_history_is_not_deleted(machine, writer):
    response = writer.delete(f"/api/v1/machines/{machine.pk}/")
    assert response.status_code == 409
    assert "Retire it instead" in response.json()["detail"]


def test_a_list_is_stored_whole_or_not_at_all_with_every_fault_by_position(writer):
    make_machine()
    bodies = [STOP | {"reference": "7"}, {"machine": "T-1"}, STOP, STOP | {"reference": "۷"}, 5]
    errors = writer.post(EVENTS, bodies).json()
    assert {position: list(fields) for position, fields in errors.items()} == {
        "1": ["stopped_at"],
        "3": ["reference"],
        "4": ["non_field_errors"],
    }
    assert not Event.objects.exists()
    assert writer.post(EVENTS, [STOP] * 1001).status_code == 413


def test_a_list_takes_as_many_queries_as_one_record(writer):
    def queries(count, first):
        bodies = [STOP | {"machine": make_machine(f"M-{first + n}").code, "meter_hours": 5} for n in range(count)]
        with CaptureQueriesContext(connection) as captured:
            created = writer.post(EVENTS, bodies).json()
        assert [each["machine"] for each in created] == [each["machine"] for each in bodies]
        return len(captured)

    assert queries(40, 1) == queries(1, 0)


def test_a_retried_post_makes_one_record(writer, client_with):
    make_machine()
    retry = {"Idempotency-Key": "order-7"}
    assert writer.post(EVENTS, {}, headers=retry).status_code == 400
    first, again = (writer.post(EVENTS, STOP, headers=retry) for _ in range(2))
    assert (again.status_code, again.content, again["Idempotent-Replayed"]) == (201, first.content, "true")
    assert refused(writer.post(EVENTS, STOP | {"note": "other"}, headers=retry)) == (422, ["Idempotency-Key"])
    assert refused(writer.post(EVENTS, STOP, headers={"Idempotency-Key": "x" * 256})) == (400, ["Idempotency-Key"])
    assert Event.objects.count() == 1
    client_with(ApiKey(name="another", can_write=True)).post(EVENTS, STOP, headers=retry)
    assert Event.objects.count() == 2


def test_an_idempotency_key_is_forgotten_after_a_week(writer):
    make_machine()
    writer.post(EVENTS, STOP, headers={"Idempotency-Key": "a"})
    IdempotentRequest.objects.update(created_at=timezone.now() - timedelta(days=8))
    writer.post(EVENTS, STOP, headers={"Idempotency-Key": "b"})
    assert [each.name for each in IdempotentRequest.objects.all()] == ["b"]


def test_a_read_only_key_changes_nothing(machine, api):
    url = f"{EVENTS}{Event.objects.first().pk}/"
    answers = [api.post(EVENTS, STOP), api.patch(url, {"version": 1}), api.put(url, STOP), api.delete(url)]
    assert [each.status_code for each in answers] == [403] * 4
