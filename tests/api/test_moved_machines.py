import pytest

from maintenance.accounts.models import ApiKey
from maintenance.records import writing
from maintenance.records.models import Assignment
from tests.factories import at, make_fleet


@pytest.fixture
def mine(machine):
    """The machine's failure in March is the fleet `main`'s, and the one in April is this fleet's."""
    writing.save(Assignment(machine=machine, starts_at=at("2024-04-01"), fleet=(fleet := make_fleet("mine"))))
    return fleet


@pytest.fixture
def limited(mine, client_with):
    client = client_with(key := ApiKey(name="mine", can_write=True, all_fleets=False))
    key.fleets.set([mine])
    return client


def months(client, query=""):
    return [row["stopped_at"][:7] for row in client.get(f"/api/v1/events/{query}").json()["results"]]


def test_a_stop_belongs_to_the_fleet_that_its_machine_was_in(api, limited):
    assert (months(api, "?fleet=main"), months(api, "?fleet=mine")) == (["2024-03"], ["2024-04"])
    assert months(limited) == ["2024-04"]
    assert [len(api.get(f"/api/v1/machines/?fleet={code}").json()["results"]) for code in ("main", "mine")] == [0, 1]


def test_a_limited_key_cannot_reach_the_machine_s_time_in_another_fleet(machine, limited):
    def post(resource, **body):
        return limited.post(f"/api/v1/{resource}/", {"machine": "T-1", **body}).status_code

    assert post("events", stopped_at="2024-05-01T08:00:00Z") == 201
    assert post("events", stopped_at="2024-02-01T08:00:00Z") == 400
    assert post("assignments", starts_at="2024-01-01T00:00:00Z", fleet="mine") == 400
    assert limited.patch(f"/api/v1/machines/{machine.pk}/", {"fleet": "mine", "version": 1}).status_code == 403
    assert limited.delete(f"/api/v1/assignments/{Assignment.objects.get().pk}/").status_code == 403


def test_setting_a_machine_s_fleet_still_moves_its_whole_past(machine, writer):
    make_fleet("mine")
    assert writer.patch(f"/api/v1/machines/{machine.pk}/", {"fleet": "mine", "version": 1}).status_code == 200
    assert (months(writer, "?fleet=main"), len(months(writer, "?fleet=mine"))) == ([], 2)
