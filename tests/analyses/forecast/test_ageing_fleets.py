from dataclasses import replace
from datetime import time, timedelta

import numpy as np
import pytest

from analytics.exposure import Log, Stops, WorkingCalendar, instant, measure
from analytics.forecast.wear import worn_hours
from analytics.synthetic.ageing import END, HOURS_A_DAY, ageing_fleet
from maintenance.analyses.forecast.build.outlook import coming_months
from maintenance.analyses.forecast.result import Forecast
from maintenance.analyses.forecast.words.outlook import method
from maintenance.refits.context import Context
from tests.factories import make_fleet

_REFUSED = {"status": "not_enough_data", "reason": "Not asked for.", "code": "nothing_scored", "details": {}}


@pytest.fixture
def fleet(company):
    return make_fleet(day_start=time(0), hours_per_day=HOURS_A_DAY, days_per_week=7)


def simulate(fleet, seed, shape, first_age=0, **options):
    options = {"years": 2, "mtbf_hours": 100, "metered": False} | options
    truth = ageing_fleet(np.random.default_rng(seed), shape=shape, first_ages=np.full(12, first_age), **options)
    context = Context(fleet, END - timedelta(microseconds=1))
    context.recorded = replace(context.recorded, log=replace(truth.log, as_of=instant(context.as_of)))
    return context, truth.expected_next_year


@pytest.mark.parametrize(
    ("shape", "options"),
    [(0.6, {}), (1.5, {"season": 0.4}), (2, {"years": 1.5}), (3, {"metered": True}), (2.5, {"first_age": 3000})],
)
def test_the_coming_year_of_a_fleet_with_a_trend_is_forecast_within_a_tenth(fleet, shape, options):
    ratios = []
    for seed in range(6):
        context, expected = simulate(fleet, seed, shape, unlike=0.25, **options)
        ratios.append(coming_months(context).total.failures / expected)
    assert np.mean(ratios) == pytest.approx(1, abs=0.1)


def test_a_season_alone_gives_no_rise(fleet):
    fleets = [simulate(fleet, seed, 1, years=1.5, season=0.5) for seed in range(8)]
    ratios = [coming_months(context).total.failures / expected for context, expected in fleets]
    assert np.mean(ratios) == pytest.approx(1, abs=0.1)


def test_the_rise_is_in_each_months_rate_and_not_in_its_hours(fleet):
    found = coming_months(simulate(fleet, 0, 2)[0])
    assert found.wear == "worsening"
    assert found.total.operating_hours == pytest.approx(12 * 365 * HOURS_A_DAY, rel=0.01)
    # The rate is in proportion to age, which is 24.5 months in the first month and 35.5 in the last.
    assert found.periods[-1].rate_per_hour / found.periods[0].rate_per_hour == pytest.approx(35.5 / 24.5, rel=0.15)


def test_the_page_says_that_hours_are_weighted_and_an_older_report_still_opens(fleet):
    context = simulate(fleet, 0, 0.6)[0]
    stored = coming_months(context).as_json() | {"ageing": _REFUSED, "scorecard": _REFUSED}
    assert method(Forecast.read(stored)).startswith("Failures come less often")
    del stored["wear"]
    assert "weighted" not in method(Forecast.read(stored))


def test_hours_are_weighted_as_worked_out_by_hand():
    # Failures by hour t are in proportion to t², so twelve months hold 1, 3, 5, … 23 parts in 144, and the next 25.
    times = 8640 * np.sqrt((np.arange(4000) + 0.5) / 4000)
    log = Log(8640.0, np.zeros(1), np.full(1, np.nan), Stops.of(np.zeros(4000, dtype=int), times, returned_at=times))
    exposure = measure(log, WorkingCalendar(hours_per_day=24))
    worn = worn_hours(exposure, 720.0 * np.arange(13), np.full(12, 720.0), np.array([720.0, 0]), worsening=True)
    assert np.append(worn.past, worn.ahead) == pytest.approx(60 * np.array([*range(1, 27, 2), 0]), rel=0.1)
