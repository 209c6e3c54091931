import numpy as np
import pytest

from maintenance.analyses.hazards.build.records import from_records
from maintenance.records.models import Condition, Covariate, Operator
from maintenance.refits.context import Context
from tests.factories import at, make_event, make_fleet, make_machine, rename


@pytest.fixture
def truck(company):
    """Runs round the clock from 1 March, and fails 30 and 60 hours later."""
    truck = make_machine("A", make_fleet(hours_per_day=24), observed_from=at("2024-03-01"))
    truck.failures = [make_event(truck, when, when) for when in ("2024-03-02 06:00", "2024-03-03 12:00")]
    return truck


def record(name, value, start=None, end=None, **subject):
    kind = "category" if isinstance(value, str) else "number"
    covariate = Covariate.objects.filter(code=name).first() or Covariate.objects.create(code=name, kind=kind)
    period = {"starts_at": at(start), "ends_at": end and at(end)} if start else {}
    Condition.objects.create(covariate=covariate, **{kind: value}, **period, **subject)


def subject_of(machine, as_of="2024-03-05"):
    return from_records(Context(machine.fleet, at(as_of)), by_age=False)


def rows_of(machine, name, as_of="2024-03-05"):
    rows = subject_of(machine, as_of).rows
    [covariate] = [each for each in rows.covariates if each.name == name]
    spells, levels = rows.spells(by_age=False), covariate.levels
    values = [None if np.isnan(value) else levels[int(value)] if levels else value for value in covariate.values]
    return list(zip(spells.start.round(4), spells.stop.round(4), spells.failed, values, strict=True))


def test_intervals_are_split_where_a_value_changes_and_nowhere_else(truck):
    for day, rain in (("01", 0), ("02", 5), ("03", 5)):
        record("rain", rain, f"2024-03-{day}", fleet=truck.fleet)

    assert rows_of(truck, "rain") == [
        (0, 24, False, 0),
        (24, 30, True, 5),
        (0, 30, True, 5),
        (0, 12, False, 5),
        (12, 36, False, None),
    ]


def test_a_machines_own_value_and_a_later_period_hold_only_while_they_last(truck):
    record("road", "Good", "2024-02-01", "2024-04-01", fleet=truck.fleet)
    record("road", "poor", "2024-03-01 10:00", "2024-03-01 20:00", machine=truck)
    record("road", "POOR", "2024-03-04", "2024-03-04 06:00", fleet=truck.fleet)

    roads = [(stop, road.lower()) for _, stop, _, road in rows_of(truck, "road")]

    assert roads == [(10, "good"), (20, "poor"), (30, "good"), (30, "good"), (12, "good"), (18, "poor"), (36, "good")]


def test_a_value_that_begins_with_a_failure_or_after_the_report_is_not_used_for_it(truck):
    record("load", 10, "2024-03-01", "2024-03-02 06:00", machine=truck)
    record("load", 99, "2024-03-02 06:00", "2024-03-04", machine=truck)
    record("load", 50, "2024-03-03 01:00", "2024-03-09", machine=truck)

    assert rows_of(truck, "load", as_of="2024-03-03") == [(0, 30, True, 10), (0, 18, False, 99)]
    assert subject_of(truck, "2024-03-03").conditions_of(0)["load"] == 99


def test_a_value_on_a_failure_describes_the_interval_that_ends_there(truck):
    record("load", 18, event=truck.failures[1])

    assert rows_of(truck, "load") == [(0, 30, True, None), (0, 30, True, 18), (0, 36, False, None)]
    assert subject_of(truck).rows.covariates[0].source == "failure"
    assert "load" not in subject_of(truck).conditions_of(0)


def test_a_failure_with_only_a_date_has_that_days_conditions(company):
    machine = make_machine("A", make_fleet(hours_per_day=8), observed_from=at("2024-03-01"))
    make_event(machine, "2024-03-03", date_only=True, return_unknown=True)
    for day in range(1, 5):
        record("rain", day, f"2024-03-0{day}", fleet=machine.fleet)

    assert rows_of(machine, "rain")[:4] == [(0, 4, False, 1), (4, 12, False, 2), (12, 16, True, 3), (0, 4, False, 3)]


def test_operators_come_from_a_roster_or_else_from_the_failures(truck):
    novice = Operator.objects.create(code="N", experience_years=1, trained=False)
    Operator.objects.create(code="V", experience_years=20, trained=True)
    truck.failures[0].operator = novice
    truck.failures[0].save()
    assert [row[3] for row in rows_of(truck, "experience_years")] == [1, None, None]

    record("Operator", "v", "2024-03-01", "2024-03-02", machine=truck)
    record("Operator", "N", "2024-03-02", "2024-03-09", machine=truck)

    assert [(row[1], row[3]) for row in rows_of(truck, "trained")] == [(24, 1), (30, 0), (30, 0), (36, 0)]


def test_a_roster_follows_an_operator_who_is_renamed(truck):
    driver = Operator.objects.create(code="Ali", experience_years=7)
    Operator.objects.create(code="Sara", experience_years=2)
    record("Operator", "Ali", "2024-03-01", "2024-03-02", machine=truck)
    rename(driver, "A-7")
    record("Operator", "A-7", "2024-03-02", "2024-03-04", machine=truck)
    record("Operator", "Sara", "2024-03-04", "2024-03-09", machine=truck)

    assert [row[3] for row in rows_of(truck, "experience_years")] == [7, 7, 7, 2]
    assert [row[3] for row in rows_of(truck, "Operator")] == ["A-7", "A-7", "A-7", "Sara"]


def test_categories_that_differ_only_in_spacing_are_one(truck):
    for day, soil in (("01", "wet clay"), ("02", "wetclay"), ("03", "sand")):
        record("soil", soil, f"2024-03-{day}", fleet=truck.fleet)

    [soil] = [each for each in subject_of(truck).rows.covariates if each.name == "soil"]
    assert len(soil.levels) == 2


def test_services_count_from_when_they_were_done_and_age_from_the_last_repair(truck):
    make_event(truck, "2024-03-02 16:00", "2024-03-02 16:00", kind="service")

    assert [(row[1], row[3]) for row in rows_of(truck, "services_done")] == [(30, 0), (10, 0), (30, 1), (36, 1)]
    assert [row[3] for row in rows_of(truck, "machine_age")] == pytest.approx([0, 0.03, 0.03, 0.06])


def test_another_fleets_conditions_stay_out(truck):
    other = make_machine("B", make_fleet("other"))
    record("rain", 3, "2024-03-01", fleet=other.fleet)
    record("load", 3, "2024-03-01", machine=other)

    assert [each.name for each in subject_of(truck).rows.covariates] == ["machine_age"]
