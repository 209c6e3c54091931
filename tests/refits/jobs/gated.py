"""Settings under which a fleet's refit, once it has read the records, hangs while the file `hold-CODE` exists.

An import hangs likewise on `hold-import`, with its events written and not yet committed.
"""

import os
import time

from django.apps import AppConfig

from maintenance.config.settings import *  # noqa: F403
from maintenance.config.settings import DATA_FOLDER, INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, f"{__name__}.Gate"]
ANALYSES = []  # The KPIs show which records were read, and the analyses would only take time.


def _pass_gate(name):
    with (DATA_FOLDER / f"built-{name}").open("a") as file:
        file.write(f"{os.getpid()}\n")
    while (DATA_FOLDER / f"hold-{name}").exists():
        time.sleep(0.05)


class Gate(AppConfig):
    name = "tests.refits.jobs"

    def ready(self):
        from maintenance.records import writing
        from maintenance.records.models import Event
        from maintenance.refits import report

        build_report, store = report.build_report, writing.store

        def gated_store(records, *args, **options):
            store(records, *args, **options)
            if len(records) > 100 and isinstance(records[-1], Event):
                _pass_gate("import")

        def gated(fleet, as_of):
            result = build_report(fleet, as_of)
            _pass_gate(fleet.code)
            return result

        report.build_report, writing.store = gated, gated_store
