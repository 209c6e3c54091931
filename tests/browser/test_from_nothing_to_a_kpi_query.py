import re

import pytest
from playwright.sync_api import expect

from tests.browser.pages import assert_usable
from tests.operations.visitors import OWNER, Visitor
from tests.processes import PATIENCE_SECONDS, Installation

pytestmark = pytest.mark.browser


def click(page, name, role="link"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.click()
    assert_usable(page)


def test_an_owner_imports_the_sugarcane_log_reads_the_advice_and_queries_the_api(page_at, shared_data, tmp_path):
    with Installation(tmp_path / "installation") as installation:
        server = Visitor(installation.start("serve", "--port", 0))
        page = page_at(server.url)
        page.set_default_timeout(PATIENCE_SECONDS * 1000)
        page.goto(server.owner_link)
        for name, value in (OWNER | {"name": "Mill", "code": "mill"}).items():
            page.fill(f"[name={name}]", value)
        click(page, "Create the owner", "button")
        expect(page.locator("h1")).to_have_text("First steps")

        click(page, "Import a spreadsheet")
        page.set_input_files("[name=files]", shared_data / "sugarcane_stoppages.csv")
        click(page, "Upload and check", "button")
        columns = {"VEICULO": "machine", "PROBLEMA": "subsystem", "INICIO_PARADA": "stopped_at"}
        for header, field in (columns | {"TERMINO_PARADA": "returned_at"}).items():
            page.get_by_label(header, exact=True).select_option(field)
        click(page, "Check again", "button")
        page.evaluate("document.querySelectorAll('main details').forEach(each => each.open = true)")
        page.get_by_label("Revisão").select_option("service")
        page.get_by_label("Aguardando").select_option("other")
        page.fill("[name=hours_per_day]", "24")
        page.fill("[name=bays]", "1")
        click(page, "Check again", "button")
        page.locator("[data-commit]").click()
        page.locator("main a[href='/fleets/main/']").click()

        advice = re.compile(r"Staff \d+ bays?")
        expect(page.locator(".headline")).to_contain_text(advice, timeout=PATIENCE_SECONDS * 1000)
        for tab in ("Reliability", "Conditions", "Forecast", "Capacity", "Policies", "This week"):
            click(page, tab)
        expect(page.locator("main")).to_contain_text(advice)

        click(page, "All records")
        click(page, "API keys")
        click(page, "Add API key")
        page.fill("[name=name]", "Mill office")
        click(page, "Save", "button")
        key = {"Authorization": f"Api-Key {page.input_value('#issued-key')}"}
        kpis = page.request.get("/api/v1/fleets/main/kpis/", headers=key).json()
        assert (kpis["failures"], kpis["services"]) == (1150, 186)
        assert kpis["mean_downtime_hours"] == pytest.approx(2.638, abs=0.001)
        assert 21 < kpis["mtbf_hours"] < 24
