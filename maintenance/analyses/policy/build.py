"""Builds the policy section."""

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Flags, Floats
from analytics.policy.machines import Purchase, at_unknown_prices, replacements
from analytics.policy.part_use import replaced_part
from analytics.policy.shelf import HOLDING_RATE, SERVED
from analytics.policy.subsystems import LEAST_FAILURES, cost_scales, recent_failures, servicing, stock_for_share
from maintenance.analyses.forecast.result import Forecast
from maintenance.analyses.policy.part_use import fleet_use, read_lines
from maintenance.analyses.policy.result import (
    PartRow,
    PartsToKeep,
    Policy,
    ReplacementRow,
    Replacements,
    ServiceIntervals,
    ServiceRow,
    Spares,
    SparesRow,
)
from maintenance.analyses.policy.shelf import advise
from maintenance.records.models import Machine
from maintenance.records.models.job_cards import Part
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start
from maintenance.refits.parts import part
from maintenance.refits.prices import stated_prices, todays_costs

LEVEL = 0.95
_MOST_UNCOSTED = 0.1
# A column of free text, imported as the subsystem, can give thousands.
_MOST_SUBSYSTEMS = 40


def build(context: Context) -> Policy:
    if not context.kpis.failures:
        raise NotEnoughData("no_failures", "No failure is recorded.")
    return Policy(
        service_intervals=part(_service_intervals, context),
        replacement=part(_replacement_ages, context),
        spares=part(_spares, context),
        parts=part(_parts_to_keep, context),
    )


def _parts_to_keep(context: Context) -> PartsToKeep:
    if (use := context.once(fleet_use)) is None:
        raise NotEnoughData("no_parts", "No stop lists a part.")
    if not use.demands:
        raise NotEnoughData("no_work_ahead", "No machine is expected to work.")
    if not (advice := context.once(advise)):
        raise NotEnoughData("no_lead_times", "No part has a lead time, and no wait for parts has ended.")
    rows = [
        PartRow(
            part=each.part.code,
            name=each.part.name,
            uses_per_year=each.demand.uses,
            jobs_per_year=each.demand.jobs,
            jobs_seen=len(each.demand.quantities),
            keep=each.keep,
            served_from_shelf=each.shelf.served(each.keep),
            chosen_by="cost" if each.by_cost else "share_served",
            on_shelf=each.part.on_shelf,
            served_today=each.shelf.served(each.today),
            unit_price=each.unit_price,
            money_tied_up=each.unit_price and each.unit_price * each.keep,
            lead_days=each.shelf.lead_days,
            lead_from=each.lead_from,
            other_fleets=each.other_fleets,
        )
        for each in advice
    ]
    return PartsToKeep(holding_rate=HOLDING_RATE, level=SERVED, rows=rows)


def _service_intervals(context: Context) -> ServiceIntervals:
    scales = cost_scales(context.exposure, todays_costs(context)[0], float(context.fleet.downtime_cost_per_hour or 0))
    rows = [_service_row(context, name, stops, scales) for name, stops in _failing_subsystems(context)]
    if any(row.verdict in ("service", "needs_service_cost") for row in rows):
        context.assume("service_renews_subsystem")
    return ServiceIntervals(failures_needed=LEAST_FAILURES, rows=rows)


def _service_row(context: Context, name: str | None, its_stops: Flags, scales: dict[str, Floats]) -> ServiceRow:
    exposure, uses = context.exposure, context.once(read_lines).uses
    if name is None or (replaced := replaced_part(exposure, uses, its_stops)) is None:
        return ServiceRow.of(servicing(exposure, its_stops, scales), subsystem=name)
    # A service that left the part in place says nothing of what renewing it costs.
    priced = exposure.log.stops.failed
    priced[uses.stop[uses.part == replaced]] = True
    found = servicing(exposure, its_stops, {basis: np.where(priced, costs, np.nan) for basis, costs in scales.items()})
    record = Part.objects.get(pk=replaced)
    return ServiceRow.of(found, subsystem=name, replaced_part=record.name or record.code)


def _replacement_ages(context: Context) -> Replacements:
    exposure, machines = context.exposure, context.inputs.machines
    dated = Machine.objects.filter(pk__in=[machine.id for machine in machines]).exclude(purchased_on=None)
    bought = {pk: day_start(context.fleet.company, day) for pk, day in dated.values_list("pk", "purchased_on") if day}
    purchases = [
        Purchase(each.model, float(each.purchase_price or 0), bought.get(each.id, np.nan)) for each in machines
    ]
    if level := context.once(stated_prices):
        advice = replacements(exposure, purchases, level)
    else:
        advice, rate = at_unknown_prices(exposure, purchases)
        if rate:
            context.assume("inflation_from_costs", percent=round(100 * rate))
    aged = [number for number, row in advice.items() if row.replace_at_hours]
    if unmetered := [machines[number].code for number in aged if exposure.clocks[number].first_reading is None]:
        context.assume("age_counted_from_observation", machines=unmetered)
    if undated := [machines[n].code for n in aged if advice[n].cost_today and machines[n].id not in bought]:
        context.assume("purchase_dated_from_hours", machines=undated)
    uncosted = np.isnan(exposure.log.stops.cost[exposure.log.stops.failed])
    if aged and uncosted.mean() > _MOST_UNCOSTED:
        context.assume("failures_without_cost", missing=int(uncosted.sum()), failures=len(uncosted))
    return Replacements(rows=[ReplacementRow.of(row, machine=machines[number].code) for number, row in advice.items()])


def _spares(context: Context) -> Spares:
    forecast = context.result(Forecast)
    if not forecast or not (working := [month for month in forecast.periods if month.failures]):
        raise NotEnoughData("spares_need_forecast", "No failures are forecast.")
    total, recent = sum(month.failures for month in working), recent_failures(context.exposure)
    stoppages, rows = len(context.exposure.stoppages(recent)), []
    for name, its_stops in _failing_subsystems(context):
        if seen := len(context.exposure.stoppages(recent & its_stops)):
            share = min(seen / stoppages, 1)
            stock = stock_for_share(total, forecast.rate_cv or 0, forecast.dispersion, share, seen, LEVEL)
            rows.append(SparesRow(subsystem=name, share=share, expected=total * share, stock=stock))
    return Spares(
        level=LEVEL,
        first_month=working[0].start,
        last_month=working[-1].start,
        expected_failures=total,
        rows=sorted(rows, key=lambda row: -row.expected),
    )


def _failing_subsystems(context: Context) -> list[tuple[str | None, Flags]]:
    """Each one's name and stops, most failures first. Where no failure names one, None stands for the whole machine."""
    stops = context.exposure.log.stops
    ids, counts = np.unique(stops.subsystem[stops.failed & (stops.subsystem >= 0)], return_counts=True)
    if not len(ids):
        return [(None, np.ones(len(stops), dtype=bool))]
    names = context.inputs.subsystems
    ranked = sorted(zip(counts, ids, strict=True), key=lambda pair: (-pair[0], names[pair[1]]))
    return [(names[subsystem], stops.subsystem == subsystem) for _count, subsystem in ranked[:_MOST_SUBSYSTEMS]]
