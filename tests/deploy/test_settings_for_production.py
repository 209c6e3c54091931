import pytest
from django.core import mail
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.test import override_settings

from maintenance.config import network

URL = "https://fleet.example.com"


@pytest.fixture
def production():
    with override_settings(**network.tls_settings(URL), ALLOWED_HOSTS=[*network.host_names(URL), "testserver"]):
        yield


def test_djangos_deployment_check_is_clean(production):
    call_command("check", "--deploy", "--fail-level", "WARNING")


def test_plain_http_is_sent_to_tls_except_for_a_monitor(production, client, db, monkeypatch):
    monkeypatch.delenv("REDIS_URL", raising=False)

    assert client.get("/admin/login/", headers={"X-Forwarded-Proto": "https"}).url == f"{URL}/admin/login/"
    assert client.get("/health/").json()["checks"]["database"] == "ok"
    page = client.get("/admin/login/", secure=True)
    assert page.cookies["csrftoken"]["secure"] and "max-age=31536000" in page["Strict-Transport-Security"]


@pytest.mark.parametrize("path", ["/admin/login/", "/no-such-page/", "/static/reports/icon.svg"])
def test_every_answer_forbids_inline_and_outside_scripts(client, db, path):
    response = client.get(path)
    response.getvalue()

    policy = dict(part.split(" ", 1) for part in response["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == "'self'" and "script-src" not in policy


def test_the_public_address_is_read_as_people_write_it():
    assert network.public_url("HTTPS://Fleet.example.com:8443/") == "https://fleet.example.com:8443"
    assert network.host_names("http://[::1]:8000") == ["[::1]"]
    assert network.tls_settings("http://workshop-pc:8000") == {}


@pytest.mark.parametrize("text", ["fleet.example.com", "https://", f"{URL}/fleetcare", f"{URL}:port"])
def test_an_unusable_public_address_is_refused(text):
    with pytest.raises(ImproperlyConfigured, match="FLEETCARE_URL"):
        network.public_url(text)


def test_the_mail_address_sets_up_djangos_smtp_client():
    with override_settings(**network.mail_settings("smtp+tls://me%40example.com:p%2Fw@mail.example.com")):
        smtp = mail.get_connection("django.core.mail.backends.smtp.EmailBackend")

    assert (smtp.host, smtp.port, smtp.use_tls, smtp.use_ssl) == ("mail.example.com", 587, True, False)
    assert (smtp.username, smtp.password) == ("me@example.com", "p/w")


@pytest.mark.parametrize("text", ["mail.example.com", "imap://me:secret@host", "smtp://me:secret@host:port"])
def test_an_unusable_mail_address_is_refused_without_repeating_it(text):
    with pytest.raises(ImproperlyConfigured, match="FLEETCARE_EMAIL_URL") as refusal:
        network.mail_settings(text)
    assert "secret" not in str(refusal.value)
