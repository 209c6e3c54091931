from datetime import timedelta

from django.utils import timezone

from maintenance.config.celery import app
from maintenance.jobs.scheduler import Scheduler
from maintenance.refits import claims
from maintenance.refits.models import Refit
from tests.factories import make_fleet

HOUR = timedelta(hours=1)


def test_the_scheduler_goes_on_dispatching(monkeypatch):
    ran, clock = [], [timezone.now()]
    monkeypatch.setattr(app, "now", lambda: clock[0])
    monkeypatch.setattr(Scheduler, "apply_entry", lambda self, entry, producer: ran.append(entry.name))
    scheduler = Scheduler(app)
    for step in (timedelta(seconds=3), -HOUR, timedelta(seconds=3), timedelta(seconds=3)):
        clock[0] += step
        ran.clear()
        waits = [scheduler.tick() for _entry in range(5)]
        assert "dispatch" in ran and max(waits) <= 2


def test_a_refit_that_was_queued_before_is_due_and_one_that_was_abandoned_is_recovered(company):
    make_fleet()
    assert not claims.due().exists()
    Refit.objects.update(not_before=timezone.now() + HOUR)
    assert claims.take_next()
    claims.recover_abandoned()
    assert Refit.objects.get().state == "running"
    Refit.objects.update(lease_until=timezone.now() + HOUR)
    claims.recover_abandoned()
    assert Refit.objects.get().state == "queued"
