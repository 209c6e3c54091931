import pytest
from django.core.management import call_command

from maintenance.accounts.models import Change
from maintenance.exchange.models import Upload
from maintenance.exchange.tables import TABLES
from maintenance.exchange.undoing import undo
from maintenance.records import writing
from maintenance.records.models import Condition, Event, Fleet, Machine, Operator, Reading, Subsystem
from tests.exchange.uploading import address, press, send
from tests.factories import make_event, make_reading

FIRST = """
    reference,machine,stopped_at,returned_at,cost,operator,note
    W1,T-1,2024-03-01 08:00,,10.5,Ali,
    W2,T-1,2024-03-05 08:00,2024-03-05 09:00,20,,old
"""
SECOND = """
    reference,machine,stopped_at,returned_at,cost,operator,note,subsystem,condition:load
    W1,T-1,2024-03-01 08:30,2024-03-02 08:00,99,Sara,new,Engine,3
    W2,T-1,2024-03-05 08:00,2024-03-05 09:00,,,,,
    W3,T-2,2024-03-09 08:00,,1,,,Belt,4
"""


def everything():
    tables = [table.model for name, table in TABLES.items() if name != "company"]
    return {(model, record.pk): record.snapshot() for model in tables for record in model.objects.all()}


def edit(reference, **values):
    event = Event.objects.get(reference=reference)
    for name, value in values.items():
        setattr(event, name, value)
    writing.save(event)


def test_every_table_of_a_first_import_is_emptied_again(load):
    tables = {
        "events": SECOND,
        "readings": "machine,at,meter_hours,meter_replaced\nA,2024-01-01,50,\nA,2024-01-05,0,yes\nA,2024-01-09,9,\n",
        "conditions": "fleet,from,rain\nmain,2024-01-01,3\n",
        "service_plans": "fleet,name,every_days,machine\nmain,oil,30,T-1\n",
        "planned_hours": "fleet,month,hours\nmain,2024-03,100\n",
        "usage_estimates": "machine,starts_on,hours_per_day,days_per_week\nT-2,2024-01-01,8,6\n",
    }
    summary = load(tables, bays=2, hours_per_day=10)
    stored = len(everything())
    undone = undo(summary.batch)
    assert (everything(), undone.removed, undone.restored, undone.kept) == ({}, stored, 0, [])
    assert Change.objects.filter(action="deleted").count() == stored


def test_updated_records_get_their_old_values_and_the_fleet_is_refitted(load):
    load(FIRST)
    before = everything()
    batch = load(SECOND, bays=2, hours_per_day=10).batch
    revision = Fleet.objects.get().revision
    undone = undo(batch)
    assert (everything(), undone.restored, undone.kept) == (before, 3, [])
    assert Fleet.objects.get().revision != revision


def test_imports_undone_in_reverse_leave_nothing(load):
    for batch in reversed([load(FIRST).batch, load(SECOND).batch]):
        assert undo(batch).kept == []
    assert everything() == {}


def test_a_value_edited_later_stays_and_the_others_go_back(load):
    load(FIRST)
    batch = load(SECOND).batch
    edit("W1", cost=7)
    [(_table, _record, reason)] = undo(batch).kept
    event = Event.objects.get(reference="W1")
    assert (event.cost, event.note, event.operator.code, event.is_open) == (7, "", "Ali", True)
    assert reason.endswith(": cost.")


def test_an_added_stop_that_was_edited_stays_whole(load):
    batch = load(SECOND).batch
    edit("W3", note="checked")
    kept = {record for _table, record, _reason in undo(batch).kept}
    event = Event.objects.get()
    assert (event.note, event.subsystem.code, Condition.objects.get().number) == ("checked", "Belt", 4)
    assert {str(event), "T-2", "Belt", "load", "main"} < kept
    assert (Machine.objects.count(), Subsystem.objects.count()) == (1, 1)


def test_a_machine_with_later_records_stays_and_a_deleted_stop_stays_deleted(load):
    batch = load(FIRST).batch
    later = make_event(Machine.objects.get(), "2024-04-01")
    writing.delete(Event.objects.get(reference="W1"))
    assert [record for _table, record, _reason in undo(batch).kept] == ["T-1", "main"]
    assert list(Event.objects.all()) == [later]


def test_an_old_value_that_names_a_deleted_record_is_not_put_back(load):
    load(FIRST)
    batch = load(SECOND).batch
    writing.delete(Operator.objects.get(code="Ali"))
    assert undo(batch).kept[0][2].endswith(": operator.")
    assert Event.objects.get(reference="W1").operator.code == "Sara"


@pytest.mark.parametrize(
    ("row", "later_hours", "hours_left"), [("2024-01-01,40,", 45, [40, 45]), ("2024-01-05,0,yes", 9, [50, 0, 9])]
)
def test_undoing_never_makes_a_meter_run_backwards(load, row, later_hours, hours_left):
    header = "machine,at,meter_hours,meter_replaced\nT-1,"
    load({"readings": header + "2024-01-01,50,"})
    batch = load({"readings": header + row}).batch
    make_reading(Machine.objects.get(), "2024-01-09", later_hours)
    assert "run backwards" in undo(batch).kept[0][2]
    assert list(Reading.objects.order_by("at").values_list("meter_hours", flat=True)) == hours_left


def test_the_page_names_later_edits_before_and_after(manager):
    url = address(press(send(manager, FIRST), "import"), "undo")
    edit("W2", note="seen by the foreman")
    assert "seen by the foreman" in manager.get(url).text
    assert Event.objects.count() == 2
    page = manager.post(url, follow=True)
    assert "T-1 2024-03-05 08:00" in page.text
    assert "It was edited after the import." in page.text
    assert Change.objects.filter(action="deleted").first().user == manager.user
    assert manager.post(url, follow=True).context["upload"].undoing == page.context["upload"].undoing


def test_a_clerk_undoes_only_their_own_imports(manager, client_as):
    clerk = client_as("clerk")
    assert clerk.post(address(press(send(manager, FIRST), "import"), "undo")).status_code == 403
    clerk.post(address(press(send(clerk, "machine,date\nN,2024-01-01\n"), "import"), "undo"))
    assert list(Machine.objects.values_list("code", flat=True)) == ["T-1"]


def test_an_import_from_the_command_line_can_be_undone_on_the_page(manager, folder_with):
    for flags in (["--dry-run"], [], []):
        call_command("import_records", folder_with(events=FIRST) / "events.csv", "--company", "acme", *flags)
    page = manager.get(f"/import/{Upload.objects.get().pk}/")
    manager.post(address(page, "undo"))
    assert everything() == {}
