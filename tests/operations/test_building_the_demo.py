import pytest
from django.contrib.auth import authenticate
from django.core.management import CommandError, call_command
from django.test import RequestFactory
from django.utils import timezone

from maintenance.accounts.models import ApiKey, Company, Membership
from maintenance.accounts.scoping import scope
from maintenance.operations import demo
from maintenance.operations.demo import company as simulated
from maintenance.operations.demo import harvesters, installation, tractors
from maintenance.records import writing
from maintenance.records.models import Event, Fleet, Operator, Reading
from maintenance.refits import results

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("data_folder")]


@pytest.fixture
def only_tractors(monkeypatch):
    monkeypatch.setattr(simulated, "FLEETS", (tractors,))


def report(code):
    return results.latest(Fleet.unscoped.get(code=code)).result


def test_the_refits_find_what_was_simulated():
    demo.install()

    kpis, capacity = report(tractors.CODE)["kpis"], report(tractors.CODE)["capacity"]
    assert kpis["mtbf_hours"] == pytest.approx(1 / tractors.FAILURES_PER_HOUR, rel=0.2)
    assert kpis["mttr_hours"] == pytest.approx(tractors.MEAN_REPAIR_HOURS, rel=0.2)
    assert capacity["recommended_bays"] > capacity["current_bays"] == 1
    fit = report(harvesters.CODE)["reliability"]["weibull"]
    assert (fit["shape"], fit["scale"]) == pytest.approx((harvesters.SHAPE, harvesters.SCALE_HOURS), rel=0.06)


def test_the_company_is_labelled_simulated_ends_today_and_has_a_login_for_each_role(only_tractors):
    access = demo.install()

    company = Company.objects.get()
    assert company.simulated and "simulated" in company.name
    assert ApiKey.find(access.api_key).company == company
    with scope(company):
        assert timezone.localdate(Reading.objects.latest("at").at) == timezone.localdate()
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

    def interrupt():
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
