import re

import pytest
from playwright.sync_api import expect

from maintenance.refits import results
from maintenance.refits.report import build_report
from maintenance.refits.running import refit_now, run_next
from tests.browser.pages import wait_for_charts
from tests.factories import make_event, make_fleet, make_machine

pytestmark = pytest.mark.browser


def test_a_clerk_enters_a_failure_and_a_manager_sees_the_report_change(page_as):
    fleet = make_fleet("tractors", hours_per_day=24, days_per_week=7)
    machine = make_machine("T-1", fleet)
    for day in ("03", "08", "15"):
        make_event(machine, f"2025-03-{day} 08:00", f"2025-03-{day} 12:00")
    refit_now(fleet)
    manager = page_as("manager")
    manager.get_by_role("link", name="tractors").click()
    failures = manager.locator(".tile", has=manager.get_by_text("Failures", exact=True)).locator(".value")
    expect(failures).to_have_text("3")
    expect(manager.locator(".chart")).to_have_count(0)

    clerk = page_as("clerk")
    clerk.get_by_role("link", name="Record a failure").click()
    clerk.locator(".field-machine .select2-selection").click()
    clerk.get_by_role("option", name="T-1").click()
    clerk.fill("[name=stopped_at]", "2025-03-19 09:00")
    clerk.fill("[name=returned_at]", "2025-03-19 15:00")
    clerk.click("[name=_save]")
    expect(clerk.locator(".messagelist .success")).to_be_visible()

    # Key figures are current at once; the fit waits for the refit that the entry queued.
    manager.reload()
    expect(failures).to_have_text("4")
    expect(manager.get_by_text("A refit is queued")).to_be_visible()
    expect(manager.locator(".chart")).to_have_count(0)

    with manager.expect_navigation():
        manager.get_by_role("button", name="Refit now").click()
    assert run_next(lambda refit, as_of: build_report(refit.fleet, as_of))

    expect(manager.locator(".chart").first).to_be_visible(timeout=30_000)
    wait_for_charts(manager)
    expect(manager.get_by_text("A refit is queued")).to_have_count(0)
    expect(manager.locator(".headline")).to_have_text(re.compile(r"\d bay"))
    assert results.latest(fleet).result["kpis"]["failures"] == 4
