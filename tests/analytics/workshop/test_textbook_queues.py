import pytest

from analytics import workshop


@pytest.mark.parametrize(("per_shift", "hours"), [(0.2, 83.3), (0.3, 40.8), (0.4, 27.0), (0.5, 20.2)])
def test_mm1_gives_the_tractor_studys_downtimes(per_shift, hours):
    assert workshop.mm1(0.104 / 8, per_shift / 8).mean_downtime == pytest.approx(hours, abs=0.05)


def test_mm1_gives_the_tractor_studys_queue_lengths():
    queue = workshop.mm1(0.104, 0.2)
    assert (queue.machines_down, queue.machines_waiting) == pytest.approx((1.083, 0.563), abs=0.0005)
    assert queue.mean_wait == pytest.approx(0.52 * queue.mean_downtime)


def test_two_bays_worked_by_hand():
    queue = workshop.mmc(1, 1, bays=2)  # P(empty) = 1/3, so Lq = 1/3.
    assert (queue.utilisation, queue.machines_waiting, queue.machines_down) == pytest.approx((1 / 2, 1 / 3, 4 / 3))


@pytest.mark.parametrize("arrival_rate", [2, 3])
def test_an_overloaded_queue_has_no_means(arrival_rate):
    queue = workshop.mmc(arrival_rate, 1, bays=2)
    assert (queue.stable, queue.machines_down, queue.mean_downtime) == (False, None, None)


def test_a_thousand_bays_do_not_overflow():
    assert 900 < workshop.mmc(900, 1, bays=1000).machines_down < 900.1


def test_a_negative_rate_is_refused():
    with pytest.raises(ValueError, match="failure rate"):
        workshop.mm1(-1, 1)
