from datetime import date, datetime, time
from decimal import Decimal

import openpyxl
import pytest

from maintenance.accounts.models import Change
from maintenance.accounts.scoping import scope
from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.records.models import Event, Machine
from tests.factories import at, make_event, make_machine


def stops(*fields):
    return list(Event.objects.order_by("stopped_at", "pk").values_list(*fields))


def test_every_column_is_stored_and_what_was_named_is_listed(load):
    summary = load(
        "machine,stopped_at,kind,subsystem,severity,repair_started_at,returned_at,"
        "repair_hours,meter_hours,operator,cost,reference,note,Farm\n"
        "007,2024-03-01 08:00,Service,Engine,MAJOR,2024-03-01 09:00,2024-03-01 12:00,"
        "2:30,120.5,OP-1,-12.345,WO-1,Oil,North"
    )
    event = Event.objects.get()
    assert (event.machine.code, event.machine.fleet.code, event.kind, event.severity) == (
        "007",
        "main",
        "service",
        "major",
    )
    assert (event.stopped_at, event.repair_started_at) == (at("2024-03-01 08:00"), at("2024-03-01 09:00"))
    assert (event.returned_at, event.repair_hours, event.meter_hours) == (at("2024-03-01 12:00"), 2.5, 120.5)
    assert (event.cost, event.reference, event.note) == (Decimal("-12.35"), "WO-1", "Oil")
    assert summary.created == {"machines": ["007"], "operators": ["OP-1"], "subsystems": ["Engine"], "fleets": ["main"]}
    assert summary.ignored_columns == {"events.csv": ["Farm"]}


def test_each_record_has_an_audit_entry_in_the_batch_of_the_import(load):
    summary = load("machine,stopped_at,note\n" + "".join(f"T1,2024-03-01,{n}\n" for n in range(150)))
    changes = Change.objects.filter(batch=summary.batch, table="records.event", actor="import")
    assert {change.object_id: change.after["note"] for change in changes} == dict(stops("pk", "note"))
    assert len(changes) == 150


def test_another_company_with_the_same_codes_is_left_alone(load, other_company):
    with scope(other_company):
        theirs = make_event(make_machine("T1"), "2024-03-01 08:00", reference="WO-1")
    assert load("machine,stopped_at,reference,note\nT1,2024-03-01 08:00,WO-1,ours").total.added == 1
    assert Event.unscoped.get(pk=theirs.pk).note == ""


def test_two_spellings_of_a_code_are_one_machine(load):
    load("machine,stopped_at\nكمباين ۱,2024-03-01\nکمباین 1,2024-03-02\n t1 ,2024-03-02\nT1,2024-03-03")
    assert Machine.objects.count() == 2


@pytest.mark.parametrize(
    "text",
    [
        "Equipment No.,Failure Date,Back in service,Type\nT1,2024-03-01 22:00,2024-03-02 01:30,Breakdown",
        "Asset,Start time,End time\nT1,2024-03-01 22:00,2024-03-02 01:30",
        "Unit,Stop date,Stop time,Return date,Return time\nT1,2024-03-01,10:00 PM,2024-03-02,1:30 AM",
        "Machine,Date,Start time,End time\nT1,2024-03-01,22:00,01:30",
        "Machine,Date,Time,Downtime (h)\nT1,2024-03-01,22:00,3.5",
        "نام دستگاه,تاریخ توقف,ساعت توقف,تاریخ تحویل,ساعت تحویل,نوع\nT1,۱۴۰۲/۱۲/۱۱,۲۲:۰۰,۱۴۰۲/۱۲/۱۲,۰۱:۳۰,خرابي",
    ],
)
def test_usual_headers_need_no_flags(load, text):
    load(text)
    assert stops("machine__code", "stopped_at", "returned_at", "kind", "date_only") == [
        ("T1", at("2024-03-01 22:00"), at("2024-03-02 01:30"), "failure", False)
    ]


def test_a_header_that_only_sounds_like_a_time_is_ignored(load):
    summary = load("Machine,Failure,Date,Stop time,Closed\nT1,Flat tyre,2024-03-01,3,yes")
    assert stops("stopped_at", "date_only") == [(at("2024-03-01"), True)]
    assert summary.ignored_columns == {"events.csv": ["Failure", "Stop time", "Closed"]}


def test_stated_columns_win_over_guessed_ones_and_can_be_left_out(load):
    columns = {"machine": "veiculo", "stopped_at": "Dia", "stopped_at_time": "Hora", "cost": ""}
    summary = load("Unit,VEICULO,Dia,Hora,Cost\nlitre,A,2024-03-01,08:15,lots", columns=columns)
    assert stops("machine__code", "stopped_at") == [("A", at("2024-03-01 08:15"))]
    assert summary.ignored_columns == {"events.csv": ["Unit", "Cost"]}


def test_a_label_is_matched_in_the_kind_column_else_in_the_subsystem_column(load):
    text = """
        machine,stopped_at,kind,subsystem
        T1,2024-03-01,PM02,Engine
        T1,2024-03-02,,Revisão
        T1,2024-03-03,failure,PM02
    """
    summary = load(text, kinds={"pm02": "overhaul", "REVISÃO": "service", "Typo": "other"})
    assert stops("kind") == [("overhaul",), ("service",), ("failure",)]
    assert summary.notes == ["No row has the label “Typo” as its kind or subsystem."]


def test_a_log_without_returns_leaves_no_machine_down(load):
    load("machine,stopped_at\nT1,2024-03-01")
    assert stops("return_unknown", "date_only") == [(True, True)]


def test_an_empty_return_is_an_open_stop_unless_repair_hours_show_that_it_is_over(load):
    load("machine,stopped_at,returned_at,repair_hours\nT1,2024-03-01 08:00,,2\nT1,2024-03-02 08:00,,")
    assert [event.is_open for event in Event.objects.order_by("stopped_at")] == [False, True]


def test_a_return_dated_on_the_day_of_a_timed_stop_is_at_an_unknown_time(load):
    load("machine,stopped_at,returned_at\nT1,2024-03-01 08:00,2024-03-01")
    assert stops("returned_at", "return_unknown") == [(None, True)]


def test_a_stated_zone_moves_times_but_not_dates_or_the_company(load, company):
    load("machine,stopped_at\nT1,2024-03-01 08:00\nT1,2024-03-05\nT1,2024-03-07T08:00+01:00", time_zone="Asia/Tehran")
    assert stops("stopped_at") == [(at("2024-03-01 04:30"),), (at("2024-03-05"),), (at("2024-03-07 07:00"),)]
    company.refresh_from_db()
    assert company.time_zone == "UTC"


def test_a_workbook_with_a_sheet_for_each_year_is_read_whole(company, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for year in (2023, 2024):
        sheet = book.create_sheet(str(year))
        sheet.append(["Machine", "Date", "Time"])
        sheet.append([7, date(year, 3, 1), time(8, 30)])
    book.save(tmp_path / "log.xlsx")
    summary = import_path(tmp_path / "log.xlsx", company, Options())
    assert stops("machine__code", "stopped_at") == [("7", at("2023-03-01 08:30")), ("7", at("2024-03-01 08:30"))]
    assert "was not read" in summary.notes[0]


def test_a_workbook_with_sheets_named_as_tables_fills_each(company, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Events"
    book.active.append(["machine", "stopped_at"])
    book.active.append(["T1", datetime(2024, 3, 1, 8)])
    machines = book.create_sheet("دستگاه‌ها")
    machines.append(["کد", "مدل"])
    machines.append(["T1", "MF 285"])
    book.save(tmp_path / "farm.xlsx")
    import_path(tmp_path / "farm.xlsx", company, Options())
    assert stops("machine__model") == [("MF 285",)]


def test_progress_rises_to_the_number_of_rows(company, folder_with):
    seen = []
    folder = folder_with(events="machine,stopped_at\nT1,2024-03-01\nT1,2024-03-02")
    import_path(folder, company, Options(), progress=lambda done, total: seen.append((done, total)))
    assert seen == sorted(seen)
    assert seen[-1] == (2, 2)


@pytest.mark.parametrize(
    ("log", "stopped", "returned"),
    [
        ("Machine,Date,Time,Downtime\nT1,2024-03-01,08:00,2:30", "08:00", "10:30"),
        ("Machine,Date,Downtime\nT1,2024-03-01,2:30", "00:00", "02:30"),
        ("Machine,Date,Downtime\nT1,2024-03-01,130", "00:00", None),
        ("Machine,Down date,Down time\nT1,2024-03-01,2:30", "02:30", None),
        ("دستگاه,تاریخ,ساعت,مدت توقف\nT1,1402/12/11,08:00,۲:۳۰", "08:00", "10:30"),
        ("دستگاه,تاریخ,ساعت,زمان توقف\nT1,1402/12/11,08:00,2:30", "08:00", None),
        ("Asset ID,Failure Start,Failure End\nT1,2024-03-01 08:00,2024-03-01 09:00", "08:00", "09:00"),
        ("لودر,تاریخ ورود به تعمیرگاه,تاریخ خروج از تعمیرگاه\nT1,1402/12/11 8:00,1402/12/11 9:00", "08:00", "09:00"),
    ],
)
def test_a_length_of_downtime_is_never_taken_for_the_time_of_the_stop(load, log, stopped, returned):
    load(log)
    event = Event.objects.get()
    assert event.stopped_at == at(f"2024-03-01 {stopped}")
    assert event.returned_at == (returned and at(f"2024-03-01 {returned}"))
