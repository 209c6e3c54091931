import json
from datetime import date, timedelta

import pytest
from django.utils import timezone

from maintenance.refits import claims, queue, report, results, running
from maintenance.refits.models import FORMAT_VERSION, Refit
from tests.factories import make_event, make_fleet
from tests.results import report_of


def failures(fleet, as_of=None):
    return results.latest(fleet, as_of).result["kpis"]["failures"]


def history():
    return list(Refit.objects.order_by("pk").values_list("state", "attempts", "failure"))


def second_failure(machine):
    make_event(machine, "2024-04-01 08:00", "2024-04-01 12:00")


def raising(error):
    def build(refit, as_of):
        raise error

    return build


def test_an_unchanged_fleet_is_skipped_unless_forced(fleet, wait, work):
    first = running.refit_now(fleet)
    wait(60)
    queue.every_fleet()
    assert work(raising(AssertionError)) == 1
    assert list(Refit.objects.all()) == [first]
    status = results.status(fleet)
    assert (status.age, status.checked_at, status.pending) == (timedelta(seconds=60), timezone.now(), False)

    queue.request(fleet, force=True)
    work()
    assert results.latest(fleet) != first


def test_a_stored_report_comes_back_with_its_keys_in_order(machine, fleet):
    made = running.refit_now(fleet).result
    assert list(made) != sorted(made, key=len)
    assert json.dumps(results.latest(fleet).result) == json.dumps(made)


def test_an_edit_during_a_refit_causes_another(machine, fleet, wait, work):
    def edited_meanwhile(refit, as_of):
        result = report.build_report(refit.fleet, as_of)
        second_failure(machine)
        return result

    queue.request(fleet, force=False)
    work(edited_meanwhile)
    assert (failures(fleet), results.status(fleet).queued) == (1, True)
    wait(5)
    work()
    assert failures(fleet) == 2


def test_a_fleet_is_refitted_by_one_worker_at_a_time(fleet):
    queue.request(fleet, force=True)
    first = claims.take_next()
    assert claims.take_next() is None
    queue.request(fleet, force=True)
    assert claims.take_next() is None
    claims.drop(first)
    assert claims.take_next() is not None


def test_a_worker_keeps_its_refit_while_it_renews_the_lease(fleet, wait):
    queue.request(fleet, force=True)
    refit = claims.take_next()
    for _beat in range(3):
        wait(50)
        claims.recover_abandoned()
        assert claims.renew(refit)


def test_a_worker_that_lost_its_lease_cannot_store_a_result(fleet, wait):
    queue.request(fleet, force=True)
    slow = claims.take_next()
    wait(61)
    claims.recover_abandoned()
    wait(10)
    assert claims.take_next() == slow
    assert not claims.renew(slow)
    claims.finish(slow, result={"stale": True}, as_of=timezone.now())
    assert history() == [("running", 2, "lost")]


def test_a_refit_that_kills_every_worker_is_given_up_after_three_attempts(fleet, wait):
    queue.request(fleet, force=True)
    while claims.take_next():
        wait(61)
        claims.recover_abandoned()
        wait(10)
    assert history() == [("failed", 3, "lost")]


def test_an_abandoned_request_is_left_to_the_refit_already_queued(fleet, wait):
    queue.request(fleet, force=True)
    claims.take_next()
    queue.every_fleet()
    wait(61)
    claims.recover_abandoned()
    assert [refit.force for refit in claims.due()] == [True]


def test_the_last_good_report_stays_up_through_failures_until_a_refit_succeeds(machine, fleet, wait, work):
    running.refit_now(fleet)
    second_failure(machine)
    for _attempt in range(3):
        wait(10)
        assert work(raising(RuntimeError)) == 1
    assert (failures(fleet), results.status(fleet).failure.failure) == (1, "error")

    wait(10)
    queue.every_fleet()
    work()
    assert (failures(fleet), results.status(fleet).failure) == (2, None)


@pytest.mark.parametrize(
    ("error", "expected"), [(running.Failed("time_limit"), ("failed", 1, "time_limit")), (running.Interrupted, None)]
)
def test_the_time_limit_is_final_and_a_shutdown_is_not_an_attempt(fleet, error, expected):
    queue.request(fleet, force=True)
    running.run_next(raising(error))
    assert history() == [expected or ("queued", 0, "")]


def test_a_fleet_deleted_during_its_refit_leaves_nothing(company, work):
    def deleted_meanwhile(refit, as_of):
        fleet.delete()
        return report_of().as_json()

    fleet = make_fleet()
    queue.request(fleet, force=True)
    assert work(deleted_meanwhile) == 1
    assert history() == []


def test_refits_are_behind_after_five_minutes_with_no_worker(machine, fleet, wait):
    second_failure(machine)
    wait(300)
    assert not results.status(fleet).behind
    wait(10)
    assert results.status(fleet).behind
    make_event(machine, "2024-05-01 08:00", "2024-05-01 12:00")
    wait(30)
    assert results.status(fleet).behind


def test_refits_are_behind_when_two_scheduled_checks_have_been_missed(fleet, wait):
    running.refit_now(fleet)
    wait(2 * 3600)
    assert not results.status(fleet).behind
    wait(310)
    assert results.status(fleet).behind
    queue.every_fleet()
    assert not results.status(fleet).behind


def test_a_foreground_refit_clears_the_queue(machine, fleet):
    second_failure(machine)
    running.refit_now(fleet)
    assert history() == [("finished", 1, "")]


def test_a_refit_of_a_past_day_is_found_by_that_day_and_is_never_current(machine, fleet, wait):
    second_failure(machine)
    running.refit_now(fleet, date(2024, 3, 15))
    assert (results.latest(fleet), results.status(fleet).queued) == (None, True)
    running.refit_now(fleet, date(2024, 6, 1))
    wait(1)
    running.refit_now(fleet, date(2024, 3, 1))
    assert (failures(fleet), failures(fleet, date(2024, 6, 1)), failures(fleet, date(2024, 3, 15))) == (2, 2, 1)
    assert results.latest(fleet, date(2024, 3, 16)) is None


def test_a_slow_refit_does_not_replace_one_that_read_the_records_later(machine, fleet, wait, work):
    def overtaken(refit, as_of):
        result = report.build_report(refit.fleet, as_of)
        wait(1)
        second_failure(machine)
        running.refit_now(fleet)
        wait(1)
        return result

    queue.request(fleet, force=True)
    work(overtaken)
    assert failures(fleet) == 2


def test_a_report_made_while_the_clock_ran_ahead_is_replaced(fleet, wait):
    running.refit_now(fleet)
    wait(-86_400)
    assert running.refit_now(fleet) == results.latest(fleet)


def test_a_result_in_another_format_is_not_shown_and_is_made_again(fleet, work):
    running.refit_now(fleet)
    Refit.objects.update(format_version=FORMAT_VERSION + 1)
    assert results.latest(fleet) is None
    queue.every_fleet()
    work()
    assert failures(fleet) == 1


def test_old_results_are_pruned_but_backdated_ones_never_push_out_the_current(fleet, monkeypatch):
    monkeypatch.setattr(claims, "KEPT", 2)
    current = [running.refit_now(fleet) for _refit in range(3)]
    backdated = [running.refit_now(fleet, date(2024, 3, day)) for day in (2, 3, 4)]
    assert list(Refit.objects.order_by("pk")) == current[1:] + backdated[1:]
