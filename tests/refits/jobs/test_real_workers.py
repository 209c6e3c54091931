"""A real worker and scheduler, on the filesystem broker and, when REDIS_URL is set, on Redis."""

import os
import signal

import pytest

from tests.processes import BROKERS, free_port, wait_for
from tests.refits.jobs.sites import has_ended, open_site

pytestmark = pytest.mark.processes

CLERKS = """
from concurrent.futures import ThreadPoolExecutor
from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.records.models import Workshop
from tests.factories import make_event, make_fleet, make_machine
company = Company.objects.create(code="acme", name="Acme")
with scope(company):
    shop = Workshop.objects.create(code="shop")
    machines = [make_machine(f"T-{n}", make_fleet("abc"[n % 3], workshop=shop)) for n in range(12)]
def clerk(machine):
    with scope(company):
        for day in range(10, 20):
            make_event(machine, f"2024-03-{day} 08:00", f"2024-03-{day} 12:00")
list(ThreadPoolExecutor(12).map(clerk, machines))
"""


@pytest.fixture(params=BROKERS)
def site(request, tmp_path):
    with open_site(tmp_path, request.param) as site:
        yield site


def test_an_edit_during_a_refit_causes_another_and_nothing_is_left_behind(site):
    site.record_failure("a")
    site.hold("a")
    worker, scheduler = site.start("worker"), site.start("scheduler")
    wait_for(lambda: site.builders("a"))
    site.record_failure("a")
    assert site.states("a") == ["running", "queued"]
    site.release("a")
    site.settle()

    assert site.reported_failures("a") == [1, 2]
    assert (worker.stop(), scheduler.stop()) == (0, 0)
    assert has_ended(site.builders("a")[0])
    assert not list(site.cwd.iterdir())
    assert [path for path in site.data.glob("broker/*") if path.suffix != ".msg"] == []
    assert "Traceback" not in worker.output + scheduler.output
    assert "Warning" not in worker.output + scheduler.output


def test_lost_and_repeated_messages_with_two_schedulers_and_two_workers_give_one_refit_each(site):
    site.record_failure("a", "b", "c")
    site.start("scheduler")
    wait_for(lambda: site.waiting_messages() == 3)
    site.lose_messages()
    wait_for(lambda: site.waiting_messages() >= 3)
    site.python("from maintenance.operations.tasks import run_due\nfor _ in range(5): run_due.delay()")
    assert site.waiting_messages() == 8

    for command in ("scheduler", "worker", "worker"):
        site.start(command)
    wait_for(lambda: site.waiting_messages() == 0)
    site.settle()
    assert [(site.reported_failures(code), len(site.builders(code))) for code in "abc"] == [([1], 1)] * 3


def test_a_killed_workers_refit_is_taken_up_again_and_the_last_report_stays_meanwhile(site):
    site.env["FLEETCARE_REFIT_LEASE_SECONDS"] = "4"
    site.record_failure("a")
    site.run("refit")
    site.record_failure("a")
    site.hold("a")
    worker = site.start("worker")
    site.start("scheduler")
    wait_for(lambda: len(site.builders("a")) == 2)
    lease = site.refits("a", "lease_until")[1]
    wait_for(lambda: site.refits("a", "lease_until")[1] != lease)

    worker.stop(signal.SIGKILL)
    wait_for(lambda: has_ended(site.builders("a")[1]))
    assert site.reported_failures("a") == [1]
    site.release("a")
    site.start("worker")
    site.settle()
    assert site.reported_failures("a") == [1, 2]


def test_a_hung_refit_is_stopped_at_the_time_limit_and_other_fleets_carry_on(site):
    site.env["FLEETCARE_REFIT_LIMIT_SECONDS"] = "20"
    site.record_failure("a", "b")
    site.hold("a")
    site.start("worker")
    site.start("scheduler")
    site.settle()

    assert site.refits("a", "state, failure") == [("failed", "time_limit")]
    assert has_ended(site.builders("a")[0])
    assert site.reported_failures("b") == [1]


def test_a_worker_outlives_a_crashed_refit_and_hands_back_the_one_it_has_when_stopped(site):
    site.record_failure("a")
    site.hold("a")
    worker = site.start("worker")
    site.start("scheduler")
    os.kill(wait_for(lambda: site.builders("a"))[0], signal.SIGKILL)
    wait_for(lambda: len(site.builders("a")) == 2)

    assert worker.stop() == 0
    assert has_ended(site.builders("a")[1])
    assert ("queued", 1) in site.refits("a", "state, attempts")


def test_the_schedule_skips_unchanged_fleets_and_a_damaged_message_file_does_no_harm(tmp_path):
    with open_site(tmp_path, "filesystem") as site:
        site.env["FLEETCARE_REFIT_SCHEDULE_SECONDS"] = "1"
        site.record_failure("a")
        site.run("refit")
        damaged = site.data / "broker" / "0_cut-short.refits.msg"
        damaged.parent.mkdir()
        damaged.touch()
        site.start("worker")
        site.start("scheduler")
        for _round in range(2):
            checked = site.refits("a", "checked_at")[0]
            wait_for(lambda checked=checked: site.refits("a", "checked_at")[0] != checked)

        assert len(site.builders("a")) == 1
        assert not damaged.exists()


def test_clerks_who_write_at_once_to_fleets_of_one_workshop_all_reach_the_reports(tmp_path):
    with open_site(tmp_path, "filesystem") as site:
        site.env["FLEETCARE_REFIT_DEBOUNCE_SECONDS"] = "0.01"
        site.run("refit")
        site.start("worker")
        site.start("scheduler")
        site.python(CLERKS)
        site.settle()
        assert [site.reported_failures(code)[-1] for code in "abc"] == [40] * 3


if "redis" in BROKERS:

    def test_records_are_saved_while_redis_is_down_and_refitted_when_it_comes_back_empty(tmp_path):
        port = free_port()
        server = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
        with open_site(tmp_path, "filesystem") as site:
            site.env["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
            broker = site.start_program(server)
            site.record_failure("a")
            site.start("worker")
            scheduler = site.start("scheduler")
            site.settle()

            broker.stop(signal.SIGKILL)
            site.record_failure("a")
            wait_for(lambda: "will be tried again" in scheduler.output)
            assert site.states("a") == ["finished", "queued"]
            site.start_program(server)
            site.settle()
            assert site.reported_failures("a") == [1, 2]
