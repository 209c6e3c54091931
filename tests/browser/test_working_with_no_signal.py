import re
import shutil
from datetime import timedelta
from io import BytesIO
from unittest.mock import patch

import pytest
from django.utils import timezone
from PIL import Image
from playwright.sync_api import expect

from maintenance.config.patience import Busy
from maintenance.records.models import Event, Reading
from maintenance.shop.forms.entries import EntryForm
from maintenance.shop.labels import end_labels
from maintenance.shop.models import DriverReport, Receipt
from tests.browser.pages import assert_usable
from tests.browser.phones import HOST, Link, Phone, certificate
from tests.factories import make_machine, make_user
from tests.processes import wait_for
from tests.shop.drivers import label_of
from tests.shop.pictures import from_a_phone

BOTH_LANGUAGES = pytest.mark.parametrize("language", ["en", "fa"])
pytestmark = pytest.mark.browser


@pytest.fixture
def open_phone(chromium, live_server, company, settings, tmp_path):
    phones = []

    def make(*tls):
        link = Link(live_server.thread.port, *tls)
        settings.ALLOWED_HOSTS, settings.CSRF_TRUSTED_ORIGINS = [HOST], [link.url]
        executable = shutil.which("chromium") or shutil.which("chromium-browser")
        phones.append(Phone(chromium.browser_type, executable, tmp_path / "profile", link))
        return phones[-1]

    yield make
    for phone in phones:
        phone.browser.close()
        phone.link.shutdown()
        phone.link.server_close()
        assert phone.errors == []


def clerk_of(company, language="en", name="clerk"):
    user = make_user(company, "clerk", name)
    user.language = language
    user.save()
    return user


def enter(page, kind, machine, **typed):
    page.check(f"[name=kind][value={kind}]")
    for name, value in {"machine": machine, **typed}.items():
        page.fill(f"[name={name}]", value)
    page.click("form .primary")


def enter_five(page):
    enter(page, "breakdown", "T-1", note="تسمه")
    enter(page, "return", "T-1")
    enter(page, "breakdown", "T-2")
    enter(page, "reading", "T-1", meter_hours="۱۲۰")
    enter(page, "reading", "T-2", meter_hours="۸۰")


def assert_five_stored(page):
    expect(page.locator("[data-waiting]")).to_be_hidden(timeout=20_000)
    assert sorted((stop.machine.code, stop.is_open) for stop in Event.objects.all()) == [("T-1", False), ("T-2", True)]
    assert sorted(Reading.objects.values_list("meter_hours", flat=True)) == [80, 120]
    assert Receipt.objects.count() == 5


def assert_reads_well(page, language, within="main"):
    assert_usable(page)
    if language == "fa":
        assert not re.findall("[A-Za-z0-9]+", re.sub(r"T-\d|clerk|Acme|English", "", page.inner_text(within)))


@BOTH_LANGUAGES
def test_five_entries_outlast_the_browser_and_are_stored_once_by_the_true_time(open_phone, company, language):
    make_machine("T-1"), make_machine("T-2")
    phone, started = open_phone(), timezone.now()
    wrong = timedelta(days=400)
    phone.browser.clock.set_system_time(started - wrong)
    phone.log_in(clerk_of(company, language))
    assert not phone.page.evaluate("isSecureContext")
    phone.link.up = False
    phone.page.goto("/field/")
    enter_five(phone.page)
    page = phone.reopen()
    page.goto("/field/")
    expect(page.locator("[data-count]")).to_have_text("۵" if language == "fa" else "5")
    assert_reads_well(page, language)
    assert not Event.objects.exists()
    phone.find_signal()  # And with it the right time.
    assert_five_stored(page)
    times = [*Event.objects.values_list("stopped_at", flat=True), *Reading.objects.values_list("at", flat=True)]
    assert all(started - timedelta(minutes=1) <= time <= timezone.now() for time in times)


@BOTH_LANGUAGES
def test_no_entry_is_doubled_when_the_link_fails_after_it_was_stored(open_phone, company, language, monkeypatch):
    make_machine("T-1"), make_machine("T-2")
    phone, sign_for = open_phone(), EntryForm.sign_for

    def store_and_cut(form):
        sign_for(form)
        phone.link.up = False

    monkeypatch.setattr(EntryForm, "sign_for", store_and_cut)
    phone.log_in(clerk_of(company, language))
    phone.link.up = False
    phone.page.goto("/field/")
    enter_five(phone.page)
    for stored in range(1, 6):
        phone.page.evaluate("outbox.send()")
        phone.link.up = True
        phone.page.evaluate("outbox.send()")
        assert (Receipt.objects.count(), phone.page.locator("#entries article").count()) == (stored, 6 - stored)
    phone.find_signal()
    assert_five_stored(phone.page)


def test_an_entry_waits_through_a_busy_server_a_refusal_and_another_users_login(open_phone, company):
    make_machine("T-1")
    phone, clerk = open_phone(), clerk_of(company)
    page = phone.page
    phone.log_in(clerk)
    phone.link.up = False
    page.goto("/field/")
    enter(page, "breakdown", "T-11", note="Belt")
    enter(page, "return", "T-11")
    phone.browser.clear_cookies(name="sessionid")
    phone.find_signal()
    expect(page.get_by_text("Your login has expired").first).to_be_visible()

    phone.log_in(clerk_of(company, name="other"))
    page.goto("/field/")
    page.evaluate("outbox.send()")
    expect(page.locator("#others")).to_contain_text("clerk · Acme")
    expect(page.locator("#entries article")).to_have_count(0)

    phone.browser.clear_cookies(name="sessionid")
    phone.log_in(clerk)
    page.click("[data-waiting] a")
    expect(page.get_by_text("There is no machine “T-11”")).to_be_visible()
    expect(page.get_by_text("It waits for the entry above").last).to_be_visible()
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Discard").last.click()
    page.get_by_role("button", name="Correct it").click()
    with patch.object(EntryForm, "sign_for", side_effect=Busy), page.expect_response("**/entries/") as answer:
        enter(page, "breakdown", "T-1")
    assert (answer.value.status, Event.objects.count()) == (503, 0)
    expect(page.get_by_text("It will be sent when")).to_be_visible()
    page.evaluate("outbox.send().then(outbox.send)")
    assert (Event.objects.get().note, Event.objects.get().is_open) == ("Belt", True)

    enter(page, "breakdown", "T-1")
    page.get_by_role("button", name="This is a separate stop").click()
    wait_for(lambda: page.locator("#entries article").count() == 0)
    assert Event.objects.count() == 2


def test_the_boards_form_hands_over_what_was_typed_when_there_is_no_signal(open_phone, company):
    make_machine("T-1")
    phone = open_phone()
    phone.log_in(clerk_of(company))
    phone.page.fill("[name=machine]", "T-1")
    phone.page.fill("[name=note]", "Belt")
    phone.page.click("form.breakdown summary")
    phone.page.check("[name=urgent]")
    phone.browser.set_offline(True)
    phone.page.click("form.breakdown .primary")
    expect(phone.page.locator("[data-entry] [name=note]")).to_have_value("Belt")
    phone.page.click("form .primary")
    phone.browser.set_offline(False)
    expect(phone.page.locator("#sent")).to_be_visible(timeout=20_000)
    assert Event.objects.get().urgent


@BOTH_LANGUAGES
def test_from_label_to_report_in_three_taps_and_from_report_to_stop_in_one(open_phone, company, language):
    machine, phone = make_machine("T-1"), open_phone()
    page, url = phone.page, f"/driver/{language}/#{label_of(machine)}"
    page.goto(url)
    expect(page.locator("h1")).to_contain_text("T-1")
    page.tap("[name=note]")
    page.keyboard.type("دود")
    with page.expect_file_chooser() as chooser:
        page.tap("[type=file]")
    chooser.value.set_files({"name": "a.jpg", "mimeType": "image/jpeg", "buffer": from_a_phone()})
    page.tap("[name=still_runs][value=false]")
    expect(page.locator("#sent")).to_be_visible()
    assert_reads_well(page, language)

    phone.link.up = False
    page = phone.reopen()
    page.goto(url)
    page.fill("[name=note]", "صدا")
    page.fill("[name=meter_hours]", "1200.5")
    page.tap("[name=still_runs][value=true]")
    expect(page.locator("[data-waiting]")).to_be_visible()
    phone.find_signal()
    expect(page.locator("#sent")).to_be_visible(timeout=20_000)
    first, _second = DriverReport.objects.all()

    phone.log_in(clerk_of(company, language))
    assert_reads_well(page, language, ".reported")
    with page.expect_navigation():
        page.locator(".reported .primary").first.tap()
    stop = Event.objects.get()
    assert (stop.stopped_at, stop.note, Image.open(BytesIO(stop.photos.get().image)).size) == (
        first.at,
        "دود",
        (640, 1280),
    )
    page.click(".order")
    with page.expect_navigation():
        page.set_input_files("[name=photo]", {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": from_a_phone()})
    expect(page.locator(".photo")).to_have_count(2)
    assert_usable(page)

    end_labels(machine)
    page.goto(url)
    expect(page.locator("#refused")).to_be_visible()
    expect(page.locator("[data-entry]")).to_be_hidden()


def test_over_https_it_can_be_installed_and_any_page_leads_to_the_one_that_works(open_phone, company, tmp_path):
    make_machine("T-1")
    phone = open_phone(*certificate(tmp_path))
    phone.log_in(clerk_of(company))
    phone.page.goto("/field/")
    phone.page.evaluate("navigator.serviceWorker.ready.then(() => null)")
    tools = phone.browser.new_cdp_session(phone.page)
    assert tools.send("Page.getAppManifest")["url"].endswith("manifest.json")
    assert tools.send("Page.getInstallabilityErrors")["installabilityErrors"] == []
    tools.send("Network.clearBrowserCache")
    phone.link.up = False
    page = phone.reopen()
    page.goto("/admin/")
    enter(page, "breakdown", "T-1")
    phone.find_signal()
    expect(page.locator("#sent")).to_be_visible(timeout=20_000)
    assert Event.objects.count() == 1
