"""What the trial tables and the trial field must get from their declarations. These run only in the copy."""

import pytest
from django.urls import reverse

from maintenance.accounts.models import ApiKey, Change
from maintenance.accounts.scoping import scope
from maintenance.exchange.exporting import export_folder
from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.exchange.undoing import undo
from maintenance.records import writing
from maintenance.records.models import Event, Fleet, Inspection, Machine, Tow
from tests.docs import table_reference
from tests.exchange.uploading import press, send

TABLES = {
    "fleets": "fleet,workshop,depot\nnorth,shop,Ahvaz\nsouth,shop,\n",
    "machines": "machine,fleet\nN-1,north\nS-1,south\n",
    "events": """
        machine,stopped_at,reference,note
        N-1,2024-03-01 08:00,W1,first
        N-1,2024-03-05,,second
        N-1,2024-03-05,,third
        S-1,2024-03-09 10:00,,fourth
        """,
    "inspections": "Fleet,Workshop,Start,Outcome\nnorth,,2024-01-01,OK\nsouth,,2024-02-01,failed\n,shop,2024-03-01,\n",
    "tows": """
        Work order,Equipment,stopped_at,stop_number,haulier,distance_km,Amount
        W1,,,,Karun,12,40
        ,N-1,2024-03-05,2,Karun,,
        ,s-1,2024-03-09 10:00,,Dez,7,
        """,
}
TOWS = [("first", "Karun", 12, 40), ("third", "Karun", 1, None), ("fourth", "Dez", 7, None)]


def tows():
    return list(Tow.objects.order_by("pk").values_list("event__note", "haulier", "distance_km", "cost"))


def contents():
    inspections = Inspection.objects.order_by("pk").values_list("fleet__code", "workshop__code", "starts_on", "result")
    return tows(), list(inspections), list(Fleet.objects.values_list("code", "depot"))


@pytest.fixture
def batch(load):
    return load(TABLES).batch


def test_they_are_imported_once_and_corrected_by_their_identity(batch, load):
    assert tows() == TOWS
    assert list(Inspection.objects.order_by("pk").values_list("result", flat=True)) == ["passed", "failed", ""]
    assert Fleet.objects.get(code="north").depot == "Ahvaz"
    again = load(TABLES).total
    assert (again.added, again.updated) == (0, 0)
    assert load({"tows": "reference,haulier,distance_km\nW1,Karun,15\n"}).total.updated == 1
    assert tows()[0] == ("first", "Karun", 15, 40)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("W9,,,,1", "No stop has"),
        (",,,,1", "No stop has"),
        (",N-1,2024-03-05,,1", "Several stops"),
        (",N-1,2024-03-05,3,1", "No stop has"),
        (",N-1,2024-03-05,0,1", "No stop has"),
        ("W1,,,,-1", "greater than or equal to 0"),
    ],
)
def test_a_faulty_detail_is_refused_by_its_row(batch, refusal, row, message):
    [problem] = refusal({"tows": f"reference,machine,stopped_at,stop_number,distance_km,haulier\n{row},Arvand\n"})
    assert (problem.row, message in problem.message) == (2, True)


def test_a_faulty_stop_is_not_blamed_on_its_details(refusal):
    [problem] = refusal(TABLES | {"events": TABLES["events"].replace("03-09", "13-45")})
    assert (problem.file, problem.row) == ("events.csv", 5)


def test_details_are_imported_in_the_browser(batch, client_as, data_folder, upload_worker):
    press(send(client_as("clerk"), "reference,haulier\nW1,Arvand\n", "tows.csv"), "import")
    assert tows()[-1] == ("first", "Arvand", 1, None)


def test_an_export_holds_them_whole(batch, company, other_company, tmp_path):
    export_folder(tmp_path, company)
    ours = contents()
    assert import_path(tmp_path, other_company, Options()).ignored_columns == {}
    with scope(other_company):
        assert contents() == ours


def test_undo_takes_them_back(batch, load):
    before = contents()
    later = load({"fleets": "fleet,depot\nnorth,Shush\n", "tows": "reference,haulier,cost\nW1,Karun,9\nW1,Dez,\n"})
    assert (undo(later.batch).kept, contents()) == ([], before)
    assert (undo(batch).kept, contents()) == ([], ([], [], []))


def test_a_deleted_stop_takes_its_details_and_the_api_says_so(batch, writer):
    tow = Tow.objects.get(event__reference="W1")
    writing.delete(tow.event)
    assert tows() == TOWS[1:]
    gone = writer.get("/api/v1/deletions/", {"resource": "tows"}).json()["results"]
    assert [row["id"] for row in gone] == [tow.pk]


def test_the_api_filters_and_writes_them(batch, writer):
    def found(resource, field, **query):
        return [row[field] for row in writer.get(f"/api/v1/{resource}/", query).json()["results"]]

    assert found("tows", "haulier", fleet="south") == found("tows", "haulier", machine="S-1") == ["Dez"]
    assert found("inspections", "fleet", result="passed") == found("inspections", "fleet", to="2024-01-31") == ["north"]
    assert writer.patch("/api/v1/fleets/south/", {"depot": "Shush", "version": 1}).json()["depot"] == "Shush"
    tow = {"event": Event.objects.get(reference="W1").pk, "haulier": "Arvand"}
    assert [writer.post("/api/v1/tows/", tow).status_code for _twice in range(2)] == [201, 400]


def test_a_limited_key_reaches_only_its_own(batch, client_with):
    client = client_with(key := ApiKey(name="south", can_write=True, all_fleets=False))
    key.fleets.set(Fleet.objects.filter(code="south"))
    assert [row["haulier"] for row in client.get("/api/v1/tows/").json()["results"]] == ["Dez"]
    assert [row["fleet"] for row in client.get("/api/v1/inspections/").json()["results"]] == ["south"]
    theirs = {"event": Event.objects.get(reference="W1").pk, "haulier": "Arvand"}
    assert list(client.post("/api/v1/tows/", theirs).json()) == ["event"]
    assert list(client.post("/api/v1/inspections/", {"workshop": "shop", "starts_on": "2024-05-01"}).json()) == [
        "fleet"
    ]


def test_the_admin_keeps_them_by_role(batch, client_as):
    clerk, manager = client_as("clerk"), client_as("manager")
    typed = {"event": Event.objects.get(reference="W1").pk, "haulier": "Arvand", "distance_km": "۳"}
    clerk.post(reverse("admin:records_tow_add"), typed)
    assert tows()[-1] == ("first", "Arvand", 3, None)
    assert Change.objects.filter(table="records.tow").first().actor == clerk.user.username
    south = {"q": "s-1", "event__machine__fleet__id__exact": Machine.objects.get(code="S-1").fleet_id}
    assert [
        tow.haulier for tow in clerk.get(reverse("admin:records_tow_changelist"), south).context["cl"].result_list
    ] == ["Dez"]
    assert [each.get(reverse("admin:records_inspection_add")).status_code for each in (clerk, manager)] == [403, 200]
    assert "shop" in clerk.get(reverse("admin:records_inspection_changelist")).text
    manager.post(reverse("admin:records_fleet_add"), {"code": "east", "depot": "Shush"})
    assert Fleet.objects.get(code="east").depot == "Shush"


def test_the_reference_gains_them():
    for line in ("## tows", "## inspections", "| depot |", "| stop_number (files only) |"):
        assert line in table_reference.page()
