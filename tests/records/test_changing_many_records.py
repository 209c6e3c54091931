from decimal import Decimal

import pytest
from django.urls import reverse

from maintenance.accounts.models import Change
from maintenance.records import writing
from maintenance.records.models import Event, Fleet, Stale
from tests.factories import at, make_machine


@pytest.fixture
def stops(company):
    machine = make_machine("T-1")
    writing.save(*(Event(machine=machine, stopped_at=at("2024-03-01 08:00"), cost=5) for _each in range(520)))
    return list(Event.objects.order_by("pk"))


def test_changes_are_stored_in_bulk_with_a_version_and_a_trail_each(stops, django_assert_max_num_queries):
    revision = Fleet.objects.get().revision
    for stop in stops[1:]:
        stop.cost = Decimal("7.5")
    stops[-1].note = "belt"
    with django_assert_max_num_queries(30):
        writing.store(stops)

    assert list(Event.objects.order_by("pk").values_list("cost", "note", "version")) == [
        (5, "", 1),
        *[(Decimal("7.5"), "", 2)] * 518,
        (Decimal("7.5"), "belt", 2),
    ]
    changes = Change.objects.filter(action="changed")
    last = changes.get(object_id=stops[-1].pk, table="records.event")
    assert (changes.count(), last.label) == (519, "T-1 2024-03-01 08:00")
    assert (last.before, last.after) == ({"cost": "5", "note": None}, {"cost": "7.5", "note": "belt"})
    assert Fleet.objects.get().revision != revision


@pytest.mark.parametrize("meanwhile", [Event.save, Event.delete])
def test_one_record_that_someone_else_touched_stops_them_all(stops, meanwhile):
    theirs = Event.objects.get(pk=stops[-1].pk)
    theirs.note = "belt"
    meanwhile(theirs)
    for stop in stops:
        stop.cost = 7
    with pytest.raises(Stale):
        writing.store(stops)
    assert not Event.objects.filter(cost=7).exists()


def test_a_long_audit_trail_is_not_counted_to_its_end(stops, client_as):
    assert "More than 500" in client_as("manager").get(reverse("admin:accounts_change_changelist")).text
