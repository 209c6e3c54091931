from datetime import timedelta

import pytest
from django.db import IntegrityError, transaction

from maintenance.accounts.scoping import scope
from maintenance.records import writing
from maintenance.records.models import Workshop
from maintenance.refits import claims, queue
from maintenance.refits.models import Refit
from tests.factories import at, make_fleet, make_reading


def edit(machine):
    count = machine.readings.count()
    make_reading(machine, (at("2024-04-01") + timedelta(days=count)).isoformat(), count)


def queued():
    return sorted(Refit.unscoped.filter(state="queued").values_list("fleet__code", flat=True))


def test_a_burst_of_edits_makes_one_refit_after_it_ends(machine, wait, work):
    for _edit in range(4):
        edit(machine)
        wait(4)
        assert work() == 0
    wait(1)
    assert work() == 1


def test_a_steady_stream_of_edits_puts_a_refit_off_for_thirty_seconds_at_most(machine, wait):
    due = []
    for _edit in range(10):
        edit(machine)
        wait(3)
        due.append(claims.due().exists())
    assert due == [False] * 9 + [True]


def test_an_edit_queues_the_fleets_of_the_same_workshop_and_no_others(machine, other_company):
    shop = Workshop.objects.create(code="shop")
    machine.fleet.workshop = shop
    machine.fleet.save()
    make_fleet("sibling", workshop=shop)
    make_fleet("elsewhere", workshop=Workshop.objects.create(code="other"))
    make_fleet("alone")
    with scope(other_company):
        make_fleet("theirs")
    Refit.unscoped.all().delete()
    edit(machine)
    assert queued() == ["main", "sibling"]


def test_fleets_without_a_workshop_do_not_share_one(machine):
    make_fleet("alone")
    Refit.objects.all().delete()
    edit(machine)
    assert queued() == ["main"]


def test_an_edit_that_is_rolled_back_queues_nothing(machine):
    with pytest.raises(ZeroDivisionError), transaction.atomic():
        edit(machine)
        assert queued() == ["main"]
        raise ZeroDivisionError
    assert queued() == []


def test_a_request_does_not_wait_for_edits_before_or_after_it(machine):
    edit(machine)
    queue.request(machine.fleet, force=True)
    queue.request(machine.fleet, force=False)
    edit(machine)
    assert [(refit.reason, refit.force) for refit in claims.due()] == [("request", True)]


def test_the_database_refuses_a_second_queued_refit(fleet):
    Refit.objects.create(fleet=fleet)
    with pytest.raises(IntegrityError), transaction.atomic():
        Refit.objects.create(fleet=fleet)


def test_the_schedule_queues_each_fleet_of_each_company_once_and_behind_edits(machine, other_company, wait):
    with scope(other_company):
        make_fleet("theirs")
    Refit.unscoped.all().delete()
    queue.every_fleet()
    queue.every_fleet()
    edit(machine)
    wait(5)
    assert [refit.fleet.code for refit in claims.due()] == ["main", "theirs"]


@pytest.mark.parametrize("delete", [writing.delete, lambda fleet: fleet.delete()])
def test_deleting_a_fleet_deletes_its_refits(company, delete):
    fleet = make_fleet()
    assert queued() == ["main"]
    delete(fleet)
    assert not Refit.objects.exists()
