import threading
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.urls import reverse
from django.utils import timezone

from maintenance.accounts.models import Change
from maintenance.exchange.models import WeatherFetch
from maintenance.exchange.weather import fetching
from maintenance.localization.templatetags.days import local_time
from maintenance.records import writing
from maintenance.records.models import Condition, Covariate, Fleet
from maintenance.records.rules import Refused
from tests.exchange.weather.services import power
from tests.factories import make_event, make_fleet, make_machine

IN_THIS_PROCESS = SimpleNamespace(call=lambda job, limit: job(), close=lambda: None)


def ago(days):
    return timezone.localdate() - timedelta(days)


@pytest.fixture
def service(settings, monkeypatch):
    """A stand-in on loopback that lags five days. `service.spoil` may change its status and body."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(query := dict(parse_qsl(urlsplit(self.path).query)))
            first, last = (datetime.strptime(query[name], "%Y%m%d").date() for name in ("start", "end"))
            days = [first + timedelta(step) for step in range((last - first).days + 1)]
            rows = [f"{day:%Y,%j}," + ("-999,-999,-999" if day > ago(5) else "21.5,40,12.25") for day in days]
            whole = power("YEAR,DOY,T2M,RH2M,PRECTOTCORR", *rows)
            status, body = server.spoil(whole)
            self.send_response(status)
            self.send_header("Content-Length", str(len(whole)))
            self.end_headers()
            self.wfile.write(body.encode())

        def log_message(self, *_details):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.spoil = [], lambda body: (200, body)
        settings.WEATHER_URL = f"http://127.0.0.1:{server.server_port}/point"
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def fleet(company):
    fleet = make_fleet(latitude=31.3183, longitude=48.6706, fetch_weather=True)
    make_event(make_machine(), f"{ago(40)} 10:00")
    return fleet


def work(again=False):
    if again:
        WeatherFetch.objects.update(not_before=timezone.now())
    while fetching.run_next(IN_THIS_PROCESS):
        pass


def values(name):
    return list(Condition.objects.filter(covariate__code=name).order_by("starts_at").values_list("number", flat=True))


def test_nothing_is_sent_unless_a_fleet_with_coordinates_asks(company, service):
    make_fleet(latitude=31, longitude=48)
    work()
    assert not service.asked
    with pytest.raises(Refused, match="latitude"):
        writing.save(Fleet(code="other", fetch_weather=True))


def test_the_past_is_filled_once_and_then_only_the_missing_days_are_asked_for(fleet, service):
    work()
    work()
    [asked] = service.asked
    assert (asked["latitude"], asked["start"], asked["end"]) == ("31.32", f"{ago(40):%Y%m%d}", f"{ago(1):%Y%m%d}")
    assert (values("Temperature"), values("Humidity"), values("Rainfall")) == ([21.5] * 36, [40] * 36, [12.25] * 36)
    assert Change.objects.first().actor == "NASA POWER"
    work(again=True)
    assert service.asked[1]["start"] == f"{ago(4):%Y%m%d}" and Condition.objects.count() == 3 * 36


def test_a_typed_value_stays_even_if_it_is_typed_during_the_fetch(fleet, service, monkeypatch):
    typed = {"fleet": fleet, "covariate": Covariate.objects.create(code="دما"), "number": 50}
    writing.save(Condition(starts_at=local_time(ago(39)), ends_at=local_time(ago(37)) - timedelta(hours=12), **typed))
    ask = fetching._ask
    monkeypatch.setattr(
        fetching, "_ask", lambda *given: writing.save(Condition(starts_at=local_time(ago(36)), **typed)) or ask(*given)
    )
    work()
    assert values("دما")[:5] == [21.5, 50, 21.5, 50, 21.5] and not values("Temperature")


def test_a_reply_cut_in_a_number_gives_only_its_whole_lines_and_the_rest_comes_later(fleet, service):
    service.spoil = lambda body: (200, body[: body.index("12.25", body.index("12.25") + 1) + 1])
    work()
    assert values("Rainfall") == [12.25]
    service.spoil = lambda body: (200, body)
    work(again=True)
    assert values("Rainfall") == [12.25] * 36


@pytest.mark.parametrize("reply", [(500, ""), (429, "{}"), (200, ""), (200, "<html>\nLog in first\n"), None])
def test_a_failed_fetch_stores_nothing_waits_and_is_said_on_the_weather_page(fleet, service, client_as, reply):
    if reply is None:  # No connection.
        service.shutdown()
        service.server_close()
    service.spoil = lambda body: reply
    work()
    assert not Condition.objects.exists() and fetching.count_due() == 0
    assert "could not be reached" in client_as("clerk").get(reverse("shop:weather")).text


def test_a_clock_that_was_put_back_does_not_stop_it(fleet, service):
    work()
    WeatherFetch.objects.update(not_before=timezone.now() + timedelta(days=300))
    assert fetching.count_due() == 1
