import re

import pytest
from django.utils import timezone, translation
from django.utils.html import strip_tags

from maintenance.analyses.forecast.analysis import ANALYSIS
from maintenance.analyses.forecast.issuing import issue_past
from maintenance.analyses.forecast.result import Forecast
from maintenance.refits.report import Report
from maintenance.refits.running import refit_now
from maintenance.reports.rendering import section_html
from maintenance.reports.summary import findings
from tests.analyses.forecast.fleets import steady_fleet, tractor_fleet
from tests.factories import at


@pytest.fixture(autouse=True)
def _june(monkeypatch, only_analyses):
    only_analyses("forecast")
    monkeypatch.setattr(timezone, "now", lambda: at("2024-06-09"))


def words(html):
    return " ".join(strip_tags(re.sub(r"(?s)<script.*?</script>", "", html)).split())


def test_the_page_and_the_terminal_show_the_months_the_scorecard_and_both_strategies(client_as):
    fleet = tractor_fleet()
    issue_past(fleet, months=3)
    report = Report.read(refit_now(fleet).result)
    page, text = (
        words(client_as("viewer").get("/fleets/main/forecast/").text),
        " ".join(" ".join(findings(ANALYSIS, report)).split()),
    )
    ratio = report.section(Forecast).ageing.ratio.ratio
    for said in ("from July 2024 to June 2025", f"fail {ratio:.2f} times as often", "association"):
        assert said in page
        assert said in text
    for step in (
        "of 2 forecasts",
        "Durbin–Watson",
        "Dickey–Fuller",
        "Box–Cox",
        "Ljung–Box",
        "Preventive: Partial autocorrelation",
    ):
        assert step in page
    assert "worked out afterwards" in page
    assert "Enter planned hours" not in page
    with translation.override("fa"):
        latin = set(re.findall(r"[A-Za-z]{3,}", words(section_html("forecast", report))))
    assert latin <= {"ARIMA", "MASE", "RMSE", "MAPE", "AICc", "ACF", "PACF", "exp"}


def test_a_small_fleets_page_names_the_fallback_and_what_is_missing(client_as):
    refit_now(steady_fleet("2024-02-01", every_hours=400))
    page = words(client_as("manager").get("/fleets/main/forecast/").text)
    assert "The forecast is the plain average" in page
    assert "one method against another: 4 so far, and it needs 4 more" in page
    assert "their rate to age: 7 so far, and it needs 3 more" in page
    assert "Enter planned hours" in page
    assert "spread evenly over the months" in page
    assert not re.search(r"\d\.\d+ to ", page)
