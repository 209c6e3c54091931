from datetime import date, time

import pytest

from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.exchange.summary import Counts
from maintenance.records.models import Condition, Covariate, Fleet, Machine, Operator, PlannedHours, Reading
from tests.factories import at, make_fleet, make_machine

LOG = "machine,stopped_at\nT1,2024-03-01"
FARM = {
    "workshops": "workshop,bays,day_start,hours_per_day\nW,2,07:30,8",
    "fleets": "fleet,name,workshop,hours_per_day,season_start,season_end\ncane,Harvesters,W,16,11,3",
    "machines": "machine,fleet,model,strategy,observed_from\nT1,cane,A8000,Preventive,2024-01-01",
    "operators": "operator,experience_years,trained\nOP-1,4.5,yes",
    "planned_hours": "fleet,month,hours\ncane,2024-05,900",
    "readings": "machine,at,meter_hours,meter_replaced\nT1,2024-02-01,900,\nT1,2024-02-10,0,yes",
    "events": "machine,stopped_at,meter_hours\nT1,2024-03-01,80",
    "conditions": "machine,fleet,from,to,rain,soil\n,cane,2024-03-01,,3.5,\nT1,,2024-01-01,2024-06-01,NA,clay",
}


def test_a_folder_fills_every_table_once(load):
    assert load(FARM).total == Counts(added=10)
    fleet = Machine.objects.get(strategy="preventive", observed_from=at("2024-01-01")).fleet
    assert (fleet.name, fleet.workshop.bays, fleet.workshop.day_start) == ("Harvesters", 2, time(7, 30))
    assert Operator.objects.get().trained
    assert PlannedHours.objects.get().month == date(2024, 5, 1)
    assert Reading.objects.get(meter_replaced=True).date_only
    assert dict(Covariate.objects.values_list("code", "kind")) == {"rain": "number", "soil": "category"}
    assert Condition.objects.get(fleet=fleet, number=3.5).ends_at == at("2024-03-02")
    assert load(FARM).total == Counts(unchanged=10)


def test_a_known_code_or_reading_is_updated_in_the_columns_given(load):
    load(FARM)
    summary = load({"machines": "machine,model\nt1,A9000", "readings": "machine,at,meter_hours\nT1,2024-02-01,901"})
    assert summary.total == Counts(updated=2)
    assert Machine.objects.values_list("code", "model", "strategy").get() == ("T1", "A9000", "preventive")


def test_a_single_file_named_after_a_table_is_that_table(company, folder_with):
    import_path(folder_with(Readings="Machine,Date,Reading\nT1,2024-02-01,9") / "Readings.csv", company, Options())
    assert Reading.objects.get().meter_hours == 9


@pytest.mark.parametrize(
    ("season", "expected"),
    [("11,2", ((11, 1), (2, 29))), ("11-05,03-20", ((11, 5), (3, 20))), ("2023-11-05,2024-03-20", ((11, 5), (3, 20)))],
)
def test_a_season_is_given_by_months_by_month_and_day_or_by_dates(load, season, expected):
    load({"fleets": f"fleet,season_start,season_end\ncane,{season}"})
    assert (
        tuple((day.month, day.day) for day in Fleet.objects.values_list("season_start", "season_end").get()) == expected
    )


def test_bad_values_in_any_table_are_all_reported(refusal):
    problems = refusal(
        {
            "workshops": "workshop,bays\nW,1.5",
            "fleets": "fleet,season_start,season_end\ncane,13,2",
            "machines": "machine,model\nT1,A\nT1,B",
            "conditions": "machine,from,rain\nT1,2024-03-01,1\nT1,2024-03-02,2\nT1,2024-03-03,3o",
        }
    )
    assert [(problem.file, problem.row, problem.column) for problem in problems] == [
        ("conditions.csv", 4, "rain"),
        ("fleets.csv", 2, "season_start"),
        ("machines.csv", 3, "machine"),
        ("workshops.csv", 2, "bays"),
    ]


def test_an_existing_covariate_decides_what_its_column_holds(load):
    Covariate.objects.create(code="Field", kind="category")
    load({"conditions": "machine,from,field\nT1,2024-03-01,07"})
    assert Condition.objects.get().category == "07"


@pytest.mark.parametrize(
    ("existing", "stated", "expected"),
    [([], None, "main"), (["cane"], None, "cane"), (["cane", "mine"], None, "main"), (["cane"], "mine", "mine")],
)
def test_a_new_machine_goes_to_the_stated_fleet_else_the_only_one_else_main(load, existing, stated, expected):
    for code in existing:
        make_fleet(code)
    load(LOG, fleet=stated)
    assert Machine.objects.get().fleet.code == expected


def test_a_machine_keeps_its_fleet_and_the_summary_says_so(load):
    make_machine("T1", make_fleet("cane"))
    assert load(LOG, fleet="cane").notes == []
    assert "other than mine, and their rows went there: T1." in load(LOG, fleet="mine").notes[0]
    assert Machine.objects.get().fleet.code == "cane"


def test_flags_give_a_fleet_its_workshop_and_hours_and_can_change_them(load):
    load(LOG, bays=1, hours_per_day=24)
    load(LOG, bays=3)
    assert Fleet.objects.values_list("hours_per_day", "workshop__bays", "workshop__hours_per_day").get() == (24, 3, 24)


def test_files_win_over_flags_and_the_summary_says_so(load):
    summary = load(FARM, bays=5, hours_per_day=24)
    assert Fleet.objects.values_list("hours_per_day", "workshop__bays").get() == (16, 2)
    assert "--bays was not used for W, because a file gives that value." in summary.notes
