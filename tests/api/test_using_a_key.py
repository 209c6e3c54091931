from contextvars import Context
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from maintenance.accounts.models import ApiKey
from maintenance.accounts.scoping import company_in_scope, scope
from maintenance.refits.running import refit_now
from tests.factories import at, make_fleet

FLEET_ROUTES = ["/api/v1/fleets/main/kpis/", "/api/v1/fleets/main/report/"]
ROUTES = ["/api/v1/fleets/", *FLEET_ROUTES]


def codes(client):
    return [fleet["code"] for fleet in client.get("/api/v1/fleets/").json()["results"]]


@pytest.mark.parametrize("header", ["", "Api-Key", "Api-Key wrong", "Api-Key a b", "Bearer {key}", "Api-Key {key}x"])
def test_every_route_needs_a_valid_key(machine, header):
    client = Client(headers={"Authorization": header.format(key=ApiKey(name="test").issue())})
    for route in ROUTES:
        response = client.get(route)
        assert (response.status_code, response["WWW-Authenticate"]) == (401, "Api-Key")


@pytest.mark.parametrize("fields", [{"revoked": True}, {"expires_at": at("2024-01-01")}])
def test_a_revoked_or_expired_key_is_refused(company, client_with, fields):
    assert client_with(ApiKey(name="test", **fields)).get(ROUTES[0]).status_code == 401


def test_a_login_is_not_a_key(client_as):
    assert client_as("owner").get(ROUTES[0]).status_code == 401


def test_a_request_enters_the_keys_company_and_leaves_it(machine, api):
    refit_now(machine.fleet)
    outside = Context()
    assert [outside.run(api.get, route).status_code for route in ROUTES] == [200] * 3
    assert outside.run(company_in_scope) is None


def test_another_companys_fleet_is_answered_like_one_that_does_not_exist(machine, other_company, client_with):
    refit_now(machine.fleet)
    with scope(other_company):
        make_fleet("theirs")
        outsider = client_with(ApiKey(name="test"))
    assert codes(outsider) == ["theirs"]
    for route in FLEET_ROUTES:
        response = outsider.get(route)
        assert (response.status_code, response.json()) == (404, outsider.get(route.replace("main", "none")).json())


def test_two_companies_may_use_one_fleet_code(machine, api, other_company, client_with):
    with scope(other_company):
        make_fleet("main")
        outsider = client_with(ApiKey(name="test"))
    assert [client.get(FLEET_ROUTES[0]).json()["machines"] for client in (api, outsider)] == [1, 0]


def test_a_key_limited_to_some_fleets_sees_only_those(machine, client_with):
    refit_now(machine.fleet)
    key = ApiKey(name="test", all_fleets=False)
    client = client_with(key)
    assert codes(client) == []
    key.fleets.add(make_fleet("client"))
    assert codes(client) == ["client"]
    assert client.get("/api/v1/fleets/client/kpis/").status_code == 200
    assert [client.get(route).status_code for route in FLEET_ROUTES] == [404, 404]


def test_a_read_only_key_cannot_write(api):
    assert api.post(ROUTES[0]).status_code == 403


def test_the_command_prints_a_read_only_key_that_is_stored_only_as_a_hash(machine):
    output = StringIO()
    call_command("create_api_key", "--company", "acme", stdout=output, stderr=output)
    key = output.getvalue().splitlines()[-1]
    assert codes(Client(headers={"Authorization": f"Api-Key {key}"})) == ["main"]
    stored = ApiKey.objects.values().get()
    assert not stored["can_write"]
    assert key.partition(".")[2] not in repr(stored)


@pytest.mark.parametrize("arguments", [["--company", "nobody"], ["--company", "acme", "--name", "x" * 101]])
def test_the_command_refuses_bad_arguments(company, arguments):
    with pytest.raises(CommandError):
        call_command("create_api_key", *arguments)
    assert not ApiKey.objects.exists()
