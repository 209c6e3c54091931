from types import SimpleNamespace

import pytest

from maintenance.api import buckets

FLEETS = "/api/v1/fleets/"


def test_a_key_over_its_rate_is_told_how_long_to_wait_and_others_carry_on(api, writer, settings, monkeypatch):
    settings.API_REQUESTS_PER_MINUTE = 3
    monkeypatch.delenv("REDIS_URL", raising=False)
    monkeypatch.setattr(buckets, "time", SimpleNamespace(monotonic=lambda: now))
    now = 0
    assert [api.get(FLEETS).status_code for _ in range(4)] == [200, 200, 200, 429]
    now = 5
    assert api.get(FLEETS)["Retry-After"] == "15"
    assert writer.get(FLEETS).status_code == 200
    now = 20
    assert [api.get(FLEETS).status_code for _ in range(2)] == [200, 429]
    settings.API_REQUESTS_PER_MINUTE = 0
    assert api.get(FLEETS).status_code == 200


def test_a_body_over_the_limit_is_refused(writer, settings):
    assert writer.post(FLEETS, '{"code": "a"}'.ljust(settings.API_BODY_BYTES)).status_code == 201
    assert writer.post(FLEETS, '{"code": "b"}'.ljust(settings.API_BODY_BYTES + 1)).status_code == 413


@pytest.mark.parametrize(
    "body",
    [b"", b"{", b"null", b"\xff", b'{"\\ud800": 1}', b'{"hours_per_day": NaN}', b"[" * 100_000, b"9" * 5000],
    ids=lambda body: repr(body[:12]),
)
def test_a_body_that_is_no_record_is_refused(writer, body):
    assert writer.post(FLEETS, body).status_code == 400


def test_a_form_or_a_wrong_address_gets_json(writer):
    assert writer.post(FLEETS, "code=a", "application/x-www-form-urlencoded").status_code == 415
    assert writer.get("/api/v1/fleets?page_size=1")["Location"] == f"{FLEETS}?page_size=1"
    for response in (
        writer.post("/api/v1/fleets", {"code": "a"}),
        writer.get("/api/v1/events/x/"),
        writer.delete(f"/api/v1/events/{10**30}/"),
    ):
        assert (response.status_code, list(response.json())) == (404, ["detail"])


def test_messages_are_in_the_language_asked_for(writer):
    response = writer.post("/api/v1/machines/", {"code": "a", "fleet": "x"}, headers={"Accept-Language": "fa"})
    assert "ناوگان" in response.json()["fleet"][0]
