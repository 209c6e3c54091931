import warnings
from typing import Any

from celery.exceptions import SecurityWarning
from django.core.management import BaseCommand

from maintenance.config.celery import app
from maintenance.config.database import prepare
from maintenance.refits import pulses


class Command(BaseCommand):
    help = "Runs queued refits, one at a time. Start one for each core that refits may use."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        # Celery warns root because of pickled messages, and this worker accepts none.
        warnings.simplefilter("ignore", SecurityWarning)
        prepare()
        worker = app.Worker(quiet=True, without_gossip=True, without_mingle=True, without_heartbeat=True)
        with pulses.beating("worker"):
            worker.start()
        if worker.exitcode:
            raise SystemExit(worker.exitcode)
