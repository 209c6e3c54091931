import os
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.tokens import default_token_generator
from django.core.management import CommandError, call_command
from django.db.models import F
from django.test import Client

from maintenance.accounts.models import Change, Membership
from tests.factories import PASSWORD, make_user

NEW = {"new_password1": "another long password", "new_password2": "another long password"}


@pytest.fixture
def sara(company, settings, tmp_path):
    settings.DATA_FOLDER = tmp_path
    return make_user(company, "clerk", "sara")


def log_in(username, password=PASSWORD, **request):
    return Client().post("/admin/login/", {"username": username, "password": password}, **request)


def lock_out(username):
    assert [log_in(username, "wrong").status_code for _ in range(5)] == [200, 200, 200, 200, 429]


def link_for(username, capsys):
    call_command("reset_password", username)
    return capsys.readouterr().out.split()[-1]


def test_five_wrong_passwords_lock_that_user_at_that_address_for_a_quarter_of_an_hour(sara, company, tmp_path):
    make_user(company, "clerk", "ali")
    lock_out("sara")

    refused = log_in("sara")
    assert (refused.status_code, refused["Retry-After"]) == (429, "900")
    assert "Try again in 15 minutes" in refused.text
    assert log_in("ali").status_code == 302
    assert log_in("sara", REMOTE_ADDR="192.0.2.7").status_code == 302
    assert not AccessAttempt.objects.filter(post_data__contains="wrong").exists()
    # The count is in the database on PostgreSQL, and in a file on SQLite.
    for path in tmp_path.glob("wrong-passwords/*"):
        os.utime(path, (0, path.stat().st_mtime - 15 * 60))
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=15))
    assert log_in("sara").status_code == 302


def test_neither_another_spelling_nor_a_forwarded_address_gets_round_the_lock(sara):
    lock_out("Sara")

    assert log_in("SARA").status_code == 429
    assert log_in("sara", headers={"X-Forwarded-For": "192.0.2.7"}).status_code == 429


def test_a_right_password_clears_the_count(sara):
    assert [log_in("sara", word).status_code for word in (["wrong"] * 4 + [PASSWORD]) * 2].count(302) == 2


def test_a_command_ends_every_lock(sara):
    lock_out("sara")
    call_command("axes_reset")
    assert log_in("sara").status_code == 302


def test_an_owner_unlocks_a_user_by_setting_a_password(sara, client_as):
    lock_out("sara")
    lock_out("ali")
    page = f"/admin/accounts/membership/{Membership.objects.get(user=sara).pk}/change/"

    client_as("owner").post(page, {"role": "clerk", "password": "another long password"})

    assert log_in("sara", "another long password").status_code == 302
    assert log_in("ali").status_code == 429


def test_a_printed_link_sets_a_password_once_and_ends_the_lock_and_other_sessions(sara, client, capsys, settings):
    settings.PUBLIC_URL = "http://testserver"
    elsewhere = Client()
    elsewhere.force_login(sara)
    lock_out("sara")
    link = link_for("Sara", capsys)
    assert link.startswith("http://testserver/accounts/password/")
    form = client.get(link).url

    assert "too short" in client.post(form, dict.fromkeys(NEW, "abc")).text
    assert client.post(form, NEW).url == "/"

    assert client.get("/admin/").status_code == 200
    assert elsewhere.get("/admin/").status_code == 302
    assert "has been used" in Client().get(link).text
    assert log_in("sara", NEW["new_password1"]).status_code == 302
    assert Change.objects.filter(actor="sara", after={"password": "set"}).count() == 1


def test_a_link_expires_after_a_day(sara, client, capsys, monkeypatch):
    link = link_for("sara", capsys)
    later = default_token_generator._now() + timedelta(hours=24, seconds=5)
    monkeypatch.setattr(default_token_generator, "_now", lambda: later)

    assert "has expired" in client.get(link).text


def test_there_is_no_link_for_an_unknown_user(db):
    with pytest.raises(CommandError, match="no user called nobody"):
        call_command("reset_password", "nobody")
