from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analytics.exposure import Holds, Place, Reason, Stops, WorkingCalendar, measure
from analytics.kpis import RepairBasis, repair_times, split_downtime, summarise
from analytics.kpis.repairs import hours_so_far
from tests.analytics.logs import ALWAYS, DAY_SHIFT, NAN, exposure_of, stops_of


def with_holds(exposure, *holds):
    """Each is a stop's key, a start, an end and a reason."""
    return measure(replace(exposure.log, holds=Holds.of(*zip(*holds, strict=True))), exposure.calendar)


def causes(stops, *holds, calendar=ALWAYS, period=()):
    """The workshop is open from 08:00 to 16:00, and it is now hour 100."""
    exposure = with_holds(exposure_of(100, stops, calendar=calendar), *holds)
    return {cause: hours for cause, hours in split_downtime(exposure, DAY_SHIFT).by_cause(*period).items() if hours}


def test_a_job_card_is_split_by_hand():
    stop, hold = stops_of((6, 60), repair_started_at=10, key=1), (1, 12, 38, Reason.PARTS)
    assert causes(stop, hold) == approx({"shop_closed": 2 + 16, "waiting_for_bay": 2, "work": 2 + 2 + 4, "parts": 26})
    assert causes(stop, hold, calendar=DAY_SHIFT) == approx({"waiting_for_bay": 2, "work": 8, "parts": 4 + 6})
    assert causes(stop, hold, period=(11, 39)) == approx({"work": 2, "parts": 26})


@pytest.mark.parametrize(
    ("stop", "columns", "expected"),
    [
        ((8, 36), {}, {"unknown": 28}),
        ((8, 36), {"repair_hours": 3}, {"work": 3, "shop_closed": 16, "unknown": 9}),
        ((8, 36), {"repair_hours": 3, "repair_started_at": 8}, {"work": 3, "shop_closed": 16, "other_holds": 9}),
        ((8, 36), {"repair_hours": 14, "repair_started_at": 8}, {"work": 14, "shop_closed": 14}),
        ((8, 36), {"repair_started_at": 10, "place": Place.OUTSIDE}, {"outside": 28}),
        ((8, 13), {"repair_started_at": 10, "place": Place.FIELD}, {"unknown": 2, "work": 3}),
        ((14, 20), {"repair_started_at": 14, "place": Place.FIELD}, {"work": 6}),
        ((18, 20), {"repair_started_at": 18}, {"work": 2}),
        ((0, 48), {"repair_started_at": 24, "repair_hours": 5, "date_only": True}, {"work": 5, "unknown": 43}),
        ((15, NAN), {"repair_hours": 3, "return_unknown": True}, {"work": 3}),
        ((82, NAN), {}, {"waiting_for_bay": 6, "shop_closed": 12}),
        ((82, NAN), {"repair_started_at": 83}, {"waiting_for_bay": 1, "work": 5, "shop_closed": 12}),
    ],
)
def test_the_times_show_what_they_can_and_the_rest_is_unknown(stop, columns, expected):
    assert causes(stops_of(stop, **columns)) == approx(expected)


def test_an_open_job_is_not_said_to_wait_for_a_bay_in_a_log_without_starts():
    assert causes(stops_of((8, 10), (82, NAN))) == approx({"unknown": 20})


def test_open_hours_left_over_after_a_hold_are_a_second_wait_for_a_bay():
    stop = stops_of((8, 16), repair_started_at=8, repair_hours=3, key=1)
    assert causes(stop, (1, 10, 12, Reason.PEOPLE)) == approx({"work": 3, "other_holds": 2, "waiting_for_bay": 3})


def test_overlapping_stops_lose_time_once():
    joint = stops_of((8, 12), (8, 16), repair_started_at=[8, 12])
    assert causes(joint) == approx({"work": 8})
    meanwhile = stops_of((8, NAN), (33, 35), repair_started_at=[8, 33], key=[1, 2])
    assert causes(meanwhile, (1, 9, NAN, Reason.PARTS)) == approx({"work": 1, "parts": 91})


@pytest.mark.parametrize("seed", range(20))
def test_the_causes_add_up_to_the_lost_hours_of_any_choice(seed):
    rng, count = np.random.default_rng(seed), 60

    def sometimes(values, share=0.7):
        return np.where(rng.random(count) < share, values, NAN)

    at, length = rng.uniform(0, 1900, count), rng.exponential(30, count)
    stops = Stops.of(
        rng.integers(3, size=count),
        at,
        returned_at=sometimes(np.minimum(at + length, 2000), 0.95),
        repair_started_at=sometimes(at + length * rng.random(count) / 4),
        repair_hours=sometimes(rng.exponential(5, count)),
        place=rng.integers(3, size=count),
        kind=rng.integers(4, size=count),
        date_only=rng.random(count) < 0.1,
        key=np.arange(count),
    )
    held = at + rng.uniform(-2, 20, count)
    holds = zip(rng.permutation(count) // 2, held, sometimes(held + 9), rng.integers(5, size=count), strict=True)
    fleet = WorkingCalendar(rng.uniform(6, 24), 6, 5)
    exposure = exposure_of(2000, stops, calendar=fleet, observed_from=(0, 300, NAN), retired_at=(NAN, NAN, 1500))
    exposure = with_holds(exposure, *holds)
    split, repairs = split_downtime(exposure, DAY_SHIFT), repair_times(exposure, DAY_SHIFT)
    for choice in ({}, {"machines": rng.random(3) < 0.6}, {"stops": rng.random(count) < 0.5}):
        for period in ((), sorted(rng.uniform(-50, 2050, 2))):
            hours = split.by_cause(*period, **choice).values()
            assert sum(hours) == approx(summarise(exposure, repairs, *period, **choice).lost_working_hours or 0)


def test_holds_are_not_repair_time():
    stops = stops_of((8, 36), (40, 60), (80, NAN), repair_started_at=[10, NAN, 80], key=[1, 2, 3])
    holds = (1, 9, 11, Reason.PEOPLE), (1, 14, 33, Reason.PARTS), (2, 45, 57, Reason.PARTS), (3, 83, NAN, Reason.PARTS)
    exposure = with_holds(exposure_of(100, stops), *holds)
    assert repair_times(exposure, DAY_SHIFT).hours == approx([3 + 3, 20 - 12, NAN], nan_ok=True)
    assert hours_so_far(exposure, DAY_SHIFT, RepairBasis.WORKSHOP_HOURS) == approx([3])
