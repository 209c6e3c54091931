import csv
from datetime import date, time
from decimal import Decimal
from io import StringIO

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.records import models as records
from tests.factories import at, make_event, make_machine

NOTE = '=SUM(A1), "quoted"; ي\r\nدوم\tend'
RECORD_MODELS = [model for model in apps.get_models() if issubclass(model, records.Record)]
# The installation keeps these itself.
BOOKKEEPING = {"id", "company", "version", "updated_at", "revision", "submission"}


def add(model, **fields):
    return model.objects.create(**fields)


@pytest.fixture
def farm(db):
    """Every field of every model is away from its default in at least one record."""
    company = add(
        Company,
        code="farm",
        name="کشت و صنعت",
        time_zone="Asia/Tehran",
        calendar="jalali",
        currency="IRR",
        holidays="IR",
        inflation_percent=35.5,
        driver_reports=True,
        simulated=True,
    )
    week = {"day_start": time(6, 30), "hours_per_day": 7.125, "days_per_week": 6, "calendar": "gregorian"}
    with scope(company):
        shop = add(
            records.Workshop, code="+W", bays=2, bay_cost_per_hour=Decimal("12.50"), overtime_cost_per_hour=20, **week
        )
        season = {"season_start": date(2023, 11, 1), "season_end": date(2024, 2, 29)}
        needs = {"machines_required": 3, "downtime_cost_per_hour": 1234, "spare_machine_cost_per_year": 9000}
        needs |= {"latitude": 31.25, "longitude": -48.5, "fetch_weather": True}
        fleet = add(records.Fleet, code="cane", name="@home", workshop=shop, **needs, **season, **week)
        life = {"observed_from": at("2020-01-01 10:00"), "retired_on": date(2024, 6, 1), "purchase_price": 10**12}
        life |= {"purchased_on": date(2019, 5, 1), "serial": "00A-7"}
        machine = make_machine("007", fleet, model="MF 285", strategy="preventive", **life)
        moved = make_machine("Total", add(records.Fleet, code="mine"))
        operator = add(records.Operator, code="-", name="NA", experience_years=0.1 + 0.2, trained=False)
        add(records.Operator, code="gone", left_on=date(2023, 3, 1))
        subsystem = add(records.Subsystem, code="Engine; diesel, small")
        for unused in ("none", "Subsystem"):
            add(records.Subsystem, code=unused)
        intervals = {"every_hours": 250, "every_days": 90, "every_km": 5000}
        plan = add(records.ServicePlan, fleet=fleet, name="Oil", machine=machine, subsystem=subsystem, **intervals)
        add(records.ServicePlan, fleet=fleet, name="Filters", every_hours=500, includes="Oil")
        hours = {"shifts": "06:00-14:00 15:00-19:00", "weekdays": "Sun-Thu"}
        add(records.Schedule, fleet=fleet, starts_on=date(2022, 3, 1), ends_on=date(2022, 9, 1), **hours)
        add(records.Schedule, workshop=shop, starts_on=date(2022, 3, 1), bays=3)
        add(records.Assignment, machine=moved, starts_at=at("2022-05-01 06:00"), fleet=fleet, state="lent")
        add(records.Alias, kind="machine", alias="Old 7", code="007")
        add(records.PriceIndex, starts_on=date(2021, 3, 21), index=100.25)
        add(records.PlannedHours, fleet=fleet, month=date(2024, 4, 1), hours=1.234)
        schedule = {"hours_per_day": 8, "days_per_week": 5.5, "months_per_year": 7}
        oil = {"method": "oil_changes", "oil_changes": 2, "change_interval_hours": 120}
        period = {"starts_on": date(2022, 1, 1), "ends_on": date(2022, 12, 1)}
        add(records.UsageEstimate, machine=machine, **period, **schedule, **oil)
        add(records.Reading, machine=machine, at=at("2021-01-01 20:30"), meter_hours=1e-7, date_only=True)
        add(records.Reading, machine=moved, at=at("2022-01-01"), odometer_km=1200.5)
        add(
            records.Reading,
            machine=machine,
            at=at("2021-06-01 08:00"),
            meter_hours=0,
            meter_replaced=True,
            confirmed=True,
        )
        # Both are 23:30 in Tehran, on the night when summer time ended.
        event = make_event(machine, "2021-09-21 19:00:01.000250", "2021-09-21 20:00", note=NOTE, reference="0012")
        work = {"repair_started_at": at("2023-01-01 09:00"), "repair_hours": 1 / 3, "meter_hours": 812.5}
        work["odometer_km"] = 1900.25
        who = {"operator": operator, "subsystem": subsystem, "severity": "major", "cost": Decimal("-0.10")}
        card = {"place": "field", "urgent": True, "failure_mode": "نشتی"}
        job = make_event(machine, "2023-01-01 08:00", confirmed=True, **work, **who, **card)
        add(records.Hold, event=job, reason="people", starts_at=job.stopped_at, ends_at=at("2023-01-01 08:30"))
        add(records.Hold, event=job, reason="parts", starts_at=at("2023-01-01 10:00"))
        part = add(records.Part, code="0451", name="Belt", unit_price=Decimal("7.25"), lead_days=1.5, on_shelf=2)
        add(records.PartUse, event=event, part=part, quantity=0.5, unit_price=8)
        for _repeat in range(2):
            twin = make_event(moved, "2023-02-01 20:30", kind="service", plan=plan, date_only=True, return_unknown=True)
        for _repeat in range(2):
            add(records.PartUse, event=twin, part=part)
            add(records.Labour, event=job, mechanic="رضا", hours=1.25, cost=Decimal("40.10"))
        slope = add(records.Covariate, code="slope", unit="%")
        day = add(records.Covariate, code="Day", kind="category")
        add(records.Covariate, code="unused")
        add(records.Condition, covariate=slope, machine=machine, starts_at=at("2023-01-01"), number=-2.5)
        add(records.Condition, covariate=day, machine=machine, starts_at=at("2023-01-01"), category="01")
        add(
            records.Condition,
            covariate=slope,
            fleet=fleet,
            starts_at=at("2023-01-01"),
            ends_at=at("2023-03-01"),
            number=0,
        )
        add(records.Condition, covariate=day, event=event, category="none")
    return company


def kept_fields(model):
    return [
        field for field in (*model._meta.concrete_fields, *model._meta.many_to_many) if field.name not in BOOKKEEPING
    ]


def described(record):
    """All its values, with each record that it refers to described in turn."""
    values = ((field, getattr(record, field.name)) for field in kept_fields(type(record)))
    return {field.name: described(value) if field.is_relation and value else value for field, value in values}


def contents(company):
    with scope(company):
        return {model.__name__: sorted(map(described, model.objects.all()), key=repr) for model in RECORD_MODELS}


def export(folder, company="farm", *flags):
    call_command("export_records", str(folder), "--company", company, *flags, stdout=StringIO())


def test_the_example_company_uses_every_field(farm):
    with scope(farm):
        unused = [
            f"{model.__name__}.{field.name}"
            for model in (Company, *RECORD_MODELS)
            for field in kept_fields(model)
            if all(getattr(record, field.attname) == field.get_default() for record in model.objects.all())
        ]
    assert unused == []


def test_an_export_imports_into_a_new_company_with_nothing_lost(farm, tmp_path):
    export(tmp_path)
    summary = import_path(tmp_path, "copy", Options())
    copy = Company.objects.get(code="copy")
    assert contents(copy) == contents(farm)
    assert described(copy) == described(farm) | {"code": "copy"}
    assert summary.ignored_columns == {}
    assert [note.partition(". ")[0] for note in summary.notes] == [
        "events.csv: rows identical to an earlier row (1): 5"
    ]


def test_an_export_changes_nothing_in_its_own_company(farm, tmp_path):
    export(tmp_path)
    total = import_path(tmp_path, "farm", Options()).total
    assert (total.added, total.updated, total.unchanged) == (0, 0, sum(map(len, contents(farm).values())))


def test_a_company_takes_the_settings_of_an_export_only_while_it_has_no_fleet(farm, other_company, tmp_path):
    export(tmp_path)
    import_path(tmp_path, "rival", Options())
    assert Company.objects.get(code="rival").time_zone == "Asia/Tehran"
    Company.objects.filter(code="rival").update(name="Ours")
    assert "keeps its own settings" in import_path(tmp_path, "rival", Options()).notes[0]
    assert Company.objects.get(code="rival").name == "Ours"


def test_a_spreadsheet_sees_utf8_guarded_text_and_local_times(farm, tmp_path):
    export(tmp_path)
    assert (tmp_path / "events.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "events.csv").open(encoding="utf-8-sig", newline="") as file:
        first, second, *_rest = csv.DictReader(file)
    assert (first["note"], first["returned_at"], second["cost"]) == ("'" + NOTE, "2021-09-21T23:30:00+03:30", "-0.10")


def test_another_company_exports_none_of_these_records(farm, other_company, tmp_path):
    export(tmp_path, "rival")
    assert import_path(tmp_path, "copy", Options()).total.added == 0
    assert len((tmp_path / "company.csv").read_text("utf-8").splitlines()) == 2


def test_only_an_earlier_export_of_the_same_company_is_replaced_unasked(farm, other_company, tmp_path):
    (tmp_path / "events.csv").write_text("my own log")
    with pytest.raises(CommandError, match="--overwrite"):
        export(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my own log"]
    export(tmp_path, "farm", "--overwrite")
    export(tmp_path)
    with pytest.raises(CommandError, match="not an export of rival"):
        export(tmp_path, "rival")


def test_an_unknown_company_or_a_file_in_the_way_is_explained(farm, tmp_path):
    with pytest.raises(CommandError, match="no company “nobody”"):
        export(tmp_path, "nobody")
    (tmp_path / "file").touch()
    with pytest.raises(CommandError, match="could not be written"):
        export(tmp_path / "file")
