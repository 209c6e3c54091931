import pytest

from maintenance.accounts.models import ApiKey
from maintenance.records.models import Alias, Fleet, Machine
from tests.api.records import fill

EVENTS, MACHINES, ALIASES = "/api/v1/events/", "/api/v1/machines/", "/api/v1/aliases/"


def test_after_a_rename_the_old_code_works_in_bodies_and_filters(writer, machine):
    writer.patch(f"{MACHINES}{machine.pk}/", {"version": 1, "code": "T-9", "serial": "S1"})
    created = writer.post(EVENTS, [{"machine": name, "stopped_at": "2024-05-01"} for name in ("t-1", "T - 9")])
    assert [each["machine"] for each in created.json()] == ["T-9", "T-9"]
    assert len(writer.get(EVENTS, {"machine": "T-1"}).json()["results"]) == 4
    for query, codes in (({"code": "T-1"}, ["T-9"]), ({"serial": "S1"}, ["T-9"]), ({"code": "T-2"}, [])):
        assert [each["code"] for each in writer.get(MACHINES, query).json()["results"]] == codes
    assert writer.post(ALIASES, {"kind": "machine", "alias": "Red", "code": "t-1"}).json()["code"] == "T-9"


@pytest.fixture
def limited(company, client_with):
    client = client_with(key := ApiKey(name="client", all_fleets=False, can_write=True))
    key.fleets.add(fill("own")[Fleet])
    fill("hidden")
    for word in ("own", "hidden"):
        Alias.objects.create(kind="operator", alias=f"{word}-driver", code=f"{word}-operator")
    return client


def test_a_limited_key_sees_the_aliases_and_schedules_of_its_own_records_and_no_prices(limited):
    assert [each["alias"] for each in limited.get(ALIASES).json()["results"]] == ["own-alias", "own-driver"]
    assert [each["fleet"] for each in limited.get("/api/v1/schedules/").json()["results"]] == ["own-fleet"]
    assert limited.get("/api/v1/price-index/").json()["results"] == []
    assert limited.post(ALIASES, {"kind": "machine", "alias": "x", "code": "own-machine"}).status_code == 403


def test_a_limited_key_cannot_use_or_take_another_fleets_alias(limited):
    assert limited.get(EVENTS, {"machine": "hidden-alias"}).json()["results"] == []
    refusal = limited.post(EVENTS, {"machine": "hidden-alias", "stopped_at": "2024-05-01"}).json()
    assert refusal == {"machine": ["This key has no machine “hidden-alias”."]}
    for code in ("hidden-alias", "hidden - machine"):
        refusal = limited.post(MACHINES, {"code": code, "fleet": "own-fleet"}).json()
        assert refusal == {"code": ["This value is already in use."]}
    assert Machine.objects.count() == 2
