import numpy as np
from pytest import approx

from analytics.kpis import Maintainability, RepairBasis, repair_times, weighted_mean_hours
from tests.analytics.logs import DAY_SHIFT, NAN, exposure_of, stops_of


def test_repair_time_comes_from_the_best_basis_each_stop_has():
    stops = stops_of(
        *[(0, 9), (10, 34), (42, 46), (50, 57), (60, NAN)],
        repair_hours=[2.5, NAN, NAN, NAN, 4],
        repair_started_at=[1, 15, 43, NAN, 61],
    )
    repairs = repair_times(exposure_of(100, stops), DAY_SHIFT)
    assert repairs.hours == approx([2.5, 1 + 2, 3, 7, NAN], nan_ok=True)
    bases = [RepairBasis(basis).name for basis in repairs.basis]
    assert bases == ["REPAIR_HOURS", "WORKSHOP_HOURS", "WORKSHOP_HOURS", "DOWNTIME", "UNKNOWN"]


def test_a_return_on_the_date_of_the_stop_is_not_a_repair_of_no_time():
    exposure = exposure_of(100, stops_of((0, 0), (24, 72), date_only=True))
    assert repair_times(exposure, DAY_SHIFT).hours == approx([NAN, 48], nan_ok=True)


def test_the_tractor_study_check():
    assert weighted_mean_hours([335, 33], [0.15, 0.22]) == approx(0.156, abs=5e-4)
    counts, hours = [23, 15, 14, 7, 10, 12, 9, 4, 3, 2], [0.87, 3.25, 4.77, 7.1, 8.53, 11.25, 19.37, 25.85, 26.9, 39.25]
    jobs = Maintainability.of(
        (np.repeat(hours, counts), np.repeat(range(10), counts)),
        (np.repeat([0.15, 0.22], [335, 33]), np.repeat([0, 1], [335, 33])),
    )
    assert jobs.mean_repair_hours == approx(8.51, abs=5e-3)
    assert jobs.mean_maintenance_hours == approx((99 * 8.51 + 368 * 0.156) / 467, abs=2e-3)


def test_jobs_of_unknown_length_still_weigh_their_subsystem():
    repairs = np.array([2, NAN, NAN, 10]), np.array([1, 1, 1, 2])
    assert Maintainability.of(repairs, (np.array([NAN]), np.array([1]))) == Maintainability(4, 1, 4, None, None)
    assert Maintainability.of(repairs, (np.empty(0), np.empty(0, int))).mean_maintenance_hours == 4
