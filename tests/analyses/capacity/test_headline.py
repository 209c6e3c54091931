import pytest
from django.utils import translation

from maintenance.analyses.capacity.result import Capacity
from maintenance.analyses.capacity.words.advice import reason
from maintenance.analyses.capacity.words.notes import explanations, warnings
from maintenance.refits.messages import assumption, reason_text
from maintenance.refits.types import Refusal
from maintenance.reports.summary import headline
from tests.results import made_up, report_of

DISAGREES = {"agrees": False, "recorded_hours": 900, "simulated_hours": 400}


def capacity(bays="444422222222", hours=1137, cost=None, bay_hours=500, **changes):
    """The twelve months begin in October."""
    months = [{"start": f"2025-{(9 + index) % 12 + 1:02}-01", "bays": int(count)} for index, count in enumerate(bays)]
    fields = {
        "months": months,
        **dict.fromkeys(("recommended_bays", "peak_bays"), int(max(bays))),
        "current_bays": 3,
        "saving": {"machine_hours": hours, "cost": cost, "bay_hours": bay_hours},
        "best_share": 0.9,
        "plausible_bays": [4, 4],
        "machines": 6,
        "machines_required": 4,
        "confidence": 0.95,
        "requirement_met": True,
        "shortfall": None,
        "overloaded": False,
        "shared_with": [],
        "repair_basis": "repair_time",
        "options": [{"cost_per_year": 1}],
    }
    return made_up(Capacity, **fields | changes)


def report(assumptions=(), **changes):
    return report_of(capacity=capacity(**changes), assumptions=assumptions)


def test_it_gives_the_bays_the_saving_and_how_sure_that_is():
    assert headline(report()) == (
        "Staff 4 bays in October–January and 2 otherwise. Against today's 3, that saves about 1,100 machine-hours a "
        "year. 4 is best in 9 of 10 plausible cases."
    )


def test_a_handful_of_repairs_claims_no_odds():
    said = headline(report([assumption("few_timed_repairs", repairs=2, more=8)]))
    assert said.endswith("a year. This is only a rough guide until 8 more repairs are recorded with their length.")


@pytest.mark.parametrize(("bays", "said"), [("1", False), ("2", True)])
def test_fewer_bays_are_suggested_only_where_there_can_be_fewer(bays, said):
    notes = explanations(capacity(bays * 12, repair_basis="downtime"))
    assert any("fewer bays may be enough" in note for note in notes) is said


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"bays": "422222242244"}, "in May, August–October and 2 otherwise"),
        ({"bays": "443211111111"}, "in October–November and 1 to 3 otherwise"),
        ({"bays": "424242422222"}, "4 bays in the busiest months, and down to 2"),
        ({"bays": "3" * 12}, "Keep today's 3 bays. 3 is best"),
        ({"bays": "1" * 12, "current_bays": None, "saving": None}, "Staff 1 bay all year. 1 is best"),
        ({"current_bays": 0, "saving": None}, "Today the workshop has none."),
        ({"cost": 12_345}, "and 12,000 in cost"),
        ({"cost": -12_345}, "and costs 12,000 more"),
        ({"hours": -80, "cost": 950}, "costs about 950 less a year, even with 80 more machine-hours"),
        ({"hours": -80}, "frees about 500 bay-hours a year, for 80 more"),
        ({"hours": 0}, "with no more downtime"),
        ({"hours": 0, "cost": 950}, "costs about 950 less a year, with no more downtime"),
        ({"best_share": 0.2, "plausible_bays": [2, 6]}, "4 is a compromise"),
        ({"unseen_bays": [2, 5]}, "Staff 2 to 5 bays in the busiest months. The records do not show"),
        (
            {"bays": "4" * 12, "unseen_bays": [2, 4], "repair_basis": "downtime"},
            "to 4 bays. It takes 4 only if",
        ),
        ({"best_share": 0, "plausible_bays": [1, 9]}, "4 is a compromise: plausible cases call for 1 to 9."),
        ({"best_share": 0.96}, "9 of 10"),
        ({"recommended_bays": 3}, "If the number cannot change during the year, staff 3."),
        ({"requirement_met": False}, "No number of bays keeps 4 of the machines up 95% of the time."),
    ],
)
def test_each_situation_has_its_own_words(changes, words):
    assert words in headline(report(**changes))
    with translation.override("fa"):
        assert not any(letter.isascii() and letter.isalpha() for letter in headline(report(**changes)))


def test_a_replay_that_disagrees_comes_before_the_advice():
    assert headline(report(replay=DISAGREES)).startswith("Treat this with caution")


def test_it_says_why_there_is_no_recommendation():
    section = Refusal(status="not_enough_data", reason="no_failures", section="capacity")
    assert headline(report_of(capacity=section)) == f"There is no recommendation yet. {reason_text(section)}"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"replay": DISAGREES}, "records show 900. Machines may be waiting for parts"),
        ({"replay": DISAGREES | {"recorded_hours": 100}}, "done in the field"),
        ({"overloaded": True, "peak_bay_use": 0.97}, "overloaded: in the busiest month its bays are taken for 97%"),
        ({"current_bays": 0}, "no bays"),
        ({"machines": 1}, "One machine never waits"),
        ({"options": [{"cost_per_year": None}]}, "Enter a bay cost and a downtime cost"),
        ({"repair_basis": "downtime"}, "waiting is counted as repair work"),
        ({"repair_basis": "downtime_less_waiting"}, "worked out and taken off"),
        (
            {"shortfall": {"best_p_required_up": 0.71, "spare_machines": 2, "shop_hours_per_day": 14}},
            "at most 71% of the time. With enough bays, 2 spare machines would meet the requirement. With enough bays, "
            "opening the workshop 14 hours",
        ),
    ],
)
def test_each_awkward_shop_is_explained(changes, words):
    def notes(shown):
        return " ".join(warnings(shown) + explanations(shown))

    assert words in notes(capacity(**changes)) and not notes(capacity())


def test_bays_chosen_for_another_fleet_are_not_said_to_meet_a_requirement_that_none_can():
    met, unmet = (
        reason(made_up(Capacity, rule="cheapest_meeting_requirement", requirement_met=each)) for each in (True, False)
    )
    assert "keeps the required machines up" in met and "keeps the required machines up" not in unmet
