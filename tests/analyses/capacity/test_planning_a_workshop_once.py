from datetime import timedelta

import numpy as np
import pytest
from django.test import Client
from django.utils import timezone

from maintenance.accounts.models import ApiKey
from maintenance.analyses.capacity import build
from maintenance.analyses.models import StoredPlan
from maintenance.records import writing
from maintenance.records.models import Event, Fleet, Machine, Workshop
from maintenance.refits.running import refit_now

# Inside a transaction, no plan is reused.
pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def workshop(company, only_analyses):
    only_analyses("capacity")
    rng, now = np.random.default_rng(0), timezone.now()
    with writing.batch():
        writing.save(shop := Workshop(code="Main shop", bays=1, hours_per_day=24, bay_cost_per_hour=5))
        for code in ("a", "b"):
            writing.save(fleet := Fleet(code=code, workshop=shop, hours_per_day=24, downtime_cost_per_hour=40))
            for number in range(3):
                writing.save(machine := Machine(code=f"{code}{number}", fleet=fleet))
                times = [now - timedelta(days=9 * back + rng.uniform(2, 8)) for back in range(12)]
                hours = timedelta(hours=20)
                writing.save(
                    *(Event(machine=machine, stopped_at=at, returned_at=at + hours, repair_hours=20) for at in times)
                )
    return shop


@pytest.fixture
def plans_made(monkeypatch):
    made, plan = [], build.plan_workshop
    monkeypatch.setattr(build, "plan_workshop", lambda *arguments: made.append(1) or plan(*arguments))
    return made


def refit(code, as_of=None):
    return refit_now(Fleet.objects.get(code=code), as_of).result["capacity"]


def ask(workshop, *fleets):
    key = ApiKey(name="test", all_fleets=not fleets)
    client = Client(headers={"Authorization": f"Api-Key {key.issue()}"})
    key.fleets.set(Fleet.objects.filter(code__in=fleets))
    return client.get(f"/api/v1/workshops/{workshop.pk}/capacity/")


def test_the_second_fleet_takes_the_section_that_it_would_have_worked_out(workshop, plans_made):
    refit("a")
    taken = refit("b")
    assert len(plans_made) == 1
    StoredPlan.objects.all().delete()
    own = refit("b")
    assert len(plans_made) == 2
    assert (taken["recommended_bays"], taken["shared_with"]) == (own["recommended_bays"], ["a"])
    assert taken["options"][0]["machines_down"] == pytest.approx(own["options"][0]["machines_down"], rel=1e-3)


def test_a_change_in_one_fleet_plans_again_for_the_other_and_one_plan_is_kept(workshop, plans_made):
    refit("a")
    writing.save(Machine(code="b9", fleet=Fleet.objects.get(code="b")))
    refit("a")
    assert (refit("b")["machines"], len(plans_made), StoredPlan.objects.count()) == (4, 2, 1)


def test_the_route_adds_up_the_fleets_and_needs_a_key_for_them_all(workshop):
    assert (ask(workshop).status_code, ask(workshop).json()["detail"][:29]) == (404, "This workshop has no plan yet")
    a, b = refit("a"), refit("b")
    plan = ask(workshop).json()
    assert (plan["workshop"], plan["machines"], plan["recommended_bays"]) == ("Main shop", 6, a["recommended_bays"])
    assert [each["fleet"] for each in plan["fleets"]] == ["a", "b"]
    for whole, *own in zip(plan["options"], a["options"], b["options"], strict=True):
        assert whole["machines_down"] == pytest.approx(sum(each["machines_down"] for each in own))
        assert whole["cost_per_year"] == own[0]["cost_per_year"]
    assert [ask(workshop, *fleets).status_code for fleets in ("a", "ab")] == [404, 200]


def test_a_report_for_a_past_day_leaves_the_current_plan(workshop):
    refit("a")
    current = ask(workshop).json()
    refit("a", timezone.localdate() - timedelta(days=30))
    assert ask(workshop).json() == current


def test_the_page_gives_the_advice_of_the_fleets_and_each_links_to_it(workshop, client_as):
    client, url = client_as("viewer"), "/workshops/Main%20shop/"
    assert "has no plan yet" in client.get(url).text
    bays = refit("a")["recommended_bays"]
    page = client.get(url).text
    assert f"Each fleet, with the recommended bays ({bays})" in page
    assert 'href="/fleets/b/capacity/"' in page
    assert f'href="{url}"' in client.get("/fleets/a/capacity/").text


def test_a_workshop_whose_fleets_have_no_failures_says_why_and_can_be_deleted(company, only_analyses, client_as):
    only_analyses("capacity")
    writing.save(shop := Workshop(code="W"))
    writing.save(fleet := Fleet(code="a", workshop=shop))
    writing.save(Machine(code="a1", fleet=fleet))
    refit("a")
    answer = ask(shop).json()
    assert (answer["status"], answer["reason"]) == ("not_enough_data", "no_failures")
    owner = client_as("owner")
    assert "No failure is recorded" in owner.get("/workshops/W/").text
    Fleet.objects.update(workshop=None)
    assert ask(shop).status_code == 404
    assert owner.post(f"/admin/records/workshop/{shop.pk}/delete/", {"post": "yes"}).status_code == 302
    assert not StoredPlan.objects.exists()
