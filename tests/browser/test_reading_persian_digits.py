"""What scripts draw: a chart's ticks and hover text, the date picker, and the admin's count of ticked rows."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from maintenance.refits.running import refit_now
from tests.browser.pages import PHONE, wait_for_charts
from tests.factories import make_event, make_fleet, make_machine
from tests.localization.wording import latin_in

pytestmark = pytest.mark.browser


def test_scripts_draw_persian_digits_and_leave_codes_alone(company, page_as, only_analyses):
    only_analyses("reliability")
    fleet = make_fleet("101")
    machine = make_machine("T-1", fleet)
    for month in range(1, 10):
        for day in (month, 12 + month * month % 15):
            make_event(machine, f"2025-{month:02}-{day:02} 08:00", f"2025-{month:02}-{day:02} 11:00")
    refit_now(fleet)
    page = page_as("manager", "fa", PHONE)

    page.goto("/")
    wait_for_charts(page)
    chart = page.locator(".chart:visible").first
    chart.scroll_into_view_if_needed()
    box = chart.locator(".scatterlayer .point").nth(3).bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(chart.locator(".hovertext")).to_contain_text("٪")
    expect(chart.locator(".ytick").first).to_contain_text("٪")
    assert not latin_in(" ".join(page.locator(".chart text").all_text_contents()), {"101"})
    page.evaluate("chart => Plotly.relayout(chart, {showlegend: true})", chart.element_handle())
    expect(chart.locator(".legendtext")).to_contain_text("101")

    page.goto(reverse("admin:records_event_changelist"))
    page.locator(".action-select").first.check()
    expect(page.locator(".action-counter")).to_contain_text("۱۸")
    assert not latin_in(page.locator(".actions").inner_text())

    page.goto(reverse("admin:records_event_add"))
    page.locator("#id_stopped_at + button").click()
    assert not latin_in(page.locator("dialog").inner_text())
    page.locator(".picker-days").get_by_text("۱۵").click()
    assert "-۱۵ " in page.input_value("#id_stopped_at")
    assert not latin_in(page.input_value("#id_stopped_at") + " ".join(page.locator(".inline_label").all_inner_texts()))
