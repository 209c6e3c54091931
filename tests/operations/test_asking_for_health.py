import os
import shutil
import socket
from contextlib import contextmanager
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from maintenance.jobs import heartbeats
from maintenance.refits.models import Refit
from tests.factories import make_fleet
from tests.processes import wait_for


@pytest.fixture(autouse=True)
def _embedded_broker(db, data_folder, monkeypatch):
    monkeypatch.delenv("REDIS_URL", raising=False)
    set_free_megabytes(monkeypatch, 10**6)


def set_free_megabytes(monkeypatch, free):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=free * 2**20))


@contextmanager
def both_running():
    with heartbeats.beating("worker"), heartbeats.beating("scheduler"):
        wait_for(lambda: all(heartbeats.alive().values()))
        yield


def ailing(client):
    response = client.get("/health/")
    found = {name: state for name, state in response.json()["checks"].items() if state != "ok"}
    assert response.status_code == (503 if found else 200)
    return found


def test_it_is_well_only_while_a_worker_and_a_scheduler_run(client):
    with both_running():
        assert client.get("/health/").json() == {
            "status": "ok",
            "checks": dict.fromkeys(["database", "broker", "worker", "scheduler", "refits", "disk"], "ok"),
            "workers": 1,
            "overdue_refits": 0,
        }
    assert ailing(client) == {"worker": "failed", "scheduler": "failed"}


def test_a_worker_that_has_gone_silent_is_not_counted(client, data_folder):
    (data_folder / "heartbeats").mkdir()
    (heartbeat := data_folder / "heartbeats" / "worker-killed").touch()
    assert "worker" not in ailing(client)
    os.utime(heartbeat, (0, heartbeat.stat().st_mtime - 61))
    assert ailing(client)["worker"] == "failed"
    heartbeat.touch()
    os.utime(heartbeat, (0, heartbeat.stat().st_mtime + 3600))  # The clock has been put back since.
    assert ailing(client)["worker"] == "failed"


@pytest.mark.parametrize(
    ("free", "state", "status", "said"), [(400, "low", 200, "nearly full"), (1, "full", 503, "disk is full")]
)
def test_a_disk_that_is_filling_up_is_said_to_monitors_and_on_pages(client_as, monkeypatch, free, state, status, said):
    clerk = client_as("clerk")
    assert "disk is" not in clerk.get("/admin/").text
    set_free_megabytes(monkeypatch, free)
    with both_running():
        answer = clerk.get("/health/")
    assert (answer.status_code, answer.json()["checks"]["disk"]) == (status, state)
    assert said in clerk.get("/admin/").text


def test_a_refit_that_has_waited_over_five_minutes_is_overdue(client, company):
    make_fleet()
    with both_running():
        for minutes, expected in ((4, {}), (6, {"refits": "behind"})):
            Refit.objects.update(not_before=timezone.now() - timedelta(minutes=minutes))
            assert ailing(client) == expected


def test_a_database_that_is_down_is_named_but_its_error_is_not_shown(client):
    def refuse(*_query):
        raise OperationalError("secret host")

    with both_running(), connection.execute_wrapper(refuse):
        assert ailing(client) == {"database": "failed", "refits": "unknown"}
        assert "secret" not in client.get("/health/").text


def test_a_redis_that_is_down_is_named(client, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("REDIS_URL", f"redis://127.0.0.1:{closed.getsockname()[1]}/0")
        assert ailing(client) == {"broker": "failed", "worker": "unknown", "scheduler": "unknown"}
