import pytest
from django.utils import translation
from playwright.sync_api import expect

from maintenance.records.models import Covariate, Event, Hold, Part
from tests.browser.pages import DESKTOP, PHONE, assert_usable
from tests.factories import make_machine

pytestmark = pytest.mark.browser


@pytest.mark.parametrize(("language", "width"), [("en", DESKTOP), ("fa", PHONE)])
def test_a_job_is_held_sent_outside_and_returned_with_its_lines(page_as, company, language, width):
    def click(english, role="button"):
        with translation.override(language), page.expect_navigation():
            page.get_by_role(role, name=translation.gettext(english), exact=True).click()

    make_machine("T-1")
    Covariate.objects.create(code="slope")
    Part.objects.create(code="Belt", unit_price=10)
    page = page_as("clerk", language, width)
    page.fill("[name=machine]", "T-1")
    for summary in page.locator(".breakdown summary").all():
        summary.click()
    page.check("[name=urgent]")
    page.get_by_label("slope").fill("4")
    click("Record it")
    click("Hold for parts")
    expect(page.locator(".held .stop")).to_have_count(1)
    assert_usable(page)
    click("Resume")
    page.locator(".stop summary").click()
    click("Send outside")
    page.locator(".outside .stop summary").click()
    click("Parts and cost", "link")
    for line, name in enumerate(("belt", "Oil", "Seal")):
        page.fill(f"[name=parts-{line}-part]", name)
    for name, text in (("mechanic", "Reza"), ("hours", "2"), ("cost", "30")):
        page.fill(f"[name=labour-0-{name}]", text)
    assert_usable(page)
    click("Return to work")
    page.locator(".returned .stop .order").click()
    expect(page.locator(".order-form")).to_contain_text("Seal")
    assert_usable(page)
    assert Event.objects.get().total_cost == 40

    page.go_back()
    page.locator(".stop h3 a").first.click()
    assert_usable(page)
    page.locator("#holds-group .add-row a").click()
    page.locator("#holds-2 .dated button").first.click()
    page.keyboard.press("Escape")
    page.check("[name=holds-0-DELETE]")
    page.fill("[name=labour-0-cost]", "35")
    with page.expect_navigation():
        page.click("[name=_save]")
    assert (Event.objects.get().total_cost, Hold.objects.count()) == (45, 0)
