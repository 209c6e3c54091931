import numpy as np
import pytest

from maintenance.records import writing
from maintenance.records.models import Event, Labour
from maintenance.refits.inputs import stops
from tests.factories import make_event, make_fleet, make_machine


@pytest.mark.parametrize("most_changed", [1, 500])
def test_reading_only_what_changed_gives_what_reading_everything_does(company, monkeypatch, most_changed):
    monkeypatch.setattr(stops, "_LONG_LOG", 1)
    monkeypatch.setattr(stops, "_MOST_CHANGED", most_changed)
    monkeypatch.setattr(stops, "_WITNESSES", 1)
    ours, theirs = make_machine(), make_machine("T-2", make_fleet("other"))
    _same, edited, deleted, moved, lined, emptied = (
        make_event(ours, f"2024-03-0{day}", f"2024-03-0{day} 10:00") for day in range(1, 7)
    )
    gone = Labour.objects.create(event=emptied, mechanic="Ali", hours=1, cost=9)
    log = Event.objects.filter(machine=ours)
    before = stops.read_stops(log, itemised=True)

    edited.cost, moved.machine = 40, theirs
    writing.save(edited, moved, Labour(event=lined, mechanic="Ali", hours=1, cost=7))
    writing.delete(deleted, gone)
    make_event(ours, "2024-02-01")

    again, whole = (stops.read_stops(log, True, earlier) for earlier in (before, None))
    for name, values in whole.items():
        np.testing.assert_array_equal(again[name][again["key"].argsort()], values[whole["key"].argsort()])
    np.testing.assert_array_equal(again["cost"][again["key"].argsort()], [np.nan, 40, 7, np.nan, np.nan])


def test_other_stops_under_the_same_ids_and_versions_are_noticed(company, monkeypatch):
    monkeypatch.setattr(stops, "_LONG_LOG", 1)
    machine = make_machine()
    for day in range(10, 20):
        make_event(machine, f"2024-03-{day}", repair_hours=1)
    before = stops.read_stops(Event.objects.all(), itemised=False)

    Event.objects.update(repair_hours=2)  # As a restore would leave them.

    assert stops.read_stops(Event.objects.all(), False, before)["repair_hours"].tolist() == [2] * 10
