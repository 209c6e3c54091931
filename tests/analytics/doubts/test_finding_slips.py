from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from pytest import approx

from analytics.doubts import find_doubts, without_doubted
from analytics.exposure import Kind, Log, Readings, Season, Stops, WorkingCalendar, instant, measure
from analytics.kpis import repair_times, summarise
from tests.analytics.logs import ALWAYS, NAN, sugarcane


def on(text):
    return instant(datetime.fromisoformat(text).replace(tzinfo=UTC))


def log_with(*rows, as_of="2027-06-01", readings=(), **columns):
    """Thirty failures of 2, 3 and 4 hours and costs of 90, 100 and 110, every fourth day from 2 March, and `rows`."""
    hours = np.tile([2.0, 3, 4], 10)
    stopped = on("2025-03-02 08:00") + 96 * np.arange(30)
    table = {"stopped_at": stopped, "returned_at": stopped + hours, "repair_hours": hours, "cost": 70 + 10 * hours}
    table |= {"kind": np.zeros(30), "confirmed": np.zeros(30), "return_unknown": np.zeros(30)} | columns
    for row in rows:
        given = {name: on(value) if isinstance(value, str) else value for name, value in row.items()}
        default = {"kind": 0, "confirmed": False, "return_unknown": "returned_at" not in row}
        table = {name: np.append(values, (default | given).get(name, NAN)) for name, values in table.items()}
    count = len(table["stopped_at"])
    stops = Stops.of(np.arange(count) % 5, key=np.arange(count), **table)
    return Log(on(as_of), np.full(5, NAN), np.full(5, NAN), stops, Readings.of(*zip(*readings, strict=True)))


def found(log, calendar=ALWAYS):
    return [(each.code, each.slip) for each in find_doubts(log, calendar)]


def kpis(log):
    exposure = measure(without_doubted(log, find_doubts(log, ALWAYS)), ALWAYS)
    return summarise(exposure, repair_times(exposure, ALWAYS))


MAY = {"stopped_at": "2025-05-06 08:00"}
SLIPS = [
    (MAY | {"returned_at": "2026-05-06 11:00"}, "downtime", "year"),
    (MAY | {"returned_at": "2025-06-06 11:00"}, "downtime", "month"),
    ({"stopped_at": "2025-03-06 08:00", "returned_at": "2025-06-03 11:00"}, "downtime", "day_and_month"),
    ({"stopped_at": "2015-05-06 08:00", "returned_at": "2015-05-06 11:00"}, "stop_date", "year"),
    ({"stopped_at": "2024-05-06 08:00", "returned_at": "2025-05-06 11:00"}, "stop_date", "year"),
    ({"stopped_at": "2026-05-06 08:00"}, "stop_date", "year"),
    ({"stopped_at": "2025-12-04 08:00"}, "stop_date", "day_and_month"),
    (MAY | {"repair_hours": 180}, "repair_hours", "minutes"),
    (MAY | {"returned_at": "2025-05-06 09:00", "repair_hours": 30}, "repair_hours", "minutes"),
    (MAY | {"repair_hours": 9999}, "repair_hours", "placeholder"),
    (MAY | {"cost": 1000}, "cost", "digit"),
]


def test_a_tidy_log_has_no_doubt():
    assert found(log_with()) == []


@pytest.mark.parametrize(("row", "code", "slip"), SLIPS)
def test_a_slip_is_named_and_left_out_and_its_failure_still_counts(row, code, slip):
    log = log_with(row)
    assert found(log) == [(code, slip)]
    figures = kpis(log)
    assert (figures.failures, figures.cost) == (31, 3000)
    assert figures.mttr_hours == approx(3, abs=0.07)
    assert figures.operating_hours == approx(kpis(log_with()).operating_hours, abs=1.01)


@pytest.mark.parametrize("row", [row for row, _code, _slip in SLIPS])
def test_a_confirmed_record_is_not_doubted(row):
    assert found(log_with(row | {"confirmed": True})) == []


@pytest.mark.parametrize(
    "row",
    [
        MAY | {"returned_at": "2025-05-26 15:00"},
        MAY | {"returned_at": "2025-06-06 11:00", "repair_hours": 180, "cost": 5000},
        MAY | {"returned_at": "2025-06-06 11:00", "kind": Kind.OVERHAUL},
        MAY | {"cost": 9000, "kind": Kind.OVERHAUL},
        {"stopped_at": "2024-11-06 08:00", "kind": Kind.SERVICE},
    ],
)
def test_long_repairs_overhauls_and_winter_services_are_real(row):
    assert found(log_with(row)) == []


def test_the_first_failure_after_a_silence_is_a_return_to_work():
    assert found(log_with({"stopped_at": "2026-03-05 08:00"}, as_of="2026-03-20")) == []


def test_the_end_of_the_season_before_is_no_stray():
    log = log_with({"stopped_at": "2024-06-25 08:00"})
    assert found(log) == [("stop_date", "year")]
    assert found(log, WorkingCalendar(season=Season((3, 1), (6, 30)))) == []


def test_a_stop_with_a_doubted_date_is_in_no_month():
    log = log_with({"stopped_at": "2024-02-06"}, {"stopped_at": "2024-04-20"})
    exposure = measure(without_doubted(log, find_doubts(log, ALWAYS)), ALWAYS)
    march = summarise(exposure, repair_times(exposure, ALWAYS), on("2025-03-01"), on("2025-04-01"))
    assert (exposure.windows.start, march.failures, kpis(log).failures) == (on("2025-03-02 08:00"), 8, 32)


@pytest.mark.parametrize("placeholder", [0, 9999])
def test_a_placeholder_in_most_of_a_column_is_not_filled_in(placeholder):
    log = log_with(repair_hours=[placeholder] * 20 + [8] * 10, returned_at=np.full(30, NAN), return_unknown=np.ones(30))
    assert found(log) == [("unfilled_repair_hours", "placeholder")]
    assert (kpis(log).mttr_hours, kpis(log).unfilled_repair_hours) == (8, 20)


def test_a_shop_that_adds_up_a_large_crews_hours_is_believed():
    assert found(log_with(repair_hours=[3] * 24 + [30] * 3 + [9] * 3)) == []


def test_a_few_zeros_count():
    assert kpis(log_with(repair_hours=[0] * 10 + [3] * 20)).mttr_hours == 2


@pytest.mark.parametrize(("last", "doubts"), [(1800, [("meter", "digit")]), (180, []), (420, [])])
def test_a_digit_too_many_on_a_meter(last, doubts):
    start = on("2025-03-01")
    readings = [(1, start + 240 * step, 20 * step, False) for step in range(10)]
    log = log_with(readings=[*readings, (0, start, 20, False), (0, start + 1920, last, False)])
    assert found(log) == doubts
    assert (last in without_doubted(log, find_doubts(log, ALWAYS)).readings.meter_hours) == (not doubts)


def test_a_short_job_on_a_waiting_machine_leaves_it_down_and_asks():
    stops = Stops.of([0, 0], [0, 216], returned_at=[NAN, 217])
    log = Log(720, np.full(1, NAN), np.full(1, NAN), stops)
    assert (found(log), kpis(log).availability) == ([("still_open", "left_open")], 0)
    confirmed = replace(log, stops=replace(stops, confirmed=np.array([True, False])))
    assert (found(confirmed), kpis(confirmed).availability) == ([], 0)


def test_the_harvester_log_is_believed(shared_data):
    real = sugarcane(shared_data)
    assert len(find_doubts(real.log, real.calendar)) <= 0.005 * len(real.log.stops)


@pytest.mark.parametrize("cost", [0.1, 100, 130, 7e9])
def test_a_flat_rate_for_every_job_is_no_slip(cost):
    assert found(log_with(cost=np.full(30, float(cost)))) == []
