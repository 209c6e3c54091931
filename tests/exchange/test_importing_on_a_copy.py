from datetime import datetime, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from maintenance.accounts.models import Change
from maintenance.exchange.importing import import_path, parts
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused
from maintenance.exchange.staging import Overtaken, Stage
from maintenance.records.models import Event, Fleet, Machine
from maintenance.refits.models import Refit
from tests.factories import make_event, make_machine

HEADER = "machine,stopped_at,meter_hours,cost,reference,note,urgent"


def log(count, **last):
    rows = [
        {
            "machine": f"T-{row % 7}",
            "stopped_at": datetime(2024, 1, 1) + timedelta(hours=5 * row),
            "meter_hours": row / 2 if row % 3 else "",
            "cost": f"{row}.25",
            "reference": f"R{row}",
            "note": "100% it's \\ done" if row % 2 else "",
            "urgent": "no",
        }
        for row in range(count)
    ]
    rows[-1] |= last
    return "\n".join([HEADER, *(",".join(map(str, row.values())) for row in rows)])


def test_the_trail_of_many_rows_is_that_of_single_saves(load):
    before = timezone.now()
    load(log(150))
    trail = {change.object_id: change for change in Change.objects.filter(table="records.event")}
    for stop in Event.objects.select_related("machine"):
        assert (trail[stop.pk].after, trail[stop.pk].label) == (stop.snapshot(), stop.trail_label())
        assert trail[stop.pk].at == stop.updated_at > before
    assert len(trail) == 150


@pytest.mark.parametrize(
    "fault",
    [{"meter_hours": -1}, {"meter_hours": 1e9}, {"reference": "R" * 101}, {"stopped_at": "1949-01-01 00:00"}],
)
def test_one_bad_value_is_found_among_many(refusal, fault):
    assert [(problem.row, problem.column) for problem in refusal(log(80, **fault))] == [(81, *fault)]


def test_the_fleet_is_revised_and_queued_only_by_an_import_that_changes_it(company, load, folder_with):
    make_machine()
    Refit.objects.all().delete()
    revision = Fleet.objects.get().revision
    import_path(folder_with(events=log(3)), company, Options(), dry_run=True)
    assert (Fleet.objects.get().revision, Refit.objects.count(), Event.objects.count()) == (revision, 0, 0)
    load(log(3))
    assert (Fleet.objects.get().revision != revision, Refit.objects.count()) == (True, 1)


def test_ids_go_on_where_an_import_left_off(load, refusal):
    load(log(3))
    if connection.vendor == "sqlite":
        refusal(log(5, cost="x"))
    assert make_event(Machine.objects.first(), "2024-06-01").pk == Event.objects.get(reference="R2").pk + 1


def test_an_import_that_is_overtaken_again_and_again_gives_up_and_stores_nothing(load, monkeypatch):
    def overtaken(*_arguments):
        raise Overtaken

    monkeypatch.setattr(Stage, "publish", overtaken)
    with pytest.raises(ImportRefused, match="Try again later"):
        load(log(2))
    assert not Machine.objects.exists()


def test_postgresql_is_written_with_copy(load):
    with CaptureQueriesContext(connection) as queries:
        load(log(60))
    copied = any(query["sql"].startswith('COPY "records_event"') for query in queries)
    assert copied == (connection.vendor == "postgresql")


@pytest.fixture
def in_parts(monkeypatch):
    monkeypatch.setattr(parts, "ROWS", 10)


def test_a_log_in_parts_gives_the_same_records_and_one_note(load, in_parts):
    twice = ["T-1,2023-01-01,,,,,", "T-2,2023-01-01,,,,,"] * 2
    summary = load("\n".join([log(40), *twice]))
    assert (summary.total.added, Event.objects.count()) == (44, 44)
    assert [note.partition(". Each")[0] for note in summary.notes] == [
        "events.csv: rows identical to an earlier row (2): 44, 45"
    ]
    assert load("\n".join([log(40), *twice])).total.unchanged == 44


def test_parts_keep_together_what_must_be_judged_together(refusal, in_parts):
    assert [problem.row for problem in refusal(log(40, reference="R0"))] == [41]
    assert [problem.row for problem in refusal(log(40, machine="t-1", meter_hours=0))] == [41]
    (problem,) = refusal({"events": log(40), "readings": "machine,at,meter_hours\nT-3,2024-02-01,1"})
    assert problem.file == "readings.csv"


def test_parts_share_the_order_of_dates_that_the_whole_log_shows(load, in_parts):
    load("machine,date\nA,13/01/2024\n" + "".join(f"M{row},02/01/2024\n" for row in range(30)))
    assert {stop.stopped_at.month for stop in Event.objects.all()} == {1}
