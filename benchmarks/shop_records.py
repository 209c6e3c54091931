"""A true shop's log in the database, and the capacity section that the product makes of it.

Release 0.1.0 runs this module too, so it imports the product only inside its functions.
"""

import uuid
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta
from typing import TYPE_CHECKING, Any

from benchmarks.harness import only_sections
from benchmarks.true_shop import FIRST_DAY, Stop, TrueShop

if TYPE_CHECKING:
    from maintenance.records.models import Fleet

START, DAYS = datetime.combine(FIRST_DAY, time(0), UTC), 731
WAYS = {"card": "the job card", "hours": "repair hours", "times": "three times"}


def store_settings(shop: TrueShop, code: str) -> "Fleet":
    from maintenance.records.models import Fleet, Workshop

    opening = {"day_start": time(0), "hours_per_day": shop.open_hours, "days_per_week": shop.open_days}
    working = {"day_start": time(0), "hours_per_day": shop.work_hours, "days_per_week": shop.work_days}
    if shop.months < 12:
        after = date(FIRST_DAY.year, shop.months + 1, 1)
        working |= {"season_start": FIRST_DAY, "season_end": after - timedelta(days=1)}
    if hasattr(Workshop, "overtime_cost_per_hour"):
        opening["overtime_cost_per_hour"] = shop.overtime_cost
        working["spare_machine_cost_per_year"] = shop.spare_cost
    return Fleet.objects.create(
        code=code,
        workshop=Workshop.objects.create(code=code, bays=shop.bays, bay_cost_per_hour=shop.bay_cost, **opening),
        machines_required=shop.machines_required,
        downtime_cost_per_hour=shop.downtime_cost,
        **working,
    )


def capacity_of(shop: TrueShop, log: Sequence[Stop], way: str) -> dict[str, Any]:
    """Stores the log in one of the `WAYS`, in a new company of the open installation, and builds its report."""
    from maintenance.accounts.models import Company
    from maintenance.accounts.scoping import scope
    from maintenance.records import writing
    from maintenance.records.models import Fleet
    from maintenance.refits.report import build_report

    company = Company.objects.create(code=uuid.uuid4().hex[:20], name="Simulated", simulated=True)
    with scope(company), writing.batch():
        fleet = store_settings(shop, "fleet")
        _store_log(fleet, shop.machines, log, way)
    only_sections("forecast", "capacity")
    return build_report(Fleet.unscoped.get(pk=fleet.pk), FIRST_DAY + timedelta(days=DAYS - 1))["capacity"]


def _store_log(fleet: "Fleet", count: int, log: Sequence[Stop], way: str) -> None:
    from maintenance.records import models, writing

    machines = [models.Machine(code=f"M-{number}", fleet=fleet, observed_from=START) for number in range(count)]
    writing.save(*machines)
    events, holds = [], []
    for stop in log:
        if not (stopped_at := _moment(stop.stopped)):
            continue
        job, times = stop.job, {"repair_started_at": _moment(stop.started), "returned_at": _moment(stop.returned)}
        event = models.Event(machine=machines[stop.machine], kind=job.kind, stopped_at=stopped_at, **times)
        events.append(event)
        if way != "times" and event.returned_at and job.place != "outside":
            event.repair_hours = round(job.work, 2)
        if way == "card":
            event.place, event.urgent = job.place, job.urgent
            if held_at := _moment(stop.held):
                holds.append((event, {"reason": job.reason, "starts_at": held_at, "ends_at": _moment(stop.resumed)}))
    for records in (events, (models.Hold(event=event, **values) for event, values in holds)):
        records = list(records)
        for record in records:
            record.company = fleet.company
        writing.store(records)


def _moment(hours: float) -> datetime | None:
    """To the second. What lies beyond the log has not happened yet."""
    return START + timedelta(seconds=round(3600 * hours)) if hours < 24 * DAYS - 1 / 1800 else None
