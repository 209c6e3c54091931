from copy import copy

import pytest

from maintenance.accounts.models import Change
from maintenance.exchange.undoing import undo
from maintenance.records.keeping_the_past import keep_the_past
from maintenance.records.models import Event, Hold, Labour, Part, PartUse
from tests.exchange.uploading import press, send

LOG = "machine,stopped_at,repair_started_at,returned_at,reference\n"
LOG += "T-1,2024-03-01 08:00,2024-03-01 11:00,2024-03-01 18:00,W1\n"
CARD = {
    "events": LOG,
    "parts": "کد قطعه,نام قطعه,قیمت واحد,مدت تأمین,موجودی\nP1,تسمه,10,3,بله\nP2,روغن,2,,no\nP3,,,,4\n",
    "holds": "Work order,Waiting for,Start,End\nW1,قطعه,2024-03-01,2024-03-01 10:00\n",
    "part_uses": "reference,Part no,Qty,Price\nW1,P1,1,\nW1,P1,1,\nW1,P1,2,12\n",
    "labour": "machine,stopped_at,Technician,Man hours,cost\n"
    "T-1,2024-03-01 08:00,Ali Reza,2,5\nT-1,2024-03-01 08:00,alireza,1:30,\n",
}


def spans():
    return [(f"{hold.starts_at:%d %H:%M}", f"{hold.ends_at:%d %H:%M}") for hold in Hold.objects.all()]


def changes(summary):
    return summary.total.added, summary.total.updated


def with_column(header, cell, log=LOG):
    first, second = log.splitlines()
    return f"{first},{header}\n{second},{cell}\n"


def test_a_card_goes_in_whole_and_only_once_in_any_order(load):
    first = load(CARD)
    assert first.ignored_columns == {}
    assert list(Part.objects.values_list("on_shelf", flat=True)) == [1, 0, 4]
    assert (spans(), Event.objects.get().total_cost) == ([("01 08:00", "01 10:00")], 49)
    assert sorted(Labour.objects.values_list("mechanic", "hours")) == [("Ali Reza", 1.5), ("Ali Reza", 2)]
    lines = {name: text.splitlines() for name, text in CARD.items()}
    assert changes(load({name: "\n".join([rows[0], *rows[:0:-1]]) for name, rows in lines.items()})) == (0, 0)
    assert (undo(first.batch).kept, Event.objects.count(), Part.objects.count()) == ([], 0, 0)


def test_a_repeated_part_is_corrected_only_where_it_is_clear_which_line(load, refusal):
    load(CARD)
    assert changes(load({"part_uses": CARD["part_uses"].replace("2,12", "3,12")})) == (0, 1)
    assert sorted(PartUse.objects.values_list("quantity", flat=True)) == [1, 1, 3]
    assert "several such lines" in refusal({"part_uses": "reference,part,quantity\nW1,P1,9\n"})[0].message


def test_a_negative_quantity_and_a_hold_outside_its_stop_are_named_by_row(refusal):
    problems = refusal(
        CARD | {"holds": CARD["holds"].replace("10:00", "19:00"), "part_uses": "reference,part,quantity\nW1,P1,-1\n"}
    )
    assert [(each.file, each.row, each.column) for each in problems] == [
        ("holds.csv", 2, "End"),
        ("part_uses.csv", 2, "quantity"),
    ]


def test_a_stop_is_shortened_only_with_its_holds(load, refusal):
    hold = "reference,reason,from,to\nW1,parts,2024-03-01 12:00,2024-03-01 17:00\n"
    load({"events": LOG, "holds": hold})
    [problem] = refusal(shorter := LOG.replace("18:00", "15:00"))
    assert (problem.row, problem.column) == (2, "returned_at")
    batch = load({"events": shorter, "holds": hold.replace("17:00", "14:00")}).batch
    assert (undo(batch).kept, spans()) == ([], [("01 12:00", "01 17:00")])


def test_an_imported_return_ends_an_open_hold_until_it_is_undone(load):
    load({"events": LOG.replace("2024-03-01 18:00", ""), "holds": "reference,reason,from\nW1,parts,2024-03-01 12:00\n"})
    batch = load(LOG).batch
    assert spans() == [("01 12:00", "01 18:00")]
    assert (undo(batch).kept, Hold.objects.get().ends_at) == ([], None)


@pytest.mark.parametrize(
    ("header", "hours", "span"),
    [
        ("parts_wait_hours", "2", ("01 08:00", "01 10:00")),
        ("Waiting for parts (h)", "4:30", ("01 11:00", "01 15:30")),
        ("ساعت انتظار قطعه", "۹", ("01 09:00", "01 18:00")),
        ("Hours waited for parts", "10.04", ("01 08:00", "01 18:00")),
    ],
)
def test_hours_waited_for_parts_become_one_hold(load, header, hours, span):
    load(LOG)
    load(log := with_column(header, hours))
    assert (spans(), changes(load(log)), Event.objects.count()) == ([span], (0, 0), 1)
    load(with_column(header, "1"))
    assert spans() == [("01 08:00", "01 09:00")]


@pytest.mark.parametrize(
    "log", ["machine,stopped_at,returned_at\nT-1,2024-03-01,2024-03-01", "machine,stopped_at\nT-1,2024-03-01"]
)
def test_a_log_of_dates_takes_a_wait_too(load, log):
    load(log := with_column("parts_wait_hours", "5", log))
    assert (spans(), changes(load(log))) == ([("01 00:00", "01 05:00")], (0, 0))


@pytest.mark.parametrize(
    ("hours", "message"), [("11", "longer than the stop"), ("1e30", "longer than the stop"), ("-1", "negative")]
)
def test_a_wait_that_cannot_be_is_refused(refusal, hours, message):
    [problem] = refusal(with_column("parts_wait_hours", hours))
    assert (problem.row, problem.column, message in problem.message) == (2, "parts_wait_hours", True)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Location", "North farm"), ("place", "Ahvaz"), ("Urgency", "2"), ("Priority", "High"), ("Defect", "x" * 101)],
)
def test_a_column_that_only_shares_a_header_stays_unread(load, header, cell):
    assert load(with_column(header, cell)).ignored_columns == {"events.csv": [header]}


def test_a_slip_in_the_place_is_pointed_out(refusal):
    [problem] = refusal("machine,stopped_at,place\nT-1,2024-03-01,field\nT-1,2024-03-02,feild\n")
    assert (problem.row, "is not one of" in problem.message) == (3, True)


def test_a_log_that_went_in_without_its_places_gains_them_and_no_stop(load):
    log = "machine,stopped_at,محل تعمیر,فوری\nT-1,2024-03-01,در محل,فوری\nT-1,2024-03-02,,عادی\n"
    load(log, columns={"place": "", "urgent": ""})
    assert changes(load(log)) == (0, 1)
    assert list(Event.objects.values_list("place", "urgent")) == [("bay", False), ("field", True)]


def test_an_unrelated_sheet_called_parts_does_not_stop_the_log(load):
    summary = load({"events": LOG, "parts": "shelf,bin\nA,1\n", "labour": "name,hours\nAli,160\n"})
    assert (len(summary.notes), Event.objects.count()) == (2, 1)


def test_an_import_from_before_the_new_fields_can_be_undone(load):
    batch = load(LOG).batch
    created = Change.objects.filter(table="records.event")
    created.update(
        after={name: value for name, value in created.get().after.items() if name not in ("place", "urgent")}
    )
    assert (undo(batch).kept, Event.objects.count()) == ([], 0)


@pytest.mark.parametrize("keep_clock", [False, True])
def test_the_same_card_changes_nothing_after_a_change_of_zone(load, company, keep_clock):
    load(CARD)
    before = copy(company)
    company.time_zone = "Asia/Tehran"
    company.save()
    if keep_clock:
        keep_the_past(company, before)
    assert changes(load(CARD)) == (0, 0)


def test_a_clerk_imports_the_place_and_the_wait_in_the_browser(client_as, data_folder, upload_worker):
    press(send(client_as("clerk"), with_column("Repair location,Parts wait (h)", "Contractor,2")), "import")
    assert (Event.objects.get().place, spans()) == ("outside", [("01 08:00", "01 10:00")])
