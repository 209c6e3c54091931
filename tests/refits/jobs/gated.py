"""Settings under which a fleet's refit, once it has read the records, hangs while the file `hold-CODE` exists."""

import os
import time

from django.apps import AppConfig

from maintenance.config.settings import *  # noqa: F403
from maintenance.config.settings import DATA_FOLDER, INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, f"{__name__}.Gate"]


class Gate(AppConfig):
    name = "tests.refits.jobs"

    def ready(self):
        from maintenance.refits import report

        build_report = report.build_report

        def gated(fleet, as_of):
            result = build_report(fleet, as_of)
            with (DATA_FOLDER / f"built-{fleet.code}").open("a") as file:
                file.write(f"{os.getpid()}\n")
            while (DATA_FOLDER / f"hold-{fleet.code}").exists():
                time.sleep(0.05)
            return result

        report.build_report = gated
