from decimal import Decimal

import pytest
from django.urls import reverse

from maintenance.records.models import Alias, Condition, Covariate, Event, Fleet, Labour, Part, PartUse
from maintenance.refits.inputs.stored import stored_records
from tests.factories import at, make_event

LINES = {"parts-TOTAL_FORMS": 3, "parts-INITIAL_FORMS": 0, "labour-TOTAL_FORMS": 2, "labour-INITIAL_FORMS": 0}
CARD = {
    "failure_mode": "Torn belt",
    "parts-0-part": "v belt",
    "parts-0-quantity": "۲",
    "parts-1-part": "Oil",
    "parts-1-quantity": "1.5",
    "parts-1-unit_price": "4.10",
    "labour-0-mechanic": "Reza",
    "labour-0-hours": "1:30",
    "labour-0-cost": "30",
}


@pytest.fixture
def stop(machine):
    Part.objects.create(code="VBelt", name="Fan belt", unit_price=10)
    return make_event(machine, "2025-03-20 09:00")


def send(client, stop, typed):
    return client.post(reverse("shop:job", args=[stop.pk]), LINES | typed, follow=True)


def cost_in_the_statistics(stop):
    return stored_records(stop.machine.fleet_id).stops["cost"][0]


def test_a_return_takes_the_lines_once_and_the_cost_adds_up(clerk, stop):
    assert "“Oil” is a new part." in send(clerk, stop, CARD | {"return": ""}).text
    send(clerk, stop, CARD | {"return": ""})
    stop = Event.objects.get()
    assert (stop.returned_at, stop.failure_mode, stop.cost) == (at("2025-03-20 12:00"), "Torn belt", None)
    assert (PartUse.objects.count(), Labour.objects.get().hours, stop.total_cost) == (2, 1.5, Decimal("56.15"))
    assert cost_in_the_statistics(stop) == pytest.approx(56.15)
    sheet = clerk.get(reverse("shop:work_order", args=[stop.pk])).text
    assert all(text in sheet for text in ("Torn belt", "VBelt Fan belt", "Reza", "56.15"))


def test_a_typed_cost_wins_and_a_later_price_changes_only_lines_without_one(clerk, stop):
    send(clerk, stop, {"parts-0-part": "fan belt"})
    PartUse.objects.create(event=stop, part=(part := Part.objects.get()))
    revision = Fleet.objects.get().revision
    part.unit_price = 25
    part.save()
    assert (cost_in_the_statistics(stop), Fleet.objects.get().revision != revision) == (35, True)
    send(clerk, stop, {"cost": "0"})
    assert (Event.objects.get().total_cost, cost_in_the_statistics(stop), Event.objects.get().is_open) == (0, 0, True)


def test_the_same_part_can_be_added_again_from_a_fresh_form(clerk, stop):
    send(clerk, stop, {"parts-0-part": "VBelt", "parts-1-part": "VBelt"})
    seen = clerk.get(reverse("shop:job", args=[stop.pk])).context["form"]["seen_part"].value()
    send(clerk, stop, {"parts-0-part": "VBelt", "seen_part": seen})
    assert PartUse.objects.count() == 3


def test_names_follow_earlier_spellings_and_are_offered(clerk, stop, machine):
    Alias.objects.create(kind="part", alias="B-7", code="VBelt")
    send(clerk, stop, {"failure_mode": "Oil leak", "labour-0-mechanic": "علی رضا", "labour-0-hours": 1})
    later = make_event(machine, "2025-03-20 11:00")
    send(
        clerk,
        later,
        {"failure_mode": "oil  LEAK", "labour-0-mechanic": "عليرضا", "labour-0-hours": 2, "parts-0-part": "b-7"},
    )
    assert set(Labour.objects.values_list("mechanic", "event__failure_mode")) == {("علی رضا", "Oil leak")}
    assert Part.objects.count() == 1
    for table, typed, offered in (
        ("failure-mode", "LEAK", "Oil leak"),
        ("mechanic", "رضا", "علی رضا"),
        ("part", "fan", "VBelt"),
    ):
        assert clerk.get(reverse("shop:codes", args=[table]), {"q": typed}).json()["codes"][0]["code"] == offered


@pytest.mark.parametrize(
    "slip",
    [
        {"parts-0-quantity": "-1"},
        {"labour-0-hours": ""},
        {"parts-2-quantity": "3"},
        {"cost": "much"},
        {"parts-1-unit_price": "1e30"},
    ],
)
def test_a_refused_form_stores_nothing_and_keeps_what_was_typed(clerk, stop, slip):
    page = send(clerk, stop, CARD | slip | {"return": ""}).text
    assert all(text in page for text in ("Nothing was saved", 'value="Torn belt"', 'value="Oil"', 'name="return"'))
    assert (Event.objects.get().version, Part.objects.count(), PartUse.objects.count()) == (1, 1, 0)


def test_a_box_left_alone_keeps_what_a_colleague_typed(clerk, stop):
    send(clerk, stop, {"cost": "70"})
    send(clerk, stop, {"failure_mode": "Leak", "cost": "", "initial-cost": ""})
    assert Event.objects.values_list("cost", "failure_mode").get() == (70, "Leak")


def test_a_viewer_and_an_outsider_add_nothing(client_as, stop, other_company):
    assert send(client_as("viewer"), stop, CARD).status_code == 403
    send(client_as("owner", other_company), stop, CARD)
    assert not PartUse.unscoped.exists()


def test_a_breakdown_takes_its_place_urgency_and_conditions(clerk, machine):
    slope = Covariate.objects.create(code="slope")
    typed = {"machine": "T-1", "place": "field", "urgent": "on", f"condition-{slope.pk}": "1e20"}
    assert (clerk.post(reverse("shop:breakdown"), typed).status_code, Event.objects.count()) == (200, 0)
    clerk.post(reverse("shop:breakdown"), typed | {f"condition-{slope.pk}": "0"})
    assert Condition.objects.values_list("event__place", "event__urgent", "number").get() == ("field", True, 0)


def test_a_stop_that_was_deleted_meanwhile_is_named(clerk, stop):
    Event.objects.get().delete()
    assert "was deleted by" in send(clerk, stop, CARD).text
