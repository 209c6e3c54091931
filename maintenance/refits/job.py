"""A refit as a worker's job: the report is built in the child process, while the worker renews the lease."""

from datetime import datetime
from functools import partial

from maintenance.config import timing
from maintenance.jobs.child import Child
from maintenance.records.models import Fleet
from maintenance.refits import claims, report, running
from maintenance.refits.types import Json


def count_due() -> int:
    return claims.due().count()


def run_next(child: Child) -> bool:
    return running.run_next(
        lambda refit, as_of: child.call(
            partial(_build, refit.fleet_id, as_of), timing.TIME_LIMIT, renew=partial(claims.renew, refit)
        )
    )


def _build(fleet_id: int, as_of: datetime) -> Json:
    return report.build_report(Fleet.unscoped.select_related("company").get(pk=fleet_id), as_of)
