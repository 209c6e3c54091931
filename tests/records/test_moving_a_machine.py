import pytest
from django.urls import reverse
from django.utils import timezone

from maintenance.records import rules, writing
from maintenance.records.models import Assignment, ServicePlan
from maintenance.shop import services
from tests.factories import at, make_event, make_fleet, make_machine, make_reading


@pytest.fixture
def mine(company):
    return make_fleet("mine")


@pytest.fixture
def machine(company):
    return make_machine()


@pytest.fixture
def manager(client_as):
    return client_as("manager")


def page(machine):
    return f"/admin/records/machine/{machine.pk}/change/"


def rows():
    return list(Assignment.objects.order_by("starts_at").values_list("starts_at", "fleet__code", "state"))


def test_a_move_from_a_day_becomes_an_assignment_and_the_pages_follow_it(machine, mine, manager, client_as):
    old, new = make_event(machine, "2024-02-01 08:00", "2024-02-01 09:00"), make_event(machine, "2024-04-01 08:00")
    typed = {"code": "T-1", "fleet": mine.pk, "state": "working", "changed_from": "2024-03-01"}
    assert manager.post(page(machine), typed).status_code == 302
    machine.refresh_from_db()
    assert (machine.fleet.code, rows()) == ("main", [(at("2024-03-01"), "mine", "")])
    assert manager.get(page(machine)).context["adminform"].form["fleet"].value() == mine.pk
    assert ">mine<" in client_as("viewer").get(page(machine)).text

    def listed(address, fleet):
        return list(manager.get(f"/admin/records/{address}__id__exact={fleet.pk}").context["cl"].result_list)

    assert [listed("machine/?fleet", fleet) for fleet in (machine.fleet, mine)] == [[], [machine]]
    assert [listed("event/?machine__fleet", fleet) for fleet in (machine.fleet, mine)] == [[old], [new]]
    assert ["T-1" in manager.get(reverse("shop:board"), {"fleet": code}).text for code in ("main", "mine")] == [
        False,
        True,
    ]
    assert "Now in mine" in manager.get(reverse("reports:reliability:machine", args=["main", "T-1"])).text


def test_saving_the_form_again_adds_nothing(machine, mine, manager):
    for _time in range(2):
        manager.post(page(machine), {"code": "T-1", "fleet": mine.pk, "state": "parked"})
    assert rows() == [(timezone.now().replace(hour=0, minute=0, second=0, microsecond=0), "mine", "parked")]
    machine.refresh_from_db()
    assert machine.fleet.code == "main"


def test_it_was_always_so_corrects_what_gives_today_s_fleet(machine, mine, manager):
    manager.post(page(machine), {"code": "T-1", "fleet": mine.pk, "always_so": "on"})
    machine.refresh_from_db()
    assert (machine.fleet, rows()) == (mine, [])
    writing.save(Assignment(machine=machine, starts_at=at("2024-03-01"), fleet=make_fleet("wrong")))
    manager.post(page(machine), {"code": "T-1", "fleet": make_fleet("right").pk, "always_so": "on"})
    assert rows() == [(at("2024-03-01"), "right", "")]


def test_a_machine_was_not_always_parked(machine, manager):
    answer = manager.post(
        page(machine), {"code": "T-1", "fleet": machine.fleet_id, "state": "parked", "always_so": "1"}
    )
    assert "Give the day" in answer.text
    assert rows() == []


def test_an_assignment_must_say_something(machine):
    with pytest.raises(rules.Refused, match="a fleet, a state, or both"):
        writing.save(Assignment(machine=machine, starts_at=at("2024-03-01")))


def test_a_service_done_in_the_old_fleet_counts_in_the_new_one_but_not_while_parked(machine, mine):
    old, _new = (ServicePlan.objects.create(fleet=each, name="Oil", every_hours=250) for each in (machine.fleet, mine))
    make_event(machine, "2024-02-01 08:00", "2024-02-01 09:00", kind="service", plan=old, meter_hours=1000)
    writing.save(Assignment(machine=machine, starts_at=at("2024-03-01"), fleet=mine))
    make_reading(machine, "2024-04-01", 1200)
    assert services.standings(machine.fleet, at("2024-04-01")) == []
    assert [row.hours_left for row in services.standings(mine, at("2024-04-01"))] == [50]
    writing.save(Assignment(machine=machine, starts_at=at("2024-04-01"), state="parked"))
    assert services.standings(mine, at("2024-04-02")) == []
