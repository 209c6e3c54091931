from decimal import Decimal

from maintenance.accounts.models import Change
from maintenance.exchange.summary import Counts
from maintenance.records.models import Event, Fleet

HEADER = "machine,stopped_at,returned_at,subsystem,cost,note\n"
ROWS = [
    "T1,2024-03-01,2024-03-01,Engine,10.005,leak\n",
    "T1,2024-03-01,2024-03-01,Engine,10.005,leak\n",
    "T1,2024-03-01,2024-03-01,Engine,,leak\n",
    "T2,2024-03-02 08:00,,,-4,\n",
]
LOG = HEADER + "".join(ROWS)


def test_the_same_rows_in_any_order_change_nothing(load):
    assert load(LOG).total == Counts(added=4)
    changes, revision = Change.objects.count(), Fleet.objects.get().revision
    assert load(HEADER + "".join(reversed(ROWS))).total == Counts(unchanged=4)
    assert (Change.objects.count(), Fleet.objects.get().revision) == (changes, revision)


def test_a_longer_log_adds_only_its_new_rows_even_one_more_repeat(load):
    load(LOG)
    assert load(LOG + ROWS[0] + "T1,2024-04-01,,,,\n").total == Counts(added=2, unchanged=4)
    assert Event.objects.filter(cost=Decimal("10.01")).count() == 3


def test_a_known_reference_updates_its_event_and_absent_columns_are_left_alone(load):
    load("machine,stopped_at,returned_at,kind,cost,note,reference\nT1,2024-03-01 08:00,,service,5,old,WO-12")
    summary = load("machine,stopped_at,note,reference\nT2,2024-03-01 09:00,,WO-۱۲")
    event = Event.objects.get()
    assert summary.total == Counts(updated=1)
    assert (event.machine.code, event.stopped_at.hour, event.note) == ("T2", 9, "")
    assert (event.kind, event.cost, event.is_open) == ("service", 5, True)
    assert Change.objects.get(batch=summary.batch, action="changed").before["note"] == "old"


def test_a_row_that_ends_an_open_stop_closes_it(load):
    load(HEADER + "T1,2024-03-01 08:00,,Engine,7,smoke")
    assert load(HEADER + "T1,2024-03-01 08:00,2024-03-01 12:00,Engine,,new gasket").total == Counts(updated=1)
    event = Event.objects.get()
    assert (event.returned_at.hour, event.cost, event.note) == (12, 7, "new gasket")


def test_an_older_file_does_not_reopen_or_double_a_stop(load):
    load(HEADER + "T1,2024-03-01 08:00,2024-03-01 12:00,Engine,7,")
    assert load(HEADER + "T1,2024-03-01 08:00,,Engine,,").total == Counts(unchanged=1)
    assert not Event.objects.get().is_open


def test_references_can_be_added_to_a_log_that_had_none(load):
    load("machine,stopped_at\nT1,2024-03-01")
    assert load("machine,stopped_at,reference\nT1,2024-03-01,A\nT1,2024-03-01,B").total == Counts(added=1, updated=1)


def test_a_label_that_was_forgotten_corrects_the_kind(load):
    text = "machine,stopped_at,subsystem\nT1,2024-03-01,Revisão"
    load(text)
    assert load(text, kinds={"Revisão": "service"}).total == Counts(updated=1)
    assert load(text).total == Counts(unchanged=1)
    assert Event.objects.get().kind == "service"


def test_a_failure_on_the_day_of_a_service_is_another_stop(load):
    load("machine,stopped_at,kind\nT1,2024-03-01,service")
    assert load("machine,stopped_at\nT1,2024-03-01").total == Counts(added=1)


def test_other_values_at_the_time_of_a_closed_stop_are_added_with_a_warning(load):
    load(HEADER + ROWS[0])
    summary = load(HEADER + ROWS[0].replace("leak", "noise"))
    assert summary.total == Counts(added=1)
    assert "give it a reference" in summary.notes[0]
