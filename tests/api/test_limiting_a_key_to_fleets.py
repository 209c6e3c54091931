"""A contractor runs two clients' fleets from one workshop, and gives one client a key."""

import pytest

from maintenance.accounts.models import ApiKey
from maintenance.records import models
from maintenance.refits.running import refit_now
from tests.api.records import TABLES, address, fill
from tests.factories import at, make_event, make_machine, make_reading

SECRET = "zzsecret"
FLEET = "/api/v1/fleets/mine-fleet/"
STOP = {"machine": "mine-machine", "stopped_at": "2024-05-01T08:00"}


@pytest.fixture
def mine(company):
    return fill("mine")


@pytest.fixture
def theirs(mine):
    return fill(SECRET, mine[models.Workshop])


@pytest.fixture
def client(mine, theirs, client_with):
    key = ApiKey(name="client", all_fleets=False, can_write=True)
    client = client_with(key)
    key.fleets.add(mine[models.Fleet])
    return client


def test_lists_hold_only_its_own_and_the_rest_is_not_found(client, mine, theirs):
    for table in TABLES:
        listing = client.get(f"/api/v1/{table.resource}/")
        listed = mine[table.model].pk in [row["id"] for row in listing.json()["results"]]
        assert listed == (table.model not in (models.Workshop, models.PriceIndex))
        assert SECRET not in listing.text
        url = address(table, theirs[table.model])
        answers = [client.get(url), client.patch(url, {"version": 1}), client.put(url, {}), client.delete(url)]
        assert [each.status_code for each in answers] == [404] * 4, url
    for by in ("fleet", "machine", "model", "subsystem", "operator"):
        table = client.get("/api/v1/kpis/", {"by": by, "format": "csv"}).text
        assert f"mine-{by}" in table
        assert SECRET not in table
    assert client.get("/api/v1/kpis/", {"fleet": f"{SECRET}-fleet"}).status_code == 404


@pytest.mark.parametrize("field", ["machine", "operator"])
def test_naming_a_hidden_record_is_refused_like_naming_none(client, field):
    hidden, absent = (client.post("/api/v1/events/", STOP | {field: f"{word}-{field}"}) for word in (SECRET, "absent"))
    assert (hidden.status_code, hidden.text.replace(SECRET, "absent")) == (400, absent.text)


def test_it_cannot_attach_or_move_anything_to_another_fleet(client, mine, theirs):
    condition = {"covariate": "mine-covariate", "event": theirs[models.Event].pk, "number": 1}
    assert list(client.post("/api/v1/conditions/", condition).json()) == ["event"]
    service = STOP | {"kind": "service", "plan": theirs[models.ServicePlan].pk}
    assert list(client.post("/api/v1/events/", service).json()) == ["plan"]
    move = {"version": 1, "fleet": f"{SECRET}-fleet"}
    assert list(client.patch(f"/api/v1/machines/{mine[models.Machine].pk}/", move).json()) == ["fleet"]


def test_a_duplicate_names_the_other_record_only_if_the_key_may_see_it(client):
    taken = client.post("/api/v1/events/", STOP | {"reference": f"{SECRET}-order"}).json()
    assert taken == {"reference": ["This value is already in use."]}
    taken = client.post("/api/v1/machines/", {"fleet": "mine-fleet", "code": f"{SECRET}-MACHINE"}).json()
    assert taken == {"code": ["This value is already in use."]}
    assert "mine-machine 2024-03-09" in client.post("/api/v1/events/", STOP | {"reference": "mine-order"}).text


def test_it_writes_its_own_fleets_records_and_nothing_company_wide(client, mine, theirs):
    models.Subsystem.objects.create(code="Engine")
    assert client.post("/api/v1/events/", STOP | {"subsystem": "engine"}).status_code == 201
    assert client.put(FLEET, client.get(FLEET).json() | {"name": "Ours"}).status_code == 200
    theirs[models.Fleet].workshop = None
    theirs[models.Fleet].save()
    shop = f"/api/v1/workshops/{mine[models.Workshop].pk}/"
    assert client.get(shop).json()["bays"] == 1
    answers = [
        client.patch(FLEET, {"version": 2, "workshop": None}),
        client.put(FLEET, {"version": 2, "code": "mine-fleet"}),
        client.patch(FLEET, {"version": 2, "code": f"{SECRET}-fleet"}),
        client.delete(FLEET),
        client.patch(shop, {"version": 1, "bays": 9}),
        client.delete(shop),
        client.post("/api/v1/fleets/", {"code": "new"}),
        client.post("/api/v1/operators/", {"code": "new"}),
    ]
    assert {each.status_code for each in answers} == {403}


def test_it_hears_of_its_own_deletions_even_when_their_machine_is_gone(client, mine, theirs):
    expected = set()
    for records in (theirs, mine):
        machine = make_machine("short-lived", records[models.Fleet])
        event, reading = make_event(machine, "2024-01-01"), make_reading(machine, "2024-01-01", 1)
        covariate = records[models.Covariate]
        on_event = models.Condition.objects.create(covariate=covariate, event=event, number=1)
        on_fleet = models.Condition.objects.create(
            covariate=covariate, fleet=machine.fleet, starts_at=at("2024-01-01"), number=1
        )
        gone = {"events": [event], "readings": [reading], "conditions": [on_fleet], "machines": [machine]}
        expected = {(name, rows[0].pk) for name, rows in gone.items()} | {("conditions", on_event.pk)}
        for rows in gone.values():
            rows[0].delete()
    assert {(row["resource"], row["id"]) for row in client.get("/api/v1/deletions/").json()["results"]} == expected


def test_a_shared_workshops_figures_are_withheld_even_after_the_other_fleet_has_left(client, api, mine, theirs):
    refit = refit_now(mine[models.Fleet])
    routes = [f"{FLEET}report/", f"{FLEET}refits/{refit.pk}/"]
    assert all(SECRET in api.get(route).text for route in routes)
    for _when in ("shared", "left"):
        assert not any(SECRET in client.get(route).text for route in routes)
        report = client.get(routes[0]).json()
        assert (report["capacity"]["status"], report["kpis"]["failures"]) == ("withheld", 1)
        assert client.get(f"{FLEET}report/capacity/").status_code == 404
        theirs[models.Fleet].workshop = None
        theirs[models.Fleet].save()
    refit_now(mine[models.Fleet])
    assert client.get(f"{FLEET}report/capacity/").json()["recommended_bays"] == 1
