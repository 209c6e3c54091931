import json
import os
import re
import signal
from contextlib import suppress
from pathlib import Path

import pytest

from tests.operations.logs import EXCAVATORS, SUGARCANE, write_log
from tests.operations.visitors import Visitor
from tests.processes import wait_for

pytestmark = pytest.mark.processes


def running(site):
    """The parent of each living process of this installation, by its id."""
    found = {}
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (process / "cwd").readlink() == site.cwd:
                found[int(process.name)] = int(re.search(r"PPid:\s(\d+)", (process / "status").read_text())[1])
    return found


def worker_of(site, server):
    """The only child of the server that has children."""
    parents = running(site)
    return next((pid for pid in parents.values() if parents.get(pid) == server.pid), None)


def wait_for_reports(site, count):
    wait_for(lambda: len(site.query("SELECT DISTINCT fleet_id FROM refits_refit WHERE state = 'finished'")) == count)


def test_a_first_start_leads_to_an_owner_and_ctrl_c_stops_everything(site):
    site.env["FLEETCARE_DEBUG"] = "1"
    server = site.start("serve", "--port", "0")
    visitor = Visitor(server)

    assert visitor.url.startswith("http://127.0.0.1:")
    assert (site.data / "secret_key").stat().st_mode & 0o077 == 0
    visitor.become_owner()
    assert "Acme" in visitor.page("/")
    assert visitor.open(visitor.owner_link)[0] == 404
    assert "DEBUG" not in visitor.open("/no-such-page/")[1]
    assert visitor.open("/admin/login/", Host="elsewhere.example")[0] == 400
    site.run("import_records", write_log(site.folder), "--company", "acme")
    wait_for_reports(site, 1)

    assert server.stop(signal.SIGINT) == 0
    assert "KeyboardInterrupt" not in server.output
    wait_for(lambda: not running(site))

    again = Visitor(site.start("serve", "--port", visitor.url.rpartition(":")[2]))
    assert "first owner" not in again.greeting
    assert "Acme" in visitor.page("/")  # The secret key, and so the session, lasts.
    [daily] = wait_for(lambda: list(site.data.glob("backups/daily-*.zip")))
    assert "Stop it first" in site.run("restore", daily, check=False).stderr


def test_a_dead_worker_is_replaced_and_nothing_outlives_a_killed_server(site):
    server = site.start("serve", "--port", "0")
    Visitor(server)
    site.run("import_records", write_log(site.folder), "--company", "first")
    wait_for_reports(site, 1)
    worker = wait_for(lambda: worker_of(site, server))

    os.kill(worker, signal.SIGKILL)
    site.run("import_records", write_log(site.folder), "--company", "acme")

    wait_for_reports(site, 2)
    assert worker_of(site, server) not in (None, worker)
    server.stop(signal.SIGKILL)
    wait_for(lambda: not running(site))


def test_on_every_interface_it_answers_to_any_name_and_warns_of_plain_http(site):
    server = site.start("serve", "--host", "0.0.0.0", "--port", "0")
    visitor = Visitor(server)

    assert "plain HTTP" in visitor.greeting
    assert visitor.open("/admin/login/", Host="workshop-pc")[0] == 200
    assert server.stop(signal.SIGTERM) == 0
    wait_for(lambda: not running(site))


def test_real_logs_go_through_import_and_a_celery_refit_to_the_fleet_page(site, shared_data):
    visitor = Visitor(site.start("serve", "--port", "0"))
    visitor.become_owner()

    site.run("import_records", shared_data / "sugarcane_stoppages.csv", *SUGARCANE, "--company", "acme")
    # Another company, because both logs call their machines A and B.
    site.run("import_records", shared_data / "excavator_orders.csv", *EXCAVATORS, "--company", "mine")
    site.run("add_user", "owner", "--company", "mine", "--role", "viewer")
    wait_for_reports(site, 2)

    cane = visitor.page("/fleets/main/")
    assert re.search(r"Staff \d bays|Keep today", cane) and "1,150" in cane and "2.64 h" in cane
    [diggers] = json.loads(site.run("report", "--company", "mine", "--json").stdout)
    assert diggers["reliability"]["status"] == "ok"
    assert diggers["kpis"]["mean_downtime_hours"] is None
    assert diggers["kpis"]["stoppages"] < diggers["kpis"]["failures"]
    page = visitor.page("/fleets/main/?company=mine")
    assert f"{diggers['kpis']['failures']:,}" in page and 'class="chart"' in page


def test_the_demo_serves_its_reports_and_leaves_the_real_installation_alone(site):
    site.run("import_records", write_log(site.folder), "--company", "acme")
    visitor = Visitor(site.start("demo", "--port", "0"))

    visitor.log_in_to_demo("manager")
    page = visitor.page("/fleets/tractors/")
    key = re.search(r"API key: (\S+)", visitor.greeting)[1]
    report = json.loads(visitor.page("/api/v1/fleets/tractors/report/", Authorization=f"Api-Key {key}"))

    assert "simulated" in page
    assert re.search(rf"(Staff|Keep today\S+) {report['capacity']['peak_bays']} bay", page)
    assert site.query("SELECT code FROM accounts_company") == [("acme",)]
    assert "already running" in site.run("demo", "--port", "0", check=False).stderr
