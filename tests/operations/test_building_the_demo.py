import io
import json
from datetime import timedelta

import pytest
from django.contrib.auth import authenticate
from django.core.management import CommandError, call_command
from django.test import RequestFactory
from django.utils import timezone

from analytics.synthetic import trucks as mine
from analytics.synthetic.combines import SUBSYSTEMS
from analytics.synthetic.tractors import STUDY
from maintenance.accounts.models import ApiKey, Company, Membership, User
from maintenance.accounts.scoping import scope
from maintenance.operations import demo
from maintenance.operations.demo import combines, harvesters, haulers, installation, strategies, tractors, trucks
from maintenance.operations.demo import company as simulated
from maintenance.records import writing
from maintenance.records.models import Event, Fleet, Operator, Reading
from tests.factories import at

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("data_folder")]

LESSONS = {
    tractors.CODE: ("renewal", "PHM", set(), (1, 2)),
    harvesters.CODE: ("renewal", "PHM", {"machine_age"}, (2, 3)),
    combines.CODE: ("renewal", "PHM", set(), (2, 2)),
    trucks.CODE: ("branching_poisson", "MPHM", {name for name, effect in mine.DATED.items() if effect}, (3, 1)),
    strategies.CODE: ("power_law", "PHM", {"strategy=corrective"}, (2, 2)),
    haulers.CODE: ("renewal", "PHM", set(), (2, 2)),
}


@pytest.fixture
def only_tractors(monkeypatch, only_analyses):
    monkeypatch.setattr(simulated, "FLEETS", (tractors,))
    only_analyses()
    monkeypatch.setattr(installation, "_SCORED_MONTHS", 0)


def report(code):
    call_command("report", company=simulated.CODE, fleet=code, json=True, stdout=(printed := io.StringIO()))
    return json.loads(printed.getvalue())[0]


def inside(truth, interval):
    """The 95% interval, widened by half: some forty truths are checked."""
    low, high = interval
    return abs(truth - (low + high) / 2) < 0.75 * (high - low)


def lesson(code):
    """The route, the hazard model with what it keeps, and the bays now and as recommended."""
    found = report(code)
    hazards, capacity = found["hazards"], found["capacity"]
    bays = capacity["current_bays"], capacity["recommended_bays"]
    return found["reliability"]["route"], hazards["model"], set(hazards["hazard_ratios"]), bays


@pytest.mark.parametrize("now", ["2027-04-10 05:00", "2027-08-17 23:30"])
def test_it_teaches_the_same_in_other_seasons(monkeypatch, now):
    monkeypatch.setattr(timezone, "now", lambda: at(now))
    monkeypatch.setattr(installation, "_SCORED_MONTHS", 0)
    demo.install()

    assert {code: lesson(code) for code in LESSONS} == LESSONS


def test_the_refits_find_what_was_simulated(monkeypatch, client):
    monkeypatch.setattr(timezone, "now", lambda: at("2026-12-24 15:00"))
    demo.install()

    assert {code: lesson(code) for code in LESSONS} == LESSONS
    six = report(tractors.CODE)
    assert inside(1 / tractors.FAILURES_PER_HOUR, six["reliability"]["mtbf_interval"])
    assert six["kpis"]["mttr_hours"] == pytest.approx(10.56, rel=0.2)

    groups = {
        row["group"]: row["fit"]["weibull"] for row in report(harvesters.CODE)["reliability"]["age_groups"]["rows"]
    }
    fits = [(groups[name], truth) for name, truth in harvesters.WEIBULLS.items()]
    parts = {row["subsystem"]: row["fits"] for row in report(combines.CODE)["reliability"]["subsystems"]["rows"]}
    fits += [(parts[name][size], truth) for name, lives in SUBSYSTEMS.items() for size, truth in lives.items()]
    for fit, (shape, scale) in fits:
        assert inside(shape, fit["shape_interval"]) and inside(scale, fit["scale_interval"]), (shape, scale)

    hazards = report(trucks.CODE)["hazards"]
    assert inside(mine.THETA, hazards["theta_interval"]) and inside(mine.SHAPE, hazards["shape_interval"])
    effects = {effect["name"]: effect["coefficient_interval"] for effect in hazards["full_model"]}
    assert all(inside(truth, effects[name]) for name, truth in mine.DATED.items())

    for group in report(strategies.CODE)["forecast"]["ageing"]["groups"]:
        a0, a1 = STUDY[group["strategy"]]
        assert inside(a0, group["a0_interval"]) and inside(a1, group["a1_interval"])

    levers = report(haulers.CODE)["capacity"]["levers"]
    assert (levers["rows"][0]["lever"], set(levers["parts"])) == ("parts", set(haulers.PARTS))

    for fleet in Fleet.unscoped.all():
        assert "failed" not in statuses(report(fleet.code))
        assert report(fleet.code)["forecast"]["scorecard"]["status"] == "ok"
    client.force_login(User.objects.get(username="manager"))
    home = client.get("/").context
    assert all(topic.items for topic in home["topics"]) and home["weaknesses"]


def statuses(value):
    if isinstance(value, dict):
        yield value.get("status")
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from statuses(inner)


def test_the_company_is_labelled_simulated_ends_today_and_has_a_login_for_each_role(only_tractors):
    access = demo.install()

    company = Company.objects.get()
    assert company.simulated
    assert ApiKey.find(access.api_key).company == company
    with scope(company):
        assert timedelta() <= timezone.now() - Reading.objects.latest("at").at < timedelta(days=7)
        roles = {
            Membership.objects.get(user=authenticate(RequestFactory().get("/"), username=name, password=password)).role
            for name, password in access.passwords.items()
        }
    assert roles == {"owner", "manager", "clerk", "viewer"}


def test_running_it_again_simulates_afresh_with_new_logins(only_tractors):
    first = demo.install()
    events = Event.unscoped.count()

    second = demo.install()

    assert not second.kept
    assert Event.unscoped.count() == events
    assert set(first.passwords.values()).isdisjoint(second.passwords.values())
    assert ApiKey.find(first.api_key) is None


def test_what_was_entered_is_kept_until_a_reset(only_tractors):
    first = demo.install()
    with scope(Company.objects.get()):
        writing.save(Operator(code="mine"))

    assert demo.install().kept and demo.install().kept
    assert Operator.unscoped.filter(code="mine").exists()
    assert ApiKey.find(first.api_key) is None

    assert not demo.install(reset=True).kept
    assert not Operator.unscoped.filter(code="mine").exists()


def test_an_interrupted_demo_leaves_the_last_one_whole(only_tractors, monkeypatch):
    first = demo.install()

    def interrupt(_setting):
        raise KeyboardInterrupt

    monkeypatch.setattr(installation, "_renew_key", interrupt)
    with pytest.raises(KeyboardInterrupt):
        demo.install()

    assert ApiKey.find(first.api_key) is not None


def test_a_database_with_real_records_is_refused_even_with_reset():
    Company.objects.create(code="real", name="Real")

    with pytest.raises(CommandError, match="holds real records"):
        demo.install(reset=True)

    assert Company.objects.get().code == "real"


def test_the_demo_refuses_an_ordinary_data_folder():
    with pytest.raises(CommandError, match="folder of its own"):
        call_command("demo", port=0)
