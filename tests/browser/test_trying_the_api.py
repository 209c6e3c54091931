import pytest
from playwright.sync_api import expect

from tests.factories import make_machine

pytestmark = pytest.mark.browser


def test_an_owner_issues_a_key_and_tries_it_on_the_docs_page_with_no_internet(page_as):
    make_machine()
    page = page_as("owner")
    page.goto("/admin/accounts/apikey/add/")
    page.fill("[name=name]", "ERP")
    page.click("[name=_save]")
    key = page.input_value("#issued-key")
    response = page.goto(page.get_by_role("link", name="See every route").get_attribute("href"))
    assert "default-src 'self'" in response.headers["content-security-policy"]
    page.get_by_role("button", name="Authorize").first.click()
    page.locator(".auth-container input").fill(f"Api-Key {key}")
    page.locator(".auth-btn-wrapper .authorize").click()
    page.locator(".auth-btn-wrapper .btn-done").click()
    page.get_by_text("Fleets side by side").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"fleet": "main"', timeout=30_000)
