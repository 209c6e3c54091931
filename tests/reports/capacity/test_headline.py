import pytest
from django.utils import translation

from maintenance.refits.messages import reason_text
from maintenance.reports.sections.capacity.wording import remedies
from maintenance.reports.summary import headline


def report(**changes):
    capacity = {"status": "ok", "recommended_bays": 2, "current_bays": 1, "machines_required": 4, "confidence": 0.95}
    return {"capacity": capacity | {"rule": "cheapest_meeting_requirement", "requirement_met": True} | changes}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "Staff 2 bays instead of today's 1: the cheapest way to keep 4 of the machines up 95% of the time."),
        ({"current_bays": 0}, "instead of today's 0"),
        ({"current_bays": 2, "rule": "fewest_meeting_requirement"}, "Keep today's 2 bays: the fewest that keep 4"),
        ({"current_bays": None, "recommended_bays": 1, "rule": "short_wait"}, "Staff 1 bay: the fewest at which"),
        ({"rule": "cheapest", "requirement_met": None}, "cost the least"),
        ({"rule": "cheapest", "requirement_met": False}, "no number of bays keeps 4 of the machines up"),
    ],
)
def test_it_gives_the_bays_and_the_reason(changes, words):
    assert words in headline(report(**changes))
    with translation.override("fa"):
        assert "جایگاه" in headline(report(**changes))


def test_it_says_why_there_is_no_recommendation():
    section = {"status": "not_enough_data", "reason": "no_failures", "section": "capacity"}
    assert headline({"capacity": section}) == f"There is no recommendation yet. {reason_text(section)}"


def test_an_unreachable_requirement_comes_with_the_remedies_that_work():
    best, spares = remedies(
        {"shortfall": {"best_p_required_up": 0.71, "spare_machines": 2, "shop_hours_per_day": None}}
    )
    assert "at most 71%" in best
    assert "2 spare machines" in spares
