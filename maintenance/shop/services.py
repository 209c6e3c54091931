"""Where each machine stands against its service plans. Call these inside `scope(company)`.

A plan falls due so many operating hours, kilometres or days after it was last done, whichever comes first, so a service
done early moves the next one. Operating hours are those of the reports: from the meter, else estimated.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise

from django.db.models import Q
from django.utils import timezone

from maintenance.localization.text import fold
from maintenance.records.membership import now_in
from maintenance.records.models import Event, Fleet, Machine, ServicePlan
from maintenance.refits import operating_hours
from maintenance.shop.machines import at_work

# A service is "soon" in the last tenth of its interval, and still on time for a tenth beyond it.
_MARGIN = 0.1
_COMPLIANCE_OVER = timedelta(days=365)


@dataclass(frozen=True)
class Compliance:
    on_time: int
    judged: int

    @property
    def share(self) -> float | None:
        return self.on_time / self.judged if self.judged else None


@dataclass(frozen=True)
class Standing:
    """One plan on one machine. What is left is negative once overdue, and None if unplanned or unknown."""

    machine: Machine
    plan: ServicePlan
    last_done: datetime | None
    hours_left: float | None
    hours_estimated: bool
    days_left: int | None
    due_on: date | None
    used: float | None  # The share of the interval that has passed, by whichever measure gives most.
    compliance: Compliance
    km_left: float | None = None
    km_estimated: bool = False

    @property
    def km_over(self) -> float:
        return max(-(self.km_left or 0), 0)

    @property
    def hours_over(self) -> float:
        return max(-(self.hours_left or 0), 0)

    @property
    def state(self) -> str:
        if self.used is None:
            return "unknown"
        return "overdue" if self.used > 1 else "soon" if self.used >= 1 - _MARGIN else "ok"


def due(fleet: Fleet, now: datetime | None = None) -> list[Standing]:
    """The services that are overdue or soon due, the most urgent first."""
    return [standing for standing in standings(fleet, now) if standing.state in ("overdue", "soon")]


def compliance(rows: Sequence[Standing]) -> Compliance:
    """Of the last year's services and those now missed, how many were on time. A machine's first is not judged."""
    return Compliance(sum(row.compliance.on_time for row in rows), sum(row.compliance.judged for row in rows))


def standings(fleet: Fleet, now: datetime | None = None) -> list[Standing]:
    # A plan for one machine goes wherever that machine does.
    members = Machine.objects.filter(now_in([fleet.pk]))
    plans = list(ServicePlan.objects.filter(Q(fleet=fleet, machine=None) | Q(machine__in=members)))
    if not plans:
        return []
    now = now or timezone.now()
    clocks = operating_hours.by_machine(fleet, now)
    services = defaultdict(list)
    stops = Event.unscoped.filter(
        machine__in=members,
        kind__in=(Event.Kind.SERVICE, Event.Kind.OVERHAUL),
        stopped_at__lte=now,
    )
    for service in stops.order_by().values_list("machine_id", "stopped_at", "plan_id", "plan__name", "subsystem_id"):
        services[service[0]].append(service[1:])
    included: dict[int | None, list[int]] = {
        plan.pk: [each.pk for each in plan.included_among(plans)] for plan in plans
    }
    rows = []
    for machine in at_work(fleet):
        own = [plan for plan in plans if plan.machine_id in (None, machine.pk)]
        done = defaultdict(list)
        by_name = {fold(plan.name): plan.pk for plan in own}
        for at, plan_id, name, subsystem_id in services[machine.pk]:
            # In an earlier fleet, the plan of the same name was the same service.
            named = plan_id if plan_id in included else by_name.get(fold(name or ""))
            meant = named if plan_id else _plan_meant(own, subsystem_id, included)
            for each in {meant, *included.get(meant, ())}:
                done[each].append(at)
        if clock := clocks.get(machine.pk):
            rows += [_standing(machine, plan, sorted(done[plan.pk]), clock, now) for plan in own]
    return sorted(rows, key=lambda row: -(row.used or 0))


def _plan_meant(
    plans: list[ServicePlan], subsystem_id: int | None, included: Mapping[int | None, list[int]]
) -> int | None:
    """A service that names no plan, as an imported one, counts for a plan that it must have carried out."""
    fitting = [plan for plan in plans if plan.subsystem_id == subsystem_id]
    fitting = fitting or [plan for plan in plans if plan.subsystem_id is None]
    sure = (plan.pk for plan in fitting if all(each is plan or plan.pk in included[each.pk] for each in fitting))
    return next(sure, None)


def _standing(
    machine: Machine, plan: ServicePlan, done: list[datetime], clock: operating_hours.OperatingHours, now: datetime
) -> Standing:
    """A plan that was never done is counted from the start of the machine's records."""
    # Several orders on one day are one service.
    done = list({timezone.localdate(at): at for at in done}.values())
    times = [*(done or [clock.observed_from or min(plan.updated_at, now)]), now]
    known = clock.observed_from is not None or bool(done)
    hours = [round(later - earlier, 1) if known else None for earlier, later in pairwise(clock.until(times))]
    days = [(later - earlier).days for earlier, later in pairwise(map(timezone.localdate, times))]
    driven = clock.km_until(times) if plan.every_km else None
    km = [round(later - earlier) for earlier, later in pairwise(driven)] if driven else [None] * len(days)
    *past, used = (_used(plan, *interval) for interval in zip(hours, days, km, strict=True))
    verdicts = [_on_time(share) for share, at in zip(past, done[1:], strict=True) if now - at <= _COMPLIANCE_OVER]
    if done and not _on_time(used):
        verdicts.append(False)
    days_left = plan.every_days - days[-1] if plan.every_days else None
    return Standing(
        machine,
        plan,
        last_done=done[-1] if done else None,
        hours_left=round(plan.every_hours - hours[-1], 1) if plan.every_hours and hours[-1] is not None else None,
        hours_estimated=clock.unmetered_since(times[-2]) >= 1,
        days_left=days_left,
        due_on=None if days_left is None else timezone.localdate(now) + timedelta(days=days_left),
        used=used,
        compliance=Compliance(sum(verdicts), len(verdicts)),
        km_left=plan.every_km - km[-1] if plan.every_km and km[-1] is not None else None,
        km_estimated=bool(driven) and clock.km_is_estimated(*times[-2:]),
    )


def _used(plan: ServicePlan, hours: float | None, days: int, km: float | None) -> float | None:
    pairs = ((hours, plan.every_hours), (days, plan.every_days), (km, plan.every_km))
    return max((passed / allowed for passed, allowed in pairs if allowed and passed is not None), default=None)


def _on_time(used: float | None) -> bool:
    return round(used or 0, 9) <= 1 + _MARGIN
