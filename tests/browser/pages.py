"""What every page is checked for."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

DESKTOP, PHONE = 1280, 390
# Preloading resolves a stylesheet's @import against the page's address, and the 404 would be a console error.
_AXE_OPTIONS = {"resultTypes": ["violations"], "preload": False}


def wait_for_charts(page):
    for chart in page.locator(".chart:visible").all():
        expect(chart.locator(".cartesianlayer")).to_be_attached(timeout=30_000)


def assert_usable(page):
    """Its charts are drawn, it does not scroll sideways, and axe finds nothing serious."""
    wait_for_charts(page)
    overflow = page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
    assert overflow <= 0, f"{page.url} scrolls sideways by {overflow} px"
    serious = {
        violation["id"]: [node["html"][:160] for node in violation["nodes"]]
        for violation in Axe().run(page, options=_AXE_OPTIONS).response["violations"]
        if violation["impact"] in ("serious", "critical")
    }
    assert not serious, f"{page.url}: {serious}"
