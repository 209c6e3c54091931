"""One of every record, with a word in all its text, so that a test can look for that word in an answer."""

from datetime import date

from maintenance.records import models
from tests.factories import at, make_event, make_fleet, make_machine, make_reading

TABLES = [model.table for model in models.RECORDS]
# What the API must accept as a new record of each kind, after `fill("a")`.
NEW = {
    "workshops": {"code": "new", "day_start": "07:30:00", "bay_cost_per_hour": "12.50"},
    "fleets": {"code": "new", "workshop": "a-shop", "season_start": "2024-10-01", "season_end": "2024-03-01"},
    "machines": {"code": "new", "fleet": "a-fleet", "strategy": "corrective"},
    "operators": {"code": "new", "trained": False},
    "subsystems": {"code": "موتور"},
    "events": {"machine": "a-machine", "stopped_at": "2024-05-01T08:00:00Z", "operator": "a-operator"},
    "readings": {"machine": "a-machine", "at": "2024-05-01T08:00:00Z", "meter_hours": 99.5},
    "usage-estimates": {"machine": "a-machine", "starts_on": "2024-06-01", "hours_per_day": 4, "days_per_week": 5},
    "covariates": {"code": "soil", "kind": "category"},
    "conditions": {"covariate": "a-covariate", "fleet": "a-fleet", "starts_at": "2024-05-01T00:00:00Z", "number": 0},
    "service-plans": {"fleet": "a-fleet", "name": "Oil", "every_hours": 250},
    "schedules": {"fleet": "a-fleet", "starts_on": "2024-07-01", "shifts": "06:00-14:00", "weekdays": "Sun-Thu"},
    "assignments": {"machine": "a-machine", "starts_at": "2024-07-01T00:00:00Z", "state": "lent"},
    "aliases": {"kind": "machine", "alias": "new", "code": "a-machine"},
    "price-index": {"starts_on": "2024-07-01", "index": 120.5},
    "planned-hours": {"fleet": "a-fleet", "month": "2024-07-01", "hours": 0},
    "parts": {"code": "new", "unit_price": "4.50", "lead_days": 3, "on_shelf": 2},
    "holds": {"reason": "people", "starts_at": "2024-03-09T11:00:00Z"},
    "part-uses": {"part": "a-part", "quantity": 2.5},
    "labour": {"mechanic": "Reza", "hours": 1.5, "cost": "30.00"},
}


def fill(word, workshop=None):
    """The records by model, in the company in scope."""
    workshop = workshop or models.Workshop.objects.create(code=f"{word}-shop", bays=1)
    fleet = make_fleet(f"{word}-fleet", workshop=workshop)
    machine = make_machine(f"{word}-machine", fleet, model=f"{word}-model", strategy="preventive")
    subsystem = models.Subsystem.objects.create(code=f"{word}-subsystem")
    operator = models.Operator.objects.create(code=f"{word}-operator", name=word)
    plan = models.ServicePlan.objects.create(fleet=fleet, name=word, every_days=9, subsystem=subsystem)
    named = {"subsystem": subsystem, "operator": operator, "repair_hours": 2, "cost": 10}
    make_event(machine, "2024-03-01 09:00", "2024-03-01 12:00", kind="service", plan=plan, **named)
    event = make_event(machine, "2024-03-09 09:00", "2024-03-09 12:00", reference=f"{word}-order", note=word, **named)
    covariate = models.Covariate.objects.create(code=f"{word}-covariate")
    models.Condition.objects.create(covariate=covariate, fleet=fleet, starts_at=at("2024-03-01"), number=1)
    models.Condition.objects.create(covariate=covariate, machine=machine, starts_at=at("2024-03-01"), number=1)
    part = models.Part.objects.create(code=f"{word}-part", name=word, unit_price=3)
    others = [
        part,
        models.Hold.objects.create(
            event=event, reason="parts", starts_at=event.stopped_at, ends_at=at("2024-03-09 10:00")
        ),
        models.PartUse.objects.create(event=event, part=part),
        models.Labour.objects.create(event=event, mechanic=f"{word}-mechanic", hours=2),
        models.Schedule.objects.create(
            fleet=fleet, starts_on=date(2020, 1, 1), ends_on=date(2020, 2, 1), shifts="none"
        ),
        models.Assignment.objects.create(machine=machine, starts_at=at("2020-01-01"), fleet=fleet, state="working"),
        models.Alias.objects.create(kind="machine", alias=f"{word}-alias", code=machine.code),
        models.PriceIndex.objects.create(starts_on=date(2000 + models.PriceIndex.objects.count(), 1, 1), index=100),
        make_reading(machine, "2024-03-01", 5),
        models.Condition.objects.create(covariate=covariate, event=event, number=1),
        models.PlannedHours.objects.create(fleet=fleet, month=date(2024, 3, 1), hours=9),
        models.UsageEstimate.objects.create(
            machine=machine, starts_on=date(2024, 1, 1), ends_on=date(2024, 2, 1), hours_per_day=8, days_per_week=6
        ),
    ]
    return {
        type(each): each for each in (workshop, fleet, machine, subsystem, operator, plan, event, covariate, *others)
    }


def address(table, record):
    return f"/api/v1/{table.resource}/{record.code if table.model is models.Fleet else record.pk}/"
