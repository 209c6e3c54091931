from dataclasses import replace

import pytest

from analytics.exposure import measure
from analytics.kpis import repair_times, summarise
from tests.analytics.logs import ALWAYS, NAN, exposure_of, stops_of


def kpis(exposure, *period):
    return summarise(exposure, repair_times(exposure, ALWAYS), *period)


@pytest.mark.parametrize("returned", [NAN, 1900])
def test_a_machine_sold_while_down_stops_being_down_when_sold(returned):
    exposure = exposure_of(2000, stops_of((100, 104), (400, returned)), retired_at=500)
    sold = kpis(exposure)
    assert (sold.failures, sold.operating_hours, sold.lost_working_hours) == (2, 396, 104)
    assert (sold.mttr_hours, sold.mean_downtime_hours, sold.backlog) == (4, 4, 0)
    assert not sold.availability_is_upper_bound
    assert kpis(exposure, 0, 450).backlog == 1


def test_a_bill_after_the_sale_adds_only_its_cost():
    log = exposure_of(2000, stops_of((100, 104), (900, 1000), cost=[10, 70]), retired_at=500).log
    sold = kpis(measure(log.with_late_bills(), ALWAYS))
    assert (sold.failures, sold.operating_hours, sold.mttr_hours, sold.cost) == (1, 496, 4, 80)


@pytest.mark.parametrize(
    ("every_days", "quiet_days", "in_use", "ended"),
    [
        (7, 100, False, False),
        (7, 200, False, True),
        (7, 200, True, False),
        (60, 200, False, False),
        (7, 400, True, True),
    ],
)
def test_a_quiet_fleet_has_not_ended_its_records(every_days, quiet_days, in_use, ended):
    stops = stops_of(*((24 * every_days * step, 24 * every_days * step + 1) for step in range(30)))
    log = exposure_of(stops.returned_at[-1] + 24 * quiet_days, stops).log
    assert measure(replace(log, in_use=in_use), ALWAYS).windows.end == (stops.returned_at[-1] if ended else log.as_of)


def test_repairs_within_a_day_count_in_the_mean_beside_longer_ones():
    stops = stops_of((0, 0), (24, 24), (48, 48), (72, 72 + 96), date_only=True, repair_hours=[NAN, NAN, 4, NAN])
    figures = kpis(exposure_of(200, stops))
    assert (figures.mean_downtime_hours, figures.downtimes, figures.zero_downtimes) == (25, 4, 2)
