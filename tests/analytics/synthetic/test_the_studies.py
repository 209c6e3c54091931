import math

import numpy as np
import pytest

from analytics.synthetic import combines, trucks
from tests.factories import at


def test_the_trucks_hazard_ratios_are_the_studys_coefficients_taken_off_the_time_scale():
    ratios = [math.exp(trucks.DATED[name]) for name in ("shift=night", "services", "fragmentation", "haul=uphill")]

    assert ratios == pytest.approx([3.50, 0.39, 1.14, 1.84], abs=0.005)


def test_the_combines_ten_failure_modes_in_series_fail_about_every_17_hours():
    history = combines.study_combines(np.random.default_rng(0), start=at("2023-01-01"), days=3 * 365)
    lives = [life for subsystem in combines.SUBSYSTEMS.values() for life in subsystem.values()]
    in_series = 1 / sum(1 / (scale * math.gamma(1 + 1 / shape)) for shape, scale in lives)

    assert round(in_series) == 17
    assert len({(stop.subsystem, stop.severity) for stop in history.stops}) == 10
    assert sum(history.operating_hours) / len(history.stops) == pytest.approx(in_series, abs=0.5)
