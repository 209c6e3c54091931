"""The part of a plan that a what-if works out again."""

from collections.abc import Sequence
from datetime import date

from analytics import workshop
from analytics.workshop.planning import Planner
from analytics.workshop.simulation import Staffed
from maintenance.analyses.capacity.result import FleetStaffing, MonthOption, Saving, Staffing, YearOption

SHIFT_HOURS = 8


def staffing(planner: Planner, plan: workshop.Plan, fleets: Sequence[int], starts: Sequence[date]) -> Staffing:
    scenario = planner.scenario
    per_bay = SHIFT_HOURS / scenario.mean_repair_hours
    working = scenario.working_hours[list(fleets)].sum(axis=0) > 0
    today = scenario.shop.bays

    def year(option: workshop.Option, staffed: Staffed, best_share: float | None = None) -> YearOption:
        saving = planner.saving(staffed) if staffed != today else None
        return YearOption.of(
            option,
            machines_down=option.machines_down if working.any() else None,
            repairs_per_shift=option.bays * per_bay,
            saving=Saving.of(saving) if saving else None,
            best_share=best_share,
        )

    by_month = tuple(month.bays for month in plan.months)
    return Staffing(
        current_bays=scenario.shop.bays,
        recommended_bays=plan.choice.bays,
        repairs_per_shift=plan.choice.bays * per_bay,
        rule=plan.choice.rule,
        machines=sum(scenario.demands[fleet].machines for fleet in fleets),
        confidence=workshop.CONFIDENCE,
        requirement_met=plan.choice.requirement_met,
        peak_bays=max(month.bays for month in plan.months),
        best_share=plan.best_share,
        plausible_bays=plan.plausible_bays,
        saving=Saving.of(plan.saving) if plan.saving else None,
        overloaded=plan.overloaded,
        peak_bay_use=plan.peak_bay_use,
        simulated_years=planner.effort.years,
        unseen_bays=plan.unseen_bays,
        options=[year(option, option.bays, plan.case_shares[option.bays]) for option in plan.options],
        month_by_month=year(plan.month_by_month, by_month) if plan.month_by_month else None,
        months=[
            MonthOption.of(
                option,
                start=start,
                working=works,
                failures_per_working_hour=None,
                machines_down=option.machines_down if works else None,
                cost=option.cost_per_year,
            )
            for start, works, option in zip(starts, working, plan.months, strict=True)
        ],
    )


def fleet_staffing(planner: Planner, fleet: int, starts: Sequence[date]) -> FleetStaffing:
    scenario, plan, shortfall = planner.scenario, planner.plan([fleet]), None
    if plan.choice.requirement_met is False:
        best = plan.best_p_required_up or 0
        shortfall = workshop.find_shortfall(scenario, best, planner.seed, fleet, planner.effort.budget)
    shared, demand = staffing(planner, plan, [fleet], starts), scenario.demands[fleet]
    return FleetStaffing.of(
        shared,
        machines_required=demand.machines_required,
        shortfall=shortfall,
        working_hours=scenario.working_hours[fleet].sum(),
        months=[
            MonthOption.of(month, failures_per_working_hour=rate if month.working else None)
            for month, rate in zip(shared.months, demand.failure_rates, strict=True)
        ],
    )
