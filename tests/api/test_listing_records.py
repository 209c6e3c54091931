import pytest
from django.utils import timezone

from maintenance.records.models import Event, Reading
from tests.api.records import TABLES, address, fill
from tests.factories import make_event

EVENTS = "/api/v1/events/"


def ids(client, url, **query):
    return [row["id"] for row in client.get(url, query).json()["results"]]


def test_every_list_takes_two_queries(api, django_assert_num_queries):
    records = fill("a")
    fill("b")
    for table in TABLES:
        with django_assert_num_queries(2):
            assert len(ids(api, f"/api/v1/{table.resource}/")) >= 2
        with django_assert_num_queries(3 if table.resource == "fleets" else 2):
            api.get(address(table, records[table.model]))
    records[Event].delete()
    with django_assert_num_queries(2):
        assert len(ids(api, "/api/v1/deletions/")) >= 2


def test_every_filter_by_code_keeps_only_its_own(api):
    fill("a")
    fill("b")
    tried = 0
    for table in TABLES:
        for name in set(table.filter_names) & {"fleet", "machine", "subsystem", "operator", "covariate", "model"}:
            if (table.resource, name) != ("service-plans", "machine"):
                response = api.get(f"/api/v1/{table.resource}/", {name: f"a-{name}"})
                assert response.json()["results"], (table.resource, name)
                assert '"b-' not in response.text
                tried += 1
    assert tried >= 15


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ({"from": "2024-04-01"}, 2),
        ({"to": "2024-03-31"}, 1),
        ({"from": "2024-04-10", "to": "2024-04-10"}, 1),
        ({"to": "9999-12-31"}, 3),
        ({"open": "true"}, 1),
        ({"open": "false"}, 2),
        ({"kind": "service"}, 1),
        ({"reference": "۱۲"}, 1),
        ({"machine": "nothing"}, 0),
    ],
)
def test_stops_are_filtered(machine, api, query, count):
    make_event(machine, "2024-05-01 08:00", kind="service", reference="12")
    assert len(ids(api, EVENTS, **query)) == count


@pytest.mark.parametrize(
    "query", ["kind=x", "machin=T-1", "page_size=0", "changed_since=today", "machine=%00", "open=1", "format=csv"]
)
def test_a_bad_parameter_is_named(api, query):
    response = api.get(f"{EVENTS}?{query}")
    assert (response.status_code, list(response.json())) == (400, [query.partition("=")[0]])


def test_pages_miss_nothing_while_records_come_and_go(machine, api):
    first = api.get(EVENTS, {"page_size": 1}).json()
    Event.objects.get(pk=first["results"][0]["id"]).delete()
    make_event(machine, "2020-01-01")
    second = api.get(first["next"]).json()
    third = api.get(second["next"]).json()
    assert [page["results"][0]["stopped_at"][:7] for page in (second, third)] == ["2024-04", "2020-01"]


def test_changed_since_gives_what_was_added_changed_and_deleted(api):
    records = fill("a")
    reading = records[Reading].pk
    since = timezone.now().isoformat()
    assert ids(api, EVENTS, changed_since=since) == []
    records[Event].note = "changed"
    records[Event].save()
    added = make_event(records[Event].machine, "2020-01-01")
    records[Reading].delete()
    page = api.get(f"{EVENTS}?changed_since={since}").json()
    assert [row["id"] for row in page["results"]] == [records[Event].pk, added.pk]
    assert page["complete_until"].endswith("Z")
    gone = api.get("/api/v1/deletions/", {"changed_since": since}).json()["results"]
    assert [(row["resource"], row["id"]) for row in gone] == [("readings", reading)]
    assert ids(api, "/api/v1/deletions/", resource="events") == []
    assert ids(api, "/api/v1/deletions/", changed_since=timezone.now().isoformat()) == []
