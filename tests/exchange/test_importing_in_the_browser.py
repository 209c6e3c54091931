import csv
import io
import zipfile
from collections import Counter

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from maintenance.accounts.models import Change
from maintenance.accounts.scoping import scope
from maintenance.exchange.models import Upload
from maintenance.exchange.reading import limits
from maintenance.localization.numbers import COMMA
from maintenance.records.models import Event, Fleet, Machine, Reading
from tests.exchange.uploading import address, answers, downloaded, press, send
from tests.exchange.workbooks import workbook_of
from tests.factories import at, make_fleet, make_machine, make_reading

LOG = """
    Machine,Failure date,Returned,Notes
    T-1,2024-03-01 08:00,2024-03-01 10:00,<b>belt</b>
    T-2,2024-03-02 08:00,2024-03-02 09:00,
"""
FAULTY = """
    machine;stopped_at;cost;note
    T-1;2024-03-01;1,5;fine
    T-2;soon;-2,5;=1+1
    T-3;2024-03-03;much;
"""
FOREIGN = """
    Maquina,Inicio,Tipo
    A,03/04/2024,PM01
    A,05/04/2024,PM02
"""
FOREIGN_COLUMNS = {"Maquina": "machine", "Inicio": "stopped_at", "Tipo": "kind"}
FOREIGN_KINDS = {"PM01": "failure", "PM02": "service"}


def import_foreign(client):
    page = press(send(client, FOREIGN), "check", columns=FOREIGN_COLUMNS)
    return press(press(page, "check", kinds=FOREIGN_KINDS, date_order="day-first", bays="2"), "import")


def test_a_log_is_shown_first_and_stored_only_when_asked(manager, data_folder):
    page = send(manager, LOG)
    assert not Machine.objects.exists()
    assert page.context["summary"]["added"] == 2
    assert page.context["findings"]["sheets"][0]["preview"]["rows"][0] == (
        ["2", "T-1", "2024-03-01 08:00", "Failure", "2024-03-01 10:00", "<b>belt</b>"]
    )
    assert "<b>belt" not in page.text
    done = press(page, "import")
    assert Event.objects.count() == 2
    assert reverse("reports:fleet", args=["main"]) in done.text
    assert set(Change.objects.filter(table="records.event").values_list("user", "batch")) == {
        (manager.user.pk, Upload.objects.get().batch)
    }
    assert not list(data_folder.rglob("log.csv"))


def test_a_second_click_imports_nothing_more(manager):
    page = send(manager, LOG)
    press(page, "import")
    batch = Upload.objects.get().batch
    press(page, "import")
    assert (Event.objects.count(), Upload.objects.get().batch) == (2, batch)


def test_the_sugarcane_log_goes_into_an_empty_company(manager, shared_data):
    page = send(manager, (shared_data / "sugarcane_stoppages.csv").read_bytes())
    guessed = {each["header"]: each["field"] for each in page.context["form"].layouts()[0]["columns"] if each["field"]}
    assert list(guessed) == ["VEICULO", "PROBLEMA", "INICIO_PARADA", "TERMINO_PARADA"]
    assert list(guessed.values()) == ["machine", "subsystem", "stopped_at", "returned_at"]
    page = press(page, "check", hours_per_day="24", bays="۱")
    page = press(page, "check", kinds={"Revisão": "service", "Aguardando": "other"})
    assert "--" not in page.text
    press(page, "import")
    assert Counter(Event.objects.values_list("kind", flat=True)) == {"failure": 1150, "service": 186, "other": 11}
    assert list(Fleet.objects.values_list("hours_per_day", "workshop__bays")) == [(24, 1)]


def test_a_guess_from_the_cells_is_never_imported_unconfirmed(manager):
    page = send(manager, "Maquina,Inicio\nA,2024-03-01\nA,2024-03-02\n")
    assert "The column for “Machine” is only a guess." in page.text
    assert "Say which column holds “Stopped at”." in send(manager, "machine,x\nA,y\n").text
    assert "--column" not in page.text
    page = press(page, "import")
    assert not Event.objects.exists()
    press(page, "import")
    assert Event.objects.count() == 2


def test_every_doubt_is_asked_at_once(manager):
    page = send(manager, "machine;date;cost\nA;03/04/2024;1.234\n")
    assert [question["column"] for question in page.context["form"].questions()] == ["date", "cost"]
    assert "--date-order" not in page.text
    press(press(page, "check", date_order="month-first", decimal_mark=COMMA), "import")
    assert list(Event.objects.values_list("stopped_at", "cost")) == [(at("2024-03-04"), 1234)]


def test_a_column_can_be_left_out_and_two_cannot_hold_one_field(manager):
    page = press(send(manager, LOG), "check", columns={"Notes": "machine"})
    assert "Only one column can hold this." in page.text
    press(press(page, "check", columns={"Notes": "", "Returned": "repair_started_at"}), "import")
    event = Event.objects.get(machine__code="T-1")
    assert (event.note, event.returned_at, event.repair_started_at) == ("", None, at("2024-03-01 10:00"))


def test_changed_answers_are_checked_before_they_are_imported(manager):
    page = press(send(manager, LOG), "import", time_zone="Asia/Tehran")
    assert "Nothing is imported yet" in page.text
    assert not Event.objects.exists()
    press(page, "import")
    assert Event.objects.get(machine__code="T-1").stopped_at == at("2024-03-01 04:30")


def test_a_page_left_open_cannot_import_what_it_never_showed(manager):
    old = send(manager, LOG)
    press(old, "check", columns={"Notes": ""})
    assert "out of date" in press(old, "import").text
    assert not Event.objects.exists()


def test_the_answers_are_remembered_for_the_same_columns(manager, client_as, other_company):
    import_foreign(manager)
    later = "TIPO,Maquina,Inicio\nPM02,B,06/05/2024\nPM02,B,07/05/2024\n"
    page = send(manager, later, "may.csv")
    assert "remembered from <bdi>log.csv" in page.text
    assert answers(page)["bays"] == ""
    press(page, "import")
    assert Event.objects.filter(machine__code="B").earliest("stopped_at").stopped_at == at("2024-05-06")
    assert Event.objects.filter(kind="service").count() == 3
    assert "remembered" not in send(client_as("owner", other_company), later).text


def test_a_remembered_date_order_yields_to_a_file_that_shows_another(manager):
    import_foreign(manager)
    press(send(manager, "Maquina,Inicio,Tipo\nB,06/05/2024,PM01\nB,06/25/2024,PM01\n"), "import")
    assert Event.objects.filter(machine__code="B").earliest("stopped_at").stopped_at == at("2024-06-05")


def test_after_an_undo_the_mapping_is_remembered_and_the_date_order_is_asked_again(manager):
    manager.post(address(import_foreign(manager), "undo"))
    page = send(manager, FOREIGN)
    assert [question["option"] for question in page.context["form"].questions()] == ["date_order"]
    assert [each["choice"].value() for each in page.context["form"].kinds()] == ["failure", "service"]


def test_each_sheet_of_several_tables_has_its_own_mapping(manager):
    files = [
        SimpleUploadedFile("machines.csv", b"Maquina,model\nA,X9\n"),
        SimpleUploadedFile("readings.csv", b"machine,at,Horas\nA,2024-03-01,5\n"),
    ]
    page = manager.post(reverse("exchange:uploads"), {"files": files}, follow=True)
    press(press(page, "check", columns={"Maquina": "machine", "Horas": "meter_hours"}), "import")
    assert list(Reading.objects.values_list("machine__model", "meter_hours")) == [("X9", 5)]


def test_a_file_can_be_told_which_table_it_holds(manager):
    press(press(send(manager, "machine,date,hour meter\nA,2024-03-01,5\n"), "check", table="readings"), "import")
    assert (Reading.objects.count(), Event.objects.count()) == (1, 0)


def test_faulty_rows_are_left_out_only_on_request_and_go_in_once_corrected(manager):
    page = send(manager, FAULTY)
    assert [(problem.row, problem.column) for problem in page.context["problems"]] == [(3, "stopped_at"), (4, "cost")]
    page = press(page, "import")
    assert not Event.objects.exists()
    done = press(page, "import_rest")
    assert list(Machine.objects.values_list("code", flat=True)) == ["T-1"]
    assert "2 rows were left out" in done.text
    text = downloaded(manager, address(done, "faulty_rows", 0)).decode()
    header, first, _second = csv.reader(io.StringIO(text), delimiter=";")
    assert header == ["\ufeffmachine", "stopped_at", "cost", "note", "import_problem"]
    assert first[:4] == ["T-2", "soon", "'-2,5", "'=1+1"]
    assert first[4].startswith("row 3, column stopped_at: ")
    press(send(manager, text.replace(";soon;", ";2024-03-02;").replace(";much;", ";3;")), "import")
    assert sorted(Event.objects.values_list("cost", "note")) == [(-2.5, "=1+1"), (1.5, "fine"), (3, "")]


def test_every_problem_can_be_reached(manager):
    page = send(manager, "machine,stopped_at,kind\n" + "".join(f"A,2024-03-01,K{row}\n" for row in range(120)))
    third = manager.get(address(page), {"page": 3})
    assert [problem.row for problem in third.context["problems"]] == [*range(102, 122)]
    assert "import_rest" not in page.text


def test_a_problem_of_many_rows_is_listed_once_and_all_of_them_are_left_out(manager):
    page = send(manager, "machine,stopped_at\nA,2024-03-01\n" + "".join(f"A,never {row}\n" for row in range(120)))
    assert len(page.context["problems"]) == 1
    assert "120 rows have such a problem" in page.text
    press(page, "import_rest")
    assert Event.objects.count() == 1


def test_the_sheet_and_the_start_of_the_day_can_be_chosen(manager):
    header = ["machine", "stop date", "stop time", "return date", "return time"]
    book = workbook_of(
        May=[header, ["A", "2024-05-01", "23:00", "2024-05-01", "02:00"]], June=[header, ["B", "2024-06-01"]]
    )
    page = send(manager, book, "log.xlsx")
    assert "runs from one morning to the next" in page.text
    press(press(page, "check", sheet="May", day_starts="06:00"), "import")
    assert list(Event.objects.values_list("machine__code", "returned_at")) == [("A", at("2024-05-02 02:00"))]


def test_a_row_that_became_faulty_after_the_check_stops_the_import(manager):
    machine = make_machine()
    page = send(manager, "machine,at,meter_hours\nT-1,2024-03-02,10\nT-2,2024-03-02,10\n", "readings.csv")
    make_reading(machine, "2024-03-01", 20)
    page = press(page, "import")
    assert "the records have changed since the check" in page.text
    assert "would run backwards" in page.text
    assert Reading.objects.count() == 1


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("log.csv", b"", "The submitted file is empty."),
        ("log.csv", b"\n\n", "log.csv is empty."),
        ("log.xlsx", b"PK\x03\x04 cut short", "log.xlsx is damaged"),
        ("log.zip", b"no zip", "log.zip is damaged"),
        ("a<b>:" + "ی" * 200 + ".csv", b"%PDF-1.4", "is damaged"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_in_words(manager, data_folder, name, content, said):
    page = send(manager, content, name)
    assert said in page.text
    assert str(data_folder) not in page.text


def test_a_file_past_the_limit_is_not_kept(manager, data_folder, monkeypatch):
    monkeypatch.setattr(limits, "FILE_MEGABYTES", 1)
    assert "Choose at most 1 MB" in send(manager, b"x" * (limits.MEGABYTE + 1)).context["form"].errors["files"][0]
    assert not data_folder.exists()


def test_a_discarded_file_leaves_nothing(manager, data_folder):
    manager.post(address(send(manager, LOG), "discard"))
    assert not Upload.objects.exists()
    assert not list((data_folder / "uploads").iterdir())


def test_a_clerk_imports_logs_but_not_what_only_a_manager_may_enter(client_as, data_folder, upload_worker):
    clerk = client_as("clerk")
    press(send(clerk, LOG), "import", bays="9")
    assert (Event.objects.count(), Fleet.objects.get().workshop) == (2, None)
    for content, name in (
        ("fleet,hours_per_day\nmain,3\n", "fleets.csv"),
        ("machine,date,fleet\nN,2024-01-01,x\n", "a.csv"),
    ):
        page = press(send(clerk, content, name), "import")
        assert "add or change fleets, which your role may not do" in page.text
    assert list(Fleet.objects.values_list("code", "hours_per_day")) == [("main", None)]


def test_viewers_and_other_companies_reach_nothing(manager, client_as, other_company, client):
    page = send(manager, FAULTY, "secret.csv")
    viewer, outsider = client_as("viewer"), client_as("owner", other_company)
    for url in (
        *(address(page, route) for route in ("upload", "status", "undo", "discard")),
        address(page, "faulty_rows", 0),
    ):
        assert [each.post(url).status_code for each in (viewer, outsider, client)] == [403, 404, 302], url
    assert [viewer.get(reverse(f"exchange:{route}")).status_code for route in ("uploads", "export")] == [403, 403]
    assert "secret.csv" not in outsider.get(reverse("exchange:uploads")).text
    assert "secret.csv" in manager.get(reverse("exchange:uploads")).text


def test_hours_and_bays_need_their_fleet_when_there_are_several(manager):
    make_fleet("north"), make_fleet("south")
    page = press(send(manager, LOG), "check", bays="3")
    assert "Say which fleet" in page.text
    done = press(press(page, "check", fleet="south"), "import")
    assert Fleet.objects.get(workshop__bays=3).machines.count() == 2
    assert [fleet.code for fleet in done.context["fleets"]] == ["south"]


def test_the_downloaded_export_imports_into_another_company(manager, client_as, other_company):
    press(send(manager, LOG.replace("<b>belt</b>", "=تسمه")), "import")
    archive = downloaded(manager, reverse("exchange:export"))
    assert "'=تسمه" in zipfile.ZipFile(io.BytesIO(archive)).read("events.csv").decode()
    outsider = client_as("owner", other_company)
    assert b"T-1" not in zipfile.ZipFile(io.BytesIO(downloaded(outsider, "/export/"))).read("events.csv")
    press(send(outsider, archive, "acme.zip"), "import")
    with scope(other_company):
        assert sorted(Event.objects.values_list("machine__code", "note")) == [("T-1", "=تسمه"), ("T-2", "")]
