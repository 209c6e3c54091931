from datetime import timedelta
from smtplib import SMTPAuthenticationError, SMTPDataError, SMTPRecipientsRefused
from unittest import mock

import pytest
from django.utils import timezone

from maintenance.accounts.scoping import scope
from maintenance.briefing import digest
from maintenance.config.celery import app
from tests.factories import make_fleet, make_user


@pytest.fixture(autouse=True)
def _mail_server(settings, company, reported):
    settings.EMAIL_CONFIGURED, settings.PUBLIC_URL = True, "https://fleetcare.example"
    frailties = {"status": "ok", "rows": [{"machine": "<T-1>", "frailty": 2, "stands_out": "worse"}]}
    watched = {"status": "ok", "rows": [{"machine": "<T-1>", "down": True}]}
    reported(make_fleet(), hazards={"frailties": frailties, "watch_list": watched})


def addressed(user, language=""):
    user.email, user.language = f"{user.username}@fleetcare.example", language
    user.save()
    return user


def test_managers_and_owners_get_one_mail_a_week_in_their_language(company, other_company, mailoutbox):
    addressed(make_user(company, "manager"))
    addressed(make_user(company, "owner"), "fa")
    addressed(make_user(company, "clerk"))
    make_user(company, "manager", "no-address")
    with scope(other_company):
        addressed(make_user(other_company, "owner"))
    assert (digest.send_due(1), digest.send_due(9), digest.send_due(9)) == (1, 1, 0)
    english, persian = mailoutbox
    assert (english.to, english.subject) == (["acme-manager@fleetcare.example"], "This week at Acme")
    assert "Inspect <T-1>. It fails 100% more" in english.body
    assert "https://fleetcare.example/?company=acme" in english.body
    assert "&lt;T-1&gt;" in persian.alternatives[0].content
    assert 'dir="rtl"' in persian.alternatives[0].content
    with mock.patch.object(timezone, "now", return_value=timezone.now() + timedelta(days=7)):
        assert digest.send_due(9) == 2


def test_the_scheduler_sends_it_unless_no_mail_server_is_set(company, settings, mailoutbox):
    addressed(make_user(company, "manager"))
    app.loader.import_default_modules()
    task = app.tasks[app.conf.beat_schedule["weekly mail"]["task"]]
    for configured in (False, True):
        settings.EMAIL_CONFIGURED = configured
        task.run()
        assert len(mailoutbox) == configured


@pytest.mark.parametrize("fault", [ConnectionRefusedError(), SMTPAuthenticationError(535, b"Wrong password")])
def test_a_mail_that_could_not_be_sent_is_tried_again(company, fault):
    addressed(make_user(company, "manager"))
    with mock.patch.object(digest, "send_mail", side_effect=fault), pytest.raises(OSError):
        digest.send_due(9)
    assert digest.send_due(9) == 1


def test_a_manager_can_stop_it_and_start_it_again(client_as):
    manager = client_as("manager")
    addressed(manager.user)
    assert "Mail me this page" in manager.post("/digest/", {"wanted": "no"}, follow=True).text
    assert digest.send_due(9) == 0
    assert "Stop the weekly mail" in manager.post("/digest/", {"wanted": "yes"}, follow=True).text
    assert digest.send_due(9) == 1


@pytest.mark.parametrize(
    ("refusal", "passes"),
    [
        (SMTPRecipientsRefused({"a": (450, b"Greylisted")}), True),
        (SMTPRecipientsRefused({"a": (550, b"No such user")}), False),
        (SMTPDataError(451, b"Try later"), True),
        (SMTPDataError(554, b"Spam"), False),
        (ValueError("Invalid address"), True),
    ],
)
def test_one_refused_mail_holds_up_no_other_and_is_tried_again_only_if_the_refusal_may_pass(
    company, mailoutbox, monkeypatch, refusal, passes
):
    first, second = (addressed(make_user(company, role)) for role in ("manager", "owner"))
    send = digest.send_mail
    monkeypatch.setattr(digest, "_put_off_at", {})

    def refuse_the_first(subject, text, sender, to, **options):
        if to == [first.email]:
            raise refusal
        return send(subject, text, sender, to, **options)

    with mock.patch.object(digest, "send_mail", refuse_the_first):
        assert [digest.send_due(1) for _tick in range(3)] == [0, 1, 0]
    assert digest.send_due(9) == 0
    monkeypatch.setattr(digest, "_AGAIN_AFTER_SECONDS", 0)
    digest.send_due(9)
    assert [mail.to for mail in mailoutbox] == [[second.email], *[[first.email]] * passes]
