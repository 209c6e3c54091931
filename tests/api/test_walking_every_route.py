"""Every route of the site as each role, each kind of key, another company and nobody. New routes are found unasked."""

import io
import re
import zipfile
from contextvars import Context
from copy import deepcopy
from dataclasses import dataclass

import pytest
from django.db import connection, transaction
from django.http import HttpResponse
from django.test import Client
from django.urls import path

from maintenance.accounts.models import ApiKey
from maintenance.accounts.scoping import scope
from maintenance.analyses.capacity.models import StoredPlan
from maintenance.exchange.models import Upload
from maintenance.exchange.summary import Counts, Summary
from maintenance.records.models import Event, Fleet, Machine
from maintenance.refits.running import refit_now
from maintenance.shop.models import DriverReport, Photo
from tests.api.records import fill
from tests.api.routes import NO_PAGE, PERSONAL, PUBLIC, ROLES, every_route

SECRET = "zzsecret"
_WRITE = re.compile(r'(?:INSERT(?: OR IGNORE)? INTO|UPDATE|DELETE FROM) "(?!django_session|axes_|accounts_user")')


@dataclass(frozen=True)
class Answer:
    status: int
    to_login: bool
    leaked: bool
    wrote: bool


def ask(client, method, address):
    """Outside the test's company scope, as a real request is, and with nothing left behind."""
    statements = []

    def note(execute, sql, *rest):
        statements.append(sql)
        return execute(sql, *rest)

    def send():
        body = {"data": "{}", "content_type": "application/json"} if "/api/" in address and method != "get" else {}
        response = getattr(client, method)(address, **body)
        return response, response.getvalue()

    client.raise_request_exception = False
    cookies = deepcopy(client.cookies)
    with transaction.atomic(), connection.execute_wrapper(note):
        response, content = Context().run(send)
        transaction.set_rollback(True)
    client.cookies = cookies
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    # A page may repeat the address that was asked for.
    leaked = SECRET in content.decode(errors="replace").replace(address, "")
    to_login = response.get("Location", "").startswith("/admin/login/")
    return Answer(response.status_code, to_login, leaked, any(map(_WRITE.match, statements)))


def shut_out(route, address, visitors):
    """Nobody, and those whose login or key is for the other half of the site."""
    is_api = route.name.startswith("api:")
    for who in ("nobody", *(ROLES if is_api else ["writing key"])):
        for method in ("get", "post") if who == "nobody" else ("get",):
            answer = ask(visitors[who], method, address)
            turned_away = route.name in PUBLIC or (answer.status == 401 if is_api else answer.to_login)
            logs_out = route.name == "admin:logout" and answer.status == 302
            if not (turned_away or logs_out) or answer.leaked or answer.wrote or answer.status == 500:
                yield who, method, answer


def outsiders(route, address, visitors):
    is_api = route.name.startswith("api:")
    for who in ("rival key", "limited key") if is_api else ("rival owner",):
        for method in ("get", "post", "put", "patch", "delete") if is_api else ("get", "post"):
            answer = ask(visitors[who], method, address)
            redirects = route.name == "admin:" and answer.status == 302
            found = answer.wrote or not (answer.status in (403, 404, 405) or redirects)
            if answer.leaked or answer.status == 500 or (route.names_a_record and found):
                yield who, method, answer


def roles(route, address, visitors):
    allowed = ROLES[ROLES.index(route.least_role) :] if route.least_role else ()
    for role in ROLES:
        answer = ask(visitors[role], "get", address)
        if route.name in NO_PAGE | PUBLIC:
            expected = answer.status != 500
        else:
            expected = (
                answer.status in (200, 302, 405) and not answer.to_login if role in allowed else answer.status == 403
            )
        if not expected or answer.wrote:
            yield role, "get", answer
    # Each role has all the rights of those below it, so the highest that may not write stands for them.
    highest = [role for role in ROLES if role == "viewer" or role not in allowed][-1]
    answer = ask(visitors[highest], "post", address)
    if answer.status == 500 or (answer.wrote and route.name not in PERSONAL):
        yield highest, "post", answer


def keys(route, address, visitors):
    for who in ("reading key", "writing key"):
        for method in ("get", "post", "put", "patch", "delete"):
            answer = ask(visitors[who], method, address)
            may_write = who == "writing key" and method != "get"
            unread = method == "get" and route.name not in PUBLIC and answer.status not in (200, 400, 405)
            if unread or answer.status == 500 or (answer.wrote and not may_write):
                yield who, method, answer


def faults(routes, company, visitors):
    found = []
    for route in routes:
        address = route.address(company)
        for check in (shut_out, outsiders, keys if route.name.startswith("api:") else roles):
            found += [(route.name, address, *fault) for fault in check(route, address, visitors)]
    return found


@pytest.fixture
def visitors(company, other_company, client_as, client_with):
    fleet = fill(SECRET)[Fleet]
    refit_now(fleet)
    Upload.objects.create(name=SECRET, state="undone", summary=Summary("acme", tables={"events": Counts()}).as_json())
    stop = Event.objects.first()
    Photo.objects.create(event=stop, image=SECRET.encode(), thumbnail=SECRET.encode())
    DriverReport.objects.create(machine_code=stop.machine.code, at=stop.stopped_at, note=SECRET, still_runs=True)
    limited = ApiKey(name="client", all_fleets=False, can_write=True)
    everyone = {role: client_as(role) for role in ROLES} | {
        "nobody": Client(),
        "reading key": client_with(ApiKey(name=SECRET)),
        "writing key": client_with(ApiKey(name=SECRET, can_write=True)),
        "limited key": client_with(limited),
        "rival owner": client_as("owner", other_company),
    }
    limited.fleets.add(fill("client")[Fleet])
    with scope(other_company):
        fill("rival")
        return everyone | {"rival key": client_with(ApiKey(name="rival", can_write=True))}


def test_every_route_serves_only_those_it_should(company, visitors):
    routes = list(every_route())
    assert {"api:events-detail", "reports:fleet", "admin:records_event_change", *PUBLIC} <= {
        each.name for each in routes
    }
    assert ask(visitors["viewer"], "get", "/admin/records/machine/").leaked
    # The workshop has a plan, so its routes have something to give away.
    assert StoredPlan.objects.get().plan["whole"]["status"] == "ok"
    addresses = {each.name: each.address(company) for each in routes}
    for who, name in (("viewer", "reports:capacity:workshop"), ("reading key", "api:workshop-capacity")):
        assert ask(visitors[who], "get", addresses[name]) == Answer(200, to_login=False, leaked=True, wrote=False)
    found = faults(routes, company, visitors)
    assert not found, "\n".join(map(str, found))


def careless(request, code):
    Machine.unscoped.update(model="")
    return HttpResponse(Machine.unscoped.filter(fleet__code=code))


urlpatterns = [path("careless/<str:code>/", careless, name="careless")]


def test_the_walk_finds_a_route_with_no_guard(company, visitors, settings):
    settings.ROOT_URLCONF = __name__
    found = faults(every_route(), company, visitors)
    assert {who for _name, _address, who, _method, answer in found if answer.leaked and answer.wrote} == {
        "nobody",
        "writing key",
        "rival owner",
        *ROLES,
    }
