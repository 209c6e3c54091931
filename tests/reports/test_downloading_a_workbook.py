import io

import pytest
from django.utils import translation
from openpyxl import load_workbook

from maintenance.records.models import Event, Subsystem
from maintenance.refits.analysis import analyses
from maintenance.refits.report import Report
from maintenance.refits.running import refit_now
from maintenance.reports.summary import findings, headline
from maintenance.reports.workbook import render_workbook
from tests.factories import make_fleet
from tests.reports.fleets import fleet_with_history


def test_it_has_each_analysis_with_numbers_as_numbers_and_names_as_text(client_as):
    fleet = fleet_with_history(days=200)
    Event.objects.update(subsystem=Subsystem.objects.create(code="=1+1"))
    report = Report.read(refit_now(fleet).result)
    response = client_as("viewer").get("/fleets/tractors/workbook/")
    assert response["Content-Disposition"].endswith('.xlsx"')
    book = load_workbook(io.BytesIO(response.content))
    assert {"Overview", "Reliability", "Forecast", "Capacity", "Policies"} <= set(book.sheetnames)
    assert all(sheet.max_row > 3 for sheet in book)
    summary = {row[0]: row[1] for row in book["Overview"].values}
    assert headline(report) in summary
    assert summary["Availability"] == pytest.approx(report.kpis.availability, abs=0.001)
    assert summary["Time between failures (MTBF)"] == pytest.approx(report.kpis.mtbf_hours, rel=0.01)
    assert book["Reliability"]["A1"].value == findings(analyses()["reliability"], report)[0]
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert not any("<span" in str(cell.value) for cell in cells)

    with translation.override("fa"):
        persian = load_workbook(io.BytesIO(render_workbook(report, fleet)))
    assert persian.worksheets[0].sheet_view.rightToLeft
    numbers = [
        [cell.value for sheet in each for row in sheet.rows for cell in row if cell.data_type == "n" and cell.value]
        for each in (book, persian)
    ]
    assert numbers[0] == numbers[1]


def test_before_the_first_refit_it_leads_back_to_the_fleet(client_as):
    make_fleet()
    assert client_as("viewer").get("/fleets/main/workbook/").url == "/fleets/main/"
