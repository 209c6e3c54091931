import io
import json
import math
from datetime import date, timedelta

import numpy as np
import pytest
from django.core.management import call_command
from scipy import integrate, stats

from analytics.errors import NotEnoughData
from analytics.synthetic import trucks
from maintenance.analyses.hazards.build import from_table
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.hazards.what_if import Refused, what_if
from maintenance.analyses.reliability.result import Reliability
from maintenance.records.models import Condition, Covariate, Event, Fleet, Operator
from maintenance.refits import results
from maintenance.refits.context import TableContext
from maintenance.refits.messages import reason_text
from maintenance.refits.report import build_report
from maintenance.refits.types import Refusal
from tests.factories import at, make_event, make_fleet, make_machine
from tests.mine import simulated_section, write_mine
from tests.results import made_up
from tests.undated import intervals


@pytest.fixture(autouse=True)
def _hazards_alone(only_analyses):
    only_analyses("hazards")


def section_from(table, route):
    context = TableContext(table)
    context.add(Reliability, lambda: made_up(Reliability, route=route))
    assert context.result(Reliability)
    return from_table(context).as_json()


@pytest.mark.parametrize("dates_only", [False, True])
def test_the_truth_survives_dated_files_import_and_refit(company, tmp_path, dates_only):
    truth = {"machines": 12, "days": 240, "scale_hours": 180, "mean_repair_hours": 0.1 if dates_only else 3}
    mine = write_mine(tmp_path, dates_only=dates_only, balanced=True, **truth)

    call_command("import_records", tmp_path, company=company.code, stdout=io.StringIO(), stderr=io.StringIO())
    call_command("refit", company=company.code, stdout=io.StringIO(), stderr=io.StringIO())

    report = results.latest(Fleet.objects.get(code="trucks")).result
    section, assumed = report["hazards"], {stated["code"] for stated in report["assumptions"]}
    assert assumed >= {"hazard_ratios_are_associations", "few_machines_for_theta"}
    assert section["frailty"] == "shared"
    assert section["theta_interval"][0] < trucks.THETA < section["theta_interval"][1]
    # Fragmentation's effect is too small for a fleet of this size to be sure of finding.
    assert section["hazard_ratios"].keys() - {"fragmentation"} == {"shift=night", "haul=uphill", "services", "rainfall"}
    assert section["hazard_ratios"]["haul=uphill"] == pytest.approx(1.84, abs=0.3)
    full = {row["name"]: row for row in section["full_model"]}
    for name, effect in trucks.DATED.items():
        assert full[name]["coefficient"] == pytest.approx(effect, abs=3 * full[name]["standard_error"])
    found = {row["machine"]: row["frailty"] for row in section["frailties"]["rows"]}
    assert np.corrcoef([found[f"DT-{n}"] for n in range(12)], mine.frailties)[0, 1] > 0.9
    assert all(section[part]["status"] == "ok" for part in ("watch_list", "candidates", "curves", "diagnostics", "cox"))


@pytest.mark.parametrize(("failures", "words"), [(4, "at least 10 failures"), (20, "one machine")])
def test_a_small_fleet_is_told_what_it_lacks(company, failures, words):
    machine = make_machine()
    for day in range(1, failures + 1):
        make_event(machine, f"2024-03-{day:02} {9 + day % 5:02}:00", f"2024-03-{day:02} 15:00")

    section = build_report(machine.fleet, date(2024, 3, 21))["hazards"]

    assert section["status"] == "not_enough_data"
    assert words in reason_text(Refusal.read(section))


def test_failures_alone_can_carry_a_condition_an_operator_and_a_model(company):
    rng, start = np.random.default_rng(0), at("2024-01-01")
    fleet, load = make_fleet(hours_per_day=24), Covariate.objects.create(code="load", unit="kg")
    operators = [Operator.objects.create(code=str(trained), trained=trained) for trained in (False, True)]
    make_machine("never ran", fleet, observed_from=at("2024-12-01"))
    for number in range(6):
        retired = {"retired_on": date(2024, 2, 1)} if number == 0 else {}
        machine = make_machine(f"M-{number}", fleet, observed_from=start, model="AB"[number % 2], **retired)
        kilograms, trained = rng.normal(20_000, 1000, 200), rng.integers(0, 2, 200)
        rates = np.exp(0.0005 * (kilograms - 20_000) - 0.7 * trained + 1.5 * (number % 2)) / 30
        hours = np.cumsum(rng.exponential(1 / rates))
        times = [start + timedelta(hours=each) for each in hours[hours < 24 * (31 if retired else 60)]]
        events = Event.objects.bulk_create(
            Event(company=company, machine=machine, stopped_at=when, returned_at=when, operator=operators[who])
            for when, who in zip(times, trained, strict=False)
        )
        Condition.objects.bulk_create(
            Condition(company=company, covariate=load, event=event, number=value)
            for event, value in zip(events, kilograms, strict=False)
        )

    report = build_report(fleet, at("2024-03-01"))

    section = report["hazards"]
    ratios = section["hazard_ratios"]
    found = (1000 * math.log(ratios["load"]), math.log(ratios["trained"]), math.log(ratios["model=A"]))
    assert found == pytest.approx((0.5, -0.7, -1.5), abs=0.25)
    assert "conditions_on_failures" in {stated["code"] for stated in report["assumptions"]}
    assert {row["machine"] for row in section["watch_list"]["rows"]} == {f"M-{number}" for number in range(1, 6)}


def test_a_table_of_intervals_gives_the_published_fit(shared_data):
    rows = np.genfromtxt(shared_data / "kidney.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    sexes = ["male" if sex == 1 else "female" for sex in rows["sex"]]
    table = intervals(rows["id"], rows["time"], rows["status"] == 1, {"sex": sexes, "age": rows["age"].tolist()})

    section = section_from(table, "renewal")

    assert section["frailty"] == "shared"
    assert section["full_model"][0]["coefficient"] == pytest.approx(1.9116, abs=1e-4)
    assert section["theta"] == pytest.approx(0.5, abs=0.02)
    assert list(section["hazard_ratios"]) == ["sex=male"]


def test_a_trend_puts_the_table_on_the_age_scale_and_compares_power_laws(shared_data):
    rows = np.genfromtxt(shared_data / "lhd_hydraulics.csv", delimiter=",", names=True)
    table = intervals(rows["machine"], rows["gap_hours"], [True] * len(rows))

    section = section_from(table, "power_law")

    ends = {machine: rows["cum_hours"][rows["machine"] == machine].max() for machine in rows["machine"]}
    assert {row["age_hours"] for row in section["watch_list"]["rows"]} == set(ends.values())
    assert (section["time_scale"], section["model"], section["theta"]) == ("age", "PHM", 0)
    assert 1.22 < section["shape"] < 1.65
    assert [test["degrees_of_freedom"] for test in section["power_laws"]["tests"]] == [10, 5, 5]


def test_a_table_with_no_hours_is_not_enough_data():
    table = intervals(["A"] * 20, [0] * 20, [True] * 20)

    with pytest.raises(NotEnoughData):
        from_table(TableContext(table))


def test_the_watch_list_averages_the_true_survival_over_the_posterior():
    section = simulated_section(machines=30, hours=3000)
    top = section["watch_list"]["rows"][0]
    [record] = [row for row in section["frailties"]["rows"] if row["machine"] == top["machine"]]
    posterior = stats.gamma(
        1 / section["theta"] + record["failures"], scale=1 / (1 / section["theta"] + record["expected"])
    )
    ratio = math.prod(
        ratio ** (top["conditions"][name] - section["covariates"][name]["mean"])
        for name, ratio in section["hazard_ratios"].items()
    )
    unit, level = section["equation"]["reference_hours"], math.exp(section["equation"]["estimates"][0])
    since = top["hours_since_repair"]

    hazard = integrate.quad(lambda t: ratio * level * (t / unit) ** (section["shape"] - 1) / unit, since, since + 8)[0]

    assert top["chances"][0] == pytest.approx(1 - posterior.expect(lambda frailty: math.exp(-frailty * hazard)))
    assert (record["low"], record["high"]) == pytest.approx(posterior.interval(0.95))
    asked = what_if(Hazards.read(section), top["conditions"], top["machine"], since, [8, 50, 200])
    assert asked.reliability == pytest.approx([1 - chance for chance in top["chances"]], abs=1e-8)


def test_the_what_if_gives_the_true_reliability_of_a_large_fleet():
    section, hours = simulated_section(machines=400, hours=600), np.array([5.0, 30, 100])
    conditions = {"shift": 0, "services": 1, "fragmentation": 1, "slope": 2}

    answer = what_if(Hazards.read(section), conditions, hours=hours.tolist()).as_json()

    truth = (1 + trucks.THETA * (hours / 35) ** trucks.SHAPE * math.exp(0.515 - 0.5)) ** (-1 / trucks.THETA)
    assert answer["reliability"] == pytest.approx(truth, abs=0.025)
    assert np.all(np.diff([answer[key] for key in ("low", "reliability", "high")], axis=0) > 0)


@pytest.mark.parametrize(
    "truth", [{}, {"by_age": True}, {"time_effects": {"slope": 0.4}}, {"machines": 1, "hours": 9000}]
)
@pytest.mark.parametrize("start_hours", [0, 1e-300, 1e6])
def test_the_what_if_is_a_probability_at_the_edges_of_its_range(truth, start_hours):
    section = Hazards.read(simulated_section(**truth))

    answer = what_if(section, {"slope": 2}, start_hours=start_hours, hours=[0.001, 1e6]).as_json()

    assert all(0 <= share <= 1 for key in ("low", "reliability", "high") for share in answer[key])
    json.dumps(answer, allow_nan=False)


@pytest.mark.parametrize(
    ("question", "field"),
    [
        ({"conditions": {"slope": 3}}, "slope"),
        ({"conditions": {"slope": "steep"}}, "slope"),
        ({"conditions": {"slope": 10**400}}, "slope"),
        ({"conditions": {"colour": 1}}, "colour"),
        ({"machine": "nobody"}, "machine"),
        ({"start_hours": math.nan}, "start_hours"),
        ({"hours": [8, -1]}, "hours"),
    ],
)
def test_the_what_if_refuses_what_the_fit_cannot_answer(question, field):
    with pytest.raises(Refused) as refusal:
        what_if(Hazards.read(simulated_section()), **{"conditions": {}} | question)

    assert refusal.value.field == field
