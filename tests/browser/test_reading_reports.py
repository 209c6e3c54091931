import pytest
from django.template.loader import render_to_string
from django.utils.safestring import mark_safe
from playwright.sync_api import expect

from maintenance.analyses.reliability.result import Reliability
from maintenance.refits.analysis import analyses
from maintenance.refits.running import refit_now
from maintenance.reports import rendering
from maintenance.reports.components import Axis, Chart, Figure, Table
from maintenance.reports.standalone import render_html
from tests.browser.pages import DESKTOP, PHONE, assert_usable, wait_for_charts
from tests.reports.fleets import fleet_with_history
from tests.results import made_up, report_of

pytestmark = pytest.mark.browser

A4_TEXT_WIDTH = 680
HOSTILE = '<a href="/x">T&1</a></script>'


@pytest.mark.parametrize(("language", "width"), [("en", DESKTOP), ("fa", PHONE)])
def test_pages_fit_the_screen_and_are_accessible(page_as, language, width):
    refit_now(fleet_with_history())
    page = page_as("owner", language, width)
    tabs = [f"/fleets/tractors/{name}/" for name in analyses()]
    admin = ["/admin/", "/admin/records/event/", "/admin/records/event/add/"]
    for address in ["/", "/fleets/tractors/", "/fleets/tractors/report/", *tabs, *admin]:
        page.goto(address)
        expect(page.locator("html")).to_have_attribute("dir", "rtl" if language == "fa" else "ltr")
        assert_usable(page)


def test_the_home_page_leads_from_the_advice_to_its_evidence(page_as):
    refit_now(fleet_with_history())
    page = page_as("manager", width=PHONE)
    page.get_by_role("link", name="Last 365 days").click()
    expect(page.locator("#figures")).to_contain_text("365 days, against the 365 before them")
    wait_for_charts(page)
    expect(page.locator("#figures .chart")).to_have_count(2)
    advice = page.locator(".items li", has_text="See the options").locator("strong").inner_text()
    page.get_by_role("link", name="See the options").click()
    expect(page.locator(".headline")).to_contain_text(advice)


def test_the_report_prints_what_is_unfolded_and_fits_the_paper(page_as):
    refit_now(fleet_with_history())
    page = page_as("viewer", "fa")
    page.goto("/fleets/tractors/report/")
    wait_for_charts(page)
    page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 900})
    page.emulate_media(media="print")
    expect(page.locator("details.card:visible")).to_have_count(0)

    page.locator("[data-unfold]").dispatch_event("click")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("details.card:not([open])")).to_have_count(0)
    wait_for_charts(page)
    too_wide = "parts => parts.filter(part => part.scrollWidth > part.clientWidth + 1).map(part => part.ariaLabel)"
    assert page.locator(".table-scroll:visible, .figure:visible").evaluate_all(too_wide) == []


def test_the_language_switch_stays_on_the_page(page_as):
    refit_now(fleet_with_history())
    page = page_as("viewer")
    page.goto("/fleets/tractors/capacity/")
    page.get_by_role("button", name="فارسی").click()
    expect(page.locator(".tabs [aria-current]")).to_have_text("ظرفیت")


def test_a_term_explains_itself_within_a_phone_screen(page_as):
    refit_now(fleet_with_history())
    page = page_as("viewer", width=PHONE)
    page.goto("/fleets/tractors/")
    page.locator(".term", has_text="MTBF").first.click()
    note = page.get_by_role("tooltip")
    expect(note).to_have_text("Operating hours divided by the number of work orders for failures.")
    box = note.bounding_box()
    assert 0 <= box["x"] <= PHONE - box["width"]


def test_every_kind_of_series_is_drawn_from_a_file_once_its_details_opens(company, new_page, tmp_path, monkeypatch):
    days = ["2025-01-10", "2025-03-05", "2025-06-20"]
    charts = [
        Chart(Axis(kind="log"), Axis(kind="category"))
        .points("ratio", [0.5, 2], [HOSTILE, "007"], low=[0.2, 1.5], high=[0.9, 4])
        .reference("no effect", x=1),
        Chart(Axis(kind="category"), Axis())
        .bars(HOSTILE, "ab", [1, 2], low=[0, 1], high=[2, 4])
        .bars("b", "ab", [2, None]),
        Chart(Axis(kind="date"), Axis())
        .band("band", days, [0, 1, 2], [2, 3, 5], steps=True)
        .steps("count", days, [1, 2, 3]),
    ]
    figures = "".join(
        render_to_string("reports/components/figure.html", {"figure": Figure("Title", chart, "", Table("", [], []))})
        for chart in charts
    )
    folded = mark_safe(f"<details><summary>More</summary>{figures}</details>")
    monkeypatch.setattr(rendering, "section_html", lambda *_args, **_options: folded)
    file = tmp_path / "report.html"
    file.write_text(render_html([report_of(reliability=made_up(Reliability))]), encoding="utf-8")

    page = new_page()
    page.goto(file.as_uri())
    page.get_by_text("More", exact=True).click()
    wait_for_charts(page)

    expect(page.locator(".chart .trace.bars")).to_have_count(2)
    assert set(page.locator(".chart").first.locator(".ytick").all_text_contents()) == {HOSTILE, "007"}
    expect(page.locator(".chart a")).to_have_count(0)
    expect(page.locator(".chart").last.locator(".xtick").first).to_have_text("February 2025")
    for width in (DESKTOP, PHONE):
        page.set_viewport_size({"width": width, "height": 900})
        room = page.locator(".chart").first.evaluate("chart => chart.clientWidth")
        expect(page.locator(".chart .main-svg").first).to_have_attribute("width", str(room))
