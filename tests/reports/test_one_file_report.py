import re

from django.template.loader import render_to_string

from maintenance.analyses.reliability.build import machines
from maintenance.analyses.reliability.result import Reliability
from maintenance.refits.messages import reason_text
from maintenance.refits.report import Report
from maintenance.refits.running import refit_now
from maintenance.reports.components import Lines, Table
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


def test_of_a_very_long_table_the_file_has_the_first_rows_and_says_so():
    def shown(count, standalone):
        table = Table("Machines", ["Machine"], Lines(range(count), lambda number: [f"T-{number}"]))
        html = render_to_string("reports/components/table.html", {"table": table, "standalone": standalone})
        return html.count("scope=row"), "the first 50 rows of 1,200" in html

    assert [shown(1200, True), shown(200, True), shown(201, False)] == [(50, True), (200, False), (201, False)]


def test_in_a_very_large_fleet_only_the_worst_machines_get_a_curve(company, monkeypatch, only_analyses):
    only_analyses("reliability")
    monkeypatch.setattr(machines, "_MOST_FITTED", 1)
    first, second, *_rest = Report.read(refit_now(fleet_with_history()).result).section(Reliability).machines.rows
    assert first.fit
    assert second.mtbf_hours
    assert "only the 1 machines that fail most often" in reason_text(second.fit)
