import pytest
from playwright.sync_api import expect

from maintenance.refits import results
from maintenance.refits.report import build_report
from maintenance.refits.running import refit_now, run_next
from maintenance.reports.summary import headline
from tests.browser.pages import wait_for_charts
from tests.factories import make_event, make_fleet, make_machine

pytestmark = pytest.mark.browser


def failures_on(page):
    return page.locator(".tile", has=page.get_by_text("Failures (orders)", exact=True)).locator(".value").first


def test_a_clerk_enters_a_failure_and_a_manager_sees_the_report_change(page_as):
    fleet = make_fleet("tractors", hours_per_day=24, days_per_week=7)
    machine = make_machine("T-1", fleet)
    for day in ("03", "08", "15"):
        make_event(machine, f"2025-03-{day} 08:00", f"2025-03-{day} 12:00")
    refit_now(fleet)
    manager = page_as("manager")
    manager.get_by_role("link", name="tractors").first.click()
    expect(failures_on(manager)).to_have_text("3")

    clerk = page_as("clerk")
    clerk.get_by_role("link", name="Failures", exact=True).click()
    clerk.get_by_role("link", name="Add stop").click()
    clerk.locator(".field-machine .select2-selection").click()
    clerk.get_by_role("option", name="T-1").click()
    clerk.fill("[name=stopped_at]", "2025-03-19 09:00")
    clerk.fill("[name=returned_at]", "2025-03-19 15:00")
    clerk.click("[name=_save]")
    expect(clerk.locator(".messagelist .success")).to_be_visible()

    # The fleet page's key figures are current at once; the report waits for the refit that the entry queued.
    manager.reload()
    expect(failures_on(manager)).to_have_text("4")
    expect(manager.get_by_text("A refit is queued")).to_be_visible()
    manager.get_by_role("link", name="Whole report").click()
    expect(failures_on(manager)).to_have_text("3")

    manager.get_by_role("link", name="Back to the fleet").click()
    with manager.expect_navigation():
        manager.get_by_role("button", name="Refit now").click()
    with manager.expect_navigation():  # The page reloads by itself.
        assert run_next(lambda refit, as_of: build_report(refit.fleet, as_of))

    expect(manager.get_by_text("A refit is queued")).to_have_count(0)
    expect(manager.locator(".headline")).to_have_text(headline(results.latest_report(fleet)))
    manager.get_by_role("link", name="Whole report").click()
    expect(failures_on(manager)).to_have_text("4")
    wait_for_charts(manager)
