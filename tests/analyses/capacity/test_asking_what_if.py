import pytest
from django.test import Client

from analytics.workshop import simulation
from maintenance.accounts.models import ApiKey, Change
from maintenance.analyses.capacity import what_if
from maintenance.analyses.capacity.result import Capacity
from maintenance.records.models import Fleet, Workshop
from maintenance.refits.running import refit_now
from tests.factories import make_fleet
from tests.reports.fleets import fleet_with_history

PAGE, API = "/fleets/tractors/capacity/what-if/", "/api/v1/fleets/tractors/capacity/what-if/"


@pytest.fixture(autouse=True)
def _only_what_capacity_reads(monkeypatch, only_analyses):
    only_analyses("forecast", "capacity")
    monkeypatch.setattr(simulation, "_MOST_YEARS", 40)


@pytest.fixture
def stored(company):
    return refit_now(fleet_with_history(days=30)).result["capacity"]


@pytest.fixture
def api(company):
    return Client(headers={"Authorization": f"Api-Key {ApiKey(name='test').issue()}"})


def test_with_no_change_the_answer_is_the_reports_and_each_setting_moves_it(stored, api):
    def ask(**changes):
        return api.get(API, changes).json()

    same = ask()
    assert same["recommended_bays"] == stored["recommended_bays"]
    assert same["option"] == pytest.approx(stored["options"][0])
    down = same["option"]["machines_down"]
    assert ask(bays=2)["option"]["machines_down"] < down < ask(hours_per_day=8)["option"]["machines_down"]
    assert ask(machines=30)["recommended_bays"] > same["recommended_bays"]
    assert ask(machines_required=6)["requirement_met"] is False
    priced = ask(bay_cost_per_hour=0, downtime_cost_per_hour=1, machines_required=0)["option"]
    assert (priced["cost_per_year"], priced["p_required_up"]) == (pytest.approx(priced["machine_hours_lost"]), None)


def test_the_api_refuses_what_is_out_of_range_or_too_much_work(stored, api):
    for query in ("bays=0", "bays=1.5", "machines=1001", "hours_per_day=25", "bay_cost_per_hour=nan", "bay=2"):
        response = api.get(f"{API}?{query}")
        assert response.status_code == 400 and query.partition("=")[0] in response.text
    response = api.get(API, {"machines": 1000})
    assert response.status_code == 400 and "Try fewer machines" in response.text


def test_a_search_that_runs_out_of_its_allowance_is_declined(stored, api, monkeypatch):
    monkeypatch.setattr(what_if, "_MOST_WORK", 1_000_000)
    assert api.get(API).status_code == 200
    response = api.get(API, {"machines": 300, "hours_per_day": 0.1})
    assert response.status_code == 400 and "would take too long" in response.text


def test_the_api_says_why_there_is_nothing_to_start_from(company, api):
    fleet = make_fleet("tractors")
    assert "no report yet" in api.get(API).text
    refit_now(fleet)
    response = api.get(API)
    assert response.status_code == 404 and "no machine in service" in response.text


def test_a_key_for_one_fleet_learns_nothing_of_a_shared_workshop(stored):
    fleet, key = Fleet.objects.get(), ApiKey(name="narrow", all_fleets=False)
    client = Client(headers={"Authorization": f"Api-Key {key.issue()}"})
    key.fleets.add(fleet)
    assert client.get(API).status_code == 200
    make_fleet("theirs", workshop=fleet.workshop)
    assert client.get(API).status_code == 404


def test_anyone_may_ask_and_only_a_manager_may_save(stored, client_as, other_company):
    viewer, manager, outsider = client_as("viewer"), client_as("manager"), client_as("owner", other_company)
    asked = {"bays": "۳", "machines": "7", "downtime_cost_per_hour": "55.5", "hours_per_day": "24"}
    changes = Change.objects.count()
    assert 'value="12"' in viewer.get("/fleets/tractors/capacity/").text
    page = viewer.get(PAGE, asked).text
    assert "With these changes" in page and "Save these settings" not in page
    assert "Save these settings" in manager.get(PAGE, asked).text
    assert (viewer.post(PAGE, asked).status_code, outsider.post(PAGE, asked).status_code) == (403, 404)
    assert "less than or equal to 24" in manager.post(PAGE, asked | {"hours_per_day": "25"}).text
    assert Change.objects.count() == changes

    assert manager.post(PAGE, asked | {"always_so": "on"}).status_code == 302
    fleet = Fleet.objects.get()
    assert (fleet.workshop.bays, float(fleet.downtime_cost_per_hour), fleet.machines.count()) == (3, 55.5, 6)
    assert Change.objects.count() == changes + 2


def test_saving_bays_gives_a_fleet_without_a_workshop_its_own(stored, client_as):
    Fleet.objects.update(workshop=None)
    manager, taken = client_as("manager"), Workshop.objects.create(code="tractors", bays=9)
    assert 'class="notice error"' in manager.post(PAGE, {"bays": "2"}).text
    taken.delete()
    manager.post(PAGE, {"bays": "2"})
    assert Fleet.objects.get().workshop.bays == 2


def test_saving_asks_from_when_and_the_report_takes_todays_bays(stored, client_as):
    manager, asked = client_as("manager"), {"bays": "3", "hours_per_day": "20"}
    assert "From when?" in manager.get(PAGE, asked).text
    assert "From when?" not in manager.get(PAGE, {"machines_required": "2"}).text
    assert "not both" in manager.post(PAGE, asked | {"changed_from": "2025-01-20", "always_so": "on"}).text
    assert manager.post(PAGE, asked | {"changed_from": "2025-01-20"}).status_code == 302
    fleet = Fleet.objects.get()
    row = fleet.workshop.schedules.get()
    assert (fleet.workshop.bays, str(row.starts_on), row.bays, row.shifts) == (1, "2025-01-20", 3, "00:00-20:00")
    settings = what_if.settings_of(Capacity.read(refit_now(fleet).result["capacity"]))
    assert (settings.bays, settings.hours_per_day) == (3, 20)


def test_a_report_stored_before_there_were_schedules_still_answers(stored):
    scenario = stored["inputs"]["scenario"]
    for each in (scenario["shop"], *scenario["demands"]):
        del each["calendar"]["periods"], each["calendar"]["holidays"]
    assert what_if.what_if(Capacity.read(stored), {}).staffing.recommended_bays == stored["recommended_bays"]
