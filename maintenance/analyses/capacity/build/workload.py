"""The fleets that use a workshop, and the jobs that their records hold."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from analytics.errors import NotEnoughData
from analytics.exposure import instant
from analytics.exposure.arrays import NEGLIGIBLE_HOURS
from analytics.workshop import Shop
from analytics.workshop.history import Months, past_months
from analytics.workshop.jobs import Jobs, find_jobs, without_waiting
from analytics.workshop.scenario import DatedBays
from analytics.workshop.unseen import Unseen, fit_unseen, share_that_bays_allow
from maintenance.analyses.capacity.result import RepairBasis
from maintenance.refits.context import Context
from maintenance.refits.inputs.calendars import dated_bays, workshop_calendar

# Two failures minutes apart, and nothing else, would otherwise mean a failure every minute.
_FEWEST_UP_HOURS = 8


@dataclass(frozen=True)
class Workload:
    context: Context
    jobs: Jobs
    whole_record: Months


@dataclass(frozen=True)
class Workloads:
    """`fleets` is in order of code."""

    shop: Shop  # With today's bays, and the hours of all its history.
    past_bays: DatedBays  # Empty unless it has bays today.
    fleets: tuple[Workload, ...]
    refused: dict[str, NotEnoughData]  # By code, the fleets whose records give no workload.
    waiting_removed: bool
    unseen: Unseen

    @property
    def codes(self) -> list[str]:
        return [each.context.fleet.code for each in self.fleets]

    @property
    def repair_basis(self) -> RepairBasis:
        """What most of the shop's job lengths rest on."""
        guessed = sum(int(each.jobs.from_downtime.sum()) for each in self.fleets)
        if 2 * guessed < sum(int((each.jobs.hours >= 0).sum()) for each in self.fleets):
            return "repair_time"
        return "downtime_less_waiting" if self.waiting_removed else "downtime"


def read_workloads(contexts: Sequence[Context], seed: int) -> Workloads:
    dated = dated_bays(contexts[0].fleet)
    today = next(bays for since, bays in reversed(dated) if since <= instant(contexts[0].as_of))
    shop = _read_shop(contexts, today)
    past_bays = [(since, bays or today) for since, bays in dated] if today else []
    fleets, refused = [], {}
    for each in contexts:
        try:
            fleets.append(_read_workload(each, shop))
        except NotEnoughData as refusal:
            refused[each.fleet.code] = refusal
    shorter = None
    if shop.bays and any((each.jobs.from_downtime & ~each.jobs.date_only).any() for each in fleets):
        shorter = without_waiting([each.jobs for each in fleets], shop.calendar, past_bays)
    if shorter:
        fleets = [replace(each, jobs=jobs) for each, jobs in zip(fleets, shorter, strict=True)]
    workloads = Workloads(shop, past_bays, tuple(fleets), refused, shorter is not None, Unseen())
    if not (shop.bays and fleets):
        return workloads
    if workloads.repair_basis == "downtime":
        least = share_that_bays_allow([each.jobs for each in fleets], shop.calendar, shop.bays)
        return replace(workloads, unseen=Unseen(bay_time_range=(least, 1)))
    fitted, unseen = fit_unseen([each.jobs for each in fleets], shop.calendar, past_bays, seed)
    fleets = [replace(each, jobs=jobs) for each, jobs in zip(fleets, fitted, strict=True)]
    return replace(workloads, fleets=tuple(fleets), unseen=unseen)


def amount(money: Decimal | None) -> float | None:
    return None if money is None else float(money)


def _read_workload(context: Context, shop: Shop) -> Workload:
    exposure = context.exposure
    if not exposure.in_service.any():
        raise NotEnoughData("no_machines_in_service", "The fleet has no machine in service.")
    if not context.kpis.failures:
        raise NotEnoughData("no_failures", "No failure is recorded.")
    jobs = find_jobs(exposure, context.repairs, shop.calendar)
    whole = past_months(exposure, jobs, (exposure.windows.start, exposure.windows.end + NEGLIGIBLE_HOURS))
    if whole.up_hours[0] < _FEWEST_UP_HOURS:
        raise NotEnoughData("no_working_time", "The records cover less than a shift of work.")
    return Workload(context, jobs, whole)


def _read_shop(fleets: Sequence[Context], bays: int | None) -> Shop:
    """A workshop with no hours of its own keeps those of the fleet that works longest."""
    workshop = fleets[0].fleet.workshop
    now = instant(fleets[0].as_of)
    calendars = [context.inputs.workshop_calendar for context in fleets]
    if len(fleets) > 1 and any(calendar.periods for calendar in calendars):
        # One fleet's closure does not shut the shop on the others.
        calendars = [workshop_calendar(each.fleet, each.inputs.calendar, closes_with_fleet=False) for each in fleets]
    return Shop(
        calendar=max(calendars, key=lambda calendar: calendar.between(now, now, now).hours_per_year),
        bays=bays,
        bay_cost_per_hour=amount(workshop.bay_cost_per_hour) if workshop else None,
        overtime_cost_per_hour=amount(workshop.overtime_cost_per_hour) if workshop else None,
    )
