from typing import Any

from django.core.management import BaseCommand

from maintenance.config.celery import app
from maintenance.config.database import prepare
from maintenance.refits import pulses


class Command(BaseCommand):
    help = "Hands due refits to workers, and checks every fleet on a schedule."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        prepare()
        with pulses.beating("scheduler"):
            app.Beat(quiet=True).run()
