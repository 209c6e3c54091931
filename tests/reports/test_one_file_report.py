import re

from maintenance.refits.report import Report
from maintenance.refits.running import refit_now
from maintenance.reports.standalone import render_html
from tests.reports.fleets import fleet_with_history
from tests.results import report_of


def test_it_holds_every_fleet_and_needs_nothing_else(company, django_assert_num_queries):
    report = refit_now(fleet_with_history()).result
    with django_assert_num_queries(0):
        html = render_html([Report.read(report), Report.read(report | {"fleet": "<combines>"})])
    assert "plotly.js v" in html
    assert len(html.encode()) < 2_000_000
    markup = re.sub(r"<script>.*?</script>", "", html, flags=re.DOTALL)
    assert "tractors" in markup
    assert "&lt;combines&gt;" in markup
    assert re.findall(r'(?:src|href)="(?!data:|#)[^"]*', markup) == []


def test_without_a_company_times_keep_the_reports_own_offset():
    html = render_html([report_of(as_of="2025-03-20T23:59:00-03:00")])
    assert "Records up to 2025-03-20 23:59" in html
    assert "plotly.js v" not in html
