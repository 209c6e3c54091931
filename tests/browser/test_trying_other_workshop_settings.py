import pytest
from playwright.sync_api import expect

from maintenance.records.models import Workshop
from maintenance.refits.running import refit_now
from tests.browser.pages import PHONE, assert_usable
from tests.reports.fleets import fleet_with_history

pytestmark = pytest.mark.browser


def test_a_manager_tries_three_bays_and_then_saves_them(page_as, only_analyses):
    only_analyses("forecast", "capacity")
    refit_now(fleet_with_history())
    page = page_as("manager", width=PHONE)
    page.goto("/fleets/tractors/capacity/")
    page.get_by_role("textbox", name="Bays").fill("3")
    page.get_by_role("button", name="Work it out").click()
    expect(page.get_by_role("row", name="With these changes").get_by_role("cell").first).to_have_text("3")
    assert_usable(page)
    assert Workshop.objects.get().bays == 1

    page.get_by_role("button", name="Save these settings").click()
    expect(page.get_by_text("Saved.")).to_be_visible()
    assert (Workshop.objects.get().bays, Workshop.objects.get().schedules.get().bays) == (1, 3)
