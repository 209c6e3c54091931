import json
from collections import Counter
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from maintenance.accounts.models import Company
from maintenance.records.models import Event, Fleet

pytestmark = pytest.mark.django_db

SUGARCANE = (
    "--hours-per-day 24 --bays 1 --column machine=VEICULO --column subsystem=PROBLEMA "
    "--column stopped_at=INICIO_PARADA --column returned_at=TERMINO_PARADA "
    "--kind Revisão=service --kind Aguardando=other"
)
EXCAVATORS = (
    "--column stopped_at=BscStartDate --column note=OriginalShorttext --column kind=PMType --kind PM01=failure "
    "--kind PM02=service --kind PM04=other --kind PM05=other --kind PM06=other --kind PM13=other"
)


def run(path, flags="", company="farm", out=None):
    out = out or StringIO()
    call_command("import_records", str(path), "--company", company, "--json", *flags.split(), stdout=out)
    return json.loads(out.getvalue())


def test_the_sugarcane_log_gives_its_published_counts(shared_data):
    assert run(shared_data / "sugarcane_stoppages.csv", SUGARCANE)["created"]["machines"] == ["A", "B"]
    assert Counter(Event.unscoped.values_list("kind", flat=True)) == {"failure": 1150, "service": 186, "other": 11}
    assert Fleet.unscoped.values_list("hours_per_day", "workshop__bays").get() == (24, 1)


def test_the_excavator_orders_keep_their_repeats_and_go_in_once(shared_data):
    assert run(shared_data / "excavator_orders.csv", EXCAVATORS)["added"] == 5485
    assert run(shared_data / "excavator_orders.csv", EXCAVATORS)["unchanged"] == 5485
    assert Event.unscoped.filter(date_only=True, return_unknown=True).count() == 5485
    assert Event.unscoped.filter(cost__lt=0).exists()


def test_files_as_people_save_them_give_the_events_of_the_clean_one(shared_data):
    english = {"موتور": "engine", "هیدرولیک": "hydraulics", "گیربکس": "gearbox"}
    fields = ("machine__code", "stopped_at", "returned_at", "kind", "meter_hours", "date_only", "subsystem__key")
    found = {}
    for path in (shared_data / "saved").iterdir():
        run(path, company=path.stem)
        events = Event.unscoped.filter(company__code=path.stem).values_list(*fields)
        found[path.stem] = sorted((*event[:-1], english.get(event[-1], event[-1])) for event in events)
    assert len(found["clean"]) == 12
    assert found == dict.fromkeys(found, found["clean"])
    jalali = Company.objects.filter(calendar="jalali").values_list("code", flat=True)
    assert sorted(code.split("-")[0] for code in jalali) == ["persian", "windows"]


def test_a_new_company_takes_the_stated_zone_and_calendar(folder_with):
    run(folder_with(events="machine,date\nT1,1403/01/05"), "--time-zone Asia/Tehran --calendar gregorian")
    assert Company.objects.values_list("time_zone", "calendar").get() == ("Asia/Tehran", "gregorian")


def test_a_dry_run_counts_but_leaves_not_even_the_company(folder_with):
    out = StringIO()
    folder = folder_with(events="machine,date,colour\nT1,2024-03-01,red")
    call_command("import_records", str(folder), "--company", "farm", "--dry-run", stdout=out)
    for line in ("Dry run", "events: 1 added, 0 updated, 0 unchanged", "New machines (1): T1", "events.csv: colour"):
        assert line in out.getvalue()
    assert not Company.objects.exists()


def test_a_refusal_is_json_too_and_leaves_no_company(folder_with):
    out = StringIO()
    with pytest.raises(CommandError, match="row 2, column date"):
        run(folder_with(events="machine,date\nT1,2024-02-30"), out=out)
    (error,) = json.loads(out.getvalue())["errors"]
    assert (error["file"], error["row"], error["column"]) == ("events.csv", 2, "date")
    assert not Company.objects.exists()


@pytest.mark.parametrize(
    ("flags", "company", "expected"),
    [("--column machine", "farm", "FIELD=HEADER"), ("--kind x", "farm", "LABEL=KIND"), ("", "my farm", "“my farm”")],
)
def test_a_mistyped_argument_is_explained(folder_with, flags, company, expected):
    with pytest.raises(CommandError, match=expected):
        run(folder_with(events="machine,date\nT1,2024-03-01"), flags, company)
