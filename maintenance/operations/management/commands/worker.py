import warnings

from celery.exceptions import SecurityWarning
from django.core.management import BaseCommand

from maintenance.config.celery import app
from maintenance.config.database import prepare
from maintenance.jobs import heartbeats, lanes
from maintenance.operations.tasks import LANES


class Command(BaseCommand):
    help = "Runs queued refits and uploads. Start one for each core that refits may use."
    requires_system_checks = []

    def handle(self, *args: object, **options: object) -> None:
        # Celery warns root because of pickled messages, and this worker accepts none.
        warnings.simplefilter("ignore", SecurityWarning)
        prepare()
        worker = app.Worker(quiet=True, without_gossip=True, without_mingle=True, without_heartbeat=True)
        with heartbeats.beating("worker"), lanes.opened(LANES):
            worker.start()
        if worker.exitcode:
            raise SystemExit(worker.exitcode)
