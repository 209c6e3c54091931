from datetime import timedelta

import pytest
from django.utils import timezone

from maintenance.refits import report, running
from maintenance.refits.models import Refit
from tests.factories import at, make_event, make_machine


@pytest.fixture(autouse=True)
def _no_analyses(only_analyses):
    """The KPIs show which records a refit read."""
    only_analyses()


@pytest.fixture
def wait(monkeypatch):
    """Stops the clock at a fixed noon; wait(seconds) moves it on."""
    now = [at("2024-06-01 12:00")]
    monkeypatch.setattr(timezone, "now", lambda: now[0])
    # A field holds the function that is its default, not the function's name.
    for name in ("queued_at", "not_before"):
        monkeypatch.setitem(Refit._meta.get_field(name).__dict__, "_get_default", lambda: now[0])

    def move(seconds):
        now[0] += timedelta(seconds=seconds)

    return move


@pytest.fixture
def machine(company, wait):
    """With one failure, and nothing queued."""
    machine = make_machine()
    make_event(machine, "2024-03-01 08:00", "2024-03-01 12:00")
    Refit.objects.all().delete()
    return machine


@pytest.fixture
def fleet(machine):
    return machine.fleet


@pytest.fixture
def work():
    """Does what a worker would do now, and returns how many refits it took up."""

    def run_due(build=lambda refit, as_of: report.build_report(refit.fleet, as_of)):
        taken = 0
        while running.run_next(build):
            taken += 1
        return taken

    return run_due
