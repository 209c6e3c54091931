import re

import pytest
from django.urls import reverse
from django.utils import translation
from playwright.sync_api import expect

from maintenance.localization.calendars import JALALI, from_parts, month_start
from maintenance.records.models import Event, Operator, Reading, ServicePlan
from tests.browser.pages import DESKTOP, PHONE, assert_usable
from tests.factories import at, make_event, make_fleet, make_machine, make_reading

pytestmark = pytest.mark.browser


@pytest.fixture
def machine(transactional_db, company):
    company.time_zone, company.calendar = "Asia/Tehran", "jalali"
    company.save()
    machine = make_machine("T-1")
    make_fleet("cane")
    make_reading(machine, "2025-03-01 08:00", 500)
    make_event(machine, "2025-02-01 08:00", "2025-02-01 09:00", operator=Operator.objects.create(code="Sara"))
    return machine


def press(page, key):
    with page.expect_navigation():
        page.keyboard.press(key)


def tab_to(page, target):
    for _step in range(30):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"The keyboard does not reach {target}")


@pytest.mark.parametrize(("language", "width"), [("en", DESKTOP), ("en", PHONE), ("fa", PHONE)])
def test_a_breakdown_crosses_the_board_and_every_page_is_usable(page_as, machine, language, width):
    def button(english):
        with translation.override(language):
            return page.get_by_role("button", name=translation.gettext(english), exact=True)

    ServicePlan.objects.create(fleet=machine.fleet, name="Oil", every_hours=250, every_days=10)
    page = page_as("clerk", language, width)
    expect(page.locator("html")).to_have_attribute("dir", "rtl" if language == "fa" else "ltr")
    for _twice in range(2):
        page.fill("[name=machine]", "t-۱")
        facts = "۵۰۰.*۱۴۰۳/۱۲/۱۱ ۱۱:۳۰.*Sara" if language == "fa" else "500.*1403/12/11 11:30.*Sara"
        expect(page.locator(".facts")).to_contain_text(re.compile(facts))
        page.fill("[name=subsystem]", "هیدرولیک")
        with page.expect_navigation():
            button("Record it").click()
    expect(page.get_by_role("alert")).to_contain_text("T-1")
    assert_usable(page)
    page.locator(".query a").click()

    expect(page.locator(".waiting .stop")).to_have_count(1)
    button("Start repair").click()
    expect(page.locator(".repairing .stop")).to_contain_text("هیدرولیک")
    assert_usable(page)
    button("Return to work").click()
    page.locator(".returned .stop .order").click()
    expect(page.locator(".order-form")).to_contain_text("Sara")
    assert_usable(page)
    for name in ("meters", "weather", "services", "labels"):
        page.goto(reverse(f"shop:{name}"))
        assert_usable(page)


def test_a_day_at_the_keyboard_alone(page_as, machine):
    make_machine("T-2")
    page = page_as("clerk")
    expect(page.locator("[name=machine]")).to_be_focused()
    for text in ("T-1", "Engine"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    page.keyboard.type("Will not start")
    press(page, "Enter")
    for name in ("Start repair", "Return to work"):
        tab_to(page, page.get_by_role("button", name=name))
        press(page, "Enter")
    expect(page.locator(".returned .stop")).to_contain_text("Engine · Will not start")

    page.keyboard.type("T-1")
    press(page, "Enter")
    expect(page.get_by_label("This is a separate stop")).to_be_focused()
    page.keyboard.press("Space")
    press(page, "Enter")
    expect(page.locator(".waiting .stop")).to_have_count(1)

    page.goto(reverse("shop:meters"))
    tab_to(page, page.get_by_label("Hour meter of T-1"))
    for hours in ("900", "40.5"):
        page.keyboard.type(hours)
        page.keyboard.press("Enter")
    press(page, "Enter")
    assert sorted(Reading.objects.values_list("meter_hours", flat=True)) == [40.5, 500, 900]


def test_the_picker_picks_jalali_days_and_agrees_with_the_server(page_as, machine):
    page = page_as("clerk", "fa", PHONE)
    page.goto(reverse("shop:breakdown") + "?machine=T-1")
    page.locator(".breakdown summary").click()
    page.fill("[name=stopped_at]", "۱۴۰۴/۰۱/۰۱ ۰۸:۳۰")
    page.get_by_role("button", name="انتخاب تاریخ").click()
    assert_usable(page)
    page.keyboard.press("ArrowRight")  # Backwards, from right to left.
    expect(page.get_by_role("button", name="۳۰ اسفند ۱۴۰۳")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("[name=stopped_at]")).to_have_value("۱۴۰۳/۱۲/۳۰ ۰۸:۳۰")

    page.get_by_role("button", name="انتخاب تاریخ").click()
    years = list(range(1329, 1411))
    drawn = page.evaluate(
        """years => years.map((year) => {
            const box = document.querySelectorAll(".picker select")[1];
            box.value = year;
            box.onchange();
            return ["span:empty", "button"].map((part) => document.querySelectorAll(`.picker-days ${part}`).length);
        })""",
        years,
    )
    esfands = [from_parts(year, 12, 1, JALALI) for year in years]
    assert drawn == [[(day.weekday() - 5) % 7, (month_start(day, JALALI, 1) - day).days] for day in esfands]
    page.keyboard.press("Escape")
    with page.expect_navigation():
        page.locator(".breakdown .primary").click()
    assert Event.objects.first().stopped_at == at("2025-03-20 05:00")


def test_the_picker_of_a_gregorian_company_works_in_the_admin(page_as):
    page = page_as("clerk")
    page.goto(reverse("admin:records_event_changelist") + "?kind__exact=failure&first_day=2024-01-31")
    page.get_by_role("button", name="Choose a date").first.click()
    page.get_by_role("button", name="Next month").click()
    page.get_by_role("button", name="29 February 2024").click()
    page.get_by_role("button", name="Show").click()
    expect(page).to_have_url(re.compile("kind__exact=failure&first_day=2024-02-29"))


def test_a_persian_list_keeps_a_code_in_order_and_names_its_icons(page_as):
    make_reading(make_machine("12-A"), "2025-03-01 08:00", 500)
    page = page_as("clerk", "fa")
    page.goto(reverse("admin:records_reading_changelist"))
    expect(page.locator(".field-meter_replaced img")).to_have_attribute("alt", "خیر")
    lefts = page.locator(".field-machine").evaluate(
        """cell => [0, 1, 2, 3].map((letter) => {
            const range = new Range();
            range.setStart(cell.firstChild, letter);
            range.setEnd(cell.firstChild, letter + 1);
            return range.getBoundingClientRect().left;
        })"""
    )
    assert lefts == sorted(lefts)
    assert_usable(page)


def test_an_open_board_shows_a_colleagues_stop_and_keeps_what_is_being_typed(page_as, machine):
    page = page_as("clerk")
    page.clock.install()
    page.reload()
    page.fill("[name=note]", "half a sent")
    make_event(machine, "2025-03-02 08:00", note="belt")
    page.clock.fast_forward("00:21")
    expect(page.locator(".waiting .stop")).to_contain_text("belt")
    expect(page.locator("[name=note]")).to_have_value("half a sent")
    page.get_by_role("button", name="Start repair").click()
    expect(page.locator(".repairing .stop")).to_contain_text("belt")
