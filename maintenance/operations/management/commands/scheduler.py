from django.core.management import BaseCommand

from maintenance.config.celery import app
from maintenance.config.database import prepare
from maintenance.jobs import heartbeats


class Command(BaseCommand):
    help = "Hands due jobs to workers, and checks every fleet on a schedule."
    requires_system_checks = []

    def handle(self, *args: object, **options: object) -> None:
        prepare()
        with heartbeats.beating("scheduler"):
            app.Beat(quiet=True).run()
