import pytest

from analytics.workshop import Choice, Option, recommend


def options(chances=(None,) * 4, costs=(None,) * 4, waits=(9, 2, 0.9, 0.1)):
    rows = enumerate(zip(waits, chances, costs, strict=True), start=1)
    same = dict.fromkeys(
        ("machines_down", "machine_hours_lost", "mean_downtime_hours", "mean_lost_hours", "bay_use"), 1
    )
    return [
        Option(bays=bays, mean_wait_hours=wait, mean_repair_hours=10, p_required_up=chance, cost_per_year=cost, **same)
        for bays, (wait, chance, cost) in rows
    ][::-1]


def test_the_cheapest_that_meets_the_requirement_wins():
    choice = recommend(options((0.5, 0.96, 0.97, 0.99), (1, 4, 3, 5)))
    assert choice == Choice(3, "cheapest_meeting_requirement", True)


def test_with_no_requirement_the_cheapest_wins_and_a_tie_goes_to_fewer_bays():
    assert recommend(options(costs=(4, 3, 3, 5))) == Choice(2, "cheapest", None)


def test_with_no_costs_the_fewest_that_meet_the_requirement_win():
    assert recommend(options((0.949, 0.95, 0.97, 0.99))) == Choice(2, "fewest_meeting_requirement", True)


def test_with_neither_the_wait_must_be_under_a_tenth_of_the_repair():
    assert recommend(options()) == Choice(3, "short_wait", None)
    assert recommend(options(waits=(9, 2, 1.05, 0.1))).bays == 4


def test_an_unreachable_requirement_is_flagged_and_set_aside():
    assert recommend(options((0.1, 0.2, 0.3, 0.3), (4, 3, 5, 6))) == Choice(2, "cheapest", False)


def test_no_options_is_an_error():
    with pytest.raises(ValueError, match="no options"):
        recommend([])
