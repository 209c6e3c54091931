"""Failures and repair hours in each of the next twelve months of the company's calendar."""

from collections.abc import Callable, Mapping
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

import numpy as np

from analytics import forecast
from analytics.errors import NotEnoughData
from analytics.exposure import moment
from analytics.exposure.arrays import Floats
from analytics.forecast.backtest import FEWEST_PERIODS
from analytics.forecast.blend import FEWEST_WORKED
from analytics.forecast.candidates import AVERAGE
from analytics.forecast.intervals import workload_interval
from analytics.forecast.months import ages_ahead, tally, usual_hours
from maintenance.localization.calendars import month_start, month_starts
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start
from maintenance.refits.inputs.plans import plans_by_month
from maintenance.refits.plain import plain
from maintenance.refits.sections.parts import lacking

MONTHS = 12
LEVEL, WIDE_LEVEL = 0.8, 0.95
_FEWEST_FAILURES = 5
_HISTORY_MONTHS = 36


def outlook(
    context: Context,
    assume: Callable[..., None] = lambda code, **details: None,
    plans: Mapping[date, float] | None = None,
) -> dict[str, Any]:
    """Needs no other section, so it serves for another fleet of the workshop too. `plans` replaces the stored ones."""
    exposure, company = context.exposure, context.fleet.company
    if (failures := len(exposure.stoppages())) < _FEWEST_FAILURES:
        message = f"A forecast needs {_FEWEST_FAILURES} failures, and there are {failures}."
        raise NotEnoughData("too_few_failures", message, failures=failures, more=_FEWEST_FAILURES - failures)
    if not exposure.in_service.any():
        raise NotEnoughData("no_machines_in_service", "The fleet has no machine in service.")
    starts = _month_starts(context)
    months = tally(exposure, np.array([day_start(company, start) for start in starts]))
    # The month under way is forecast too, and never read as a low month.
    first = len(months.whole) - MONTHS - (not months.whole[-MONTHS - 1])
    usual = usual_hours(exposure, months, first)
    if plans is None:
        plans = {start: plan.hours for start, plan in plans_by_month(context.fleet).items()}
    planned = np.array([start in plans for start in starts[first:-1]])
    hours = np.where(planned, [plans.get(start, 0) for start in starts[first:-1]], usual.hours)
    past_hours = (months.operating_hours * months.whole)[:first]
    if (worked := int((past_hours > 0).sum())) >= FEWEST_WORKED and not months.failures[:first][past_hours > 0].any():
        raise NotEnoughData("no_failures_in_whole_months", "No failure falls in a working month that has ended.")
    metered = all(clock.first_reading for clock in exposure.clocks if clock.end > clock.start)
    ages = np.append(months.age_hours[:first], ages_ahead(exposure, hours)) if metered else None
    result = forecast.counts(months.failures[:first], len(hours), 12, LEVEL, past_hours, hours, age_hours=ages)
    result = result.with_doubt(np.where(planned, 0, usual.relative_variance))

    repair = _repair(context)
    periods = [
        {"start": start, "end": end, "hours_source": "planned" if is_planned else "usual", "usual_hours": usually} | row
        for (start, end), is_planned, usually, row in zip(
            pairwise(starts[first:]), planned, usual.hours, _figures(result, hours, repair), strict=True
        )
    ]
    if context.log_is_old:
        assume("forecast_from_end_of_log")
    if unplanned := int((~planned[-MONTHS:]).sum()):
        assume("usual_hours", months=unplanned)
    if unseen := int((~usual.seen & ~planned & (hours > 0))[-MONTHS:].sum()):
        assume("months_not_yet_seen", months=unseen)
    if len(result.freaks):
        assume("freak_months", months=[_days(starts, month) for month in result.freaks])
    if idle_failures := int(months.failures[months.whole & (months.operating_hours == 0)].sum()):
        assume("failures_in_idle_months", failures=idle_failures)

    under_way = len(periods) > MONTHS and not exposure.windows.log_ended
    return plain(
        _method(result, worked)
        | _year(result.within(slice(-MONTHS, None)), hours[-MONTHS:], repair)
        | {
            "machines": exposure.in_service.sum(),
            "uses_ages": metered,
            "from_end_of_log": context.log_is_old,
            "periods": periods[-MONTHS:],
            "this_month": periods[0] | {"failures_so_far": int(months.failures[first])} if under_way else None,
            "peak_month": max(periods[-MONTHS:], key=lambda period: period["failures"])["start"],
            "history": [
                {"start": starts[month], "failures": int(months.failures[month]), "operating_hours": past_hours[month]}
                for month in np.flatnonzero(months.whole)[-_HISTORY_MONTHS:]
            ],
        }
    )


def _month_starts(context: Context) -> list[date]:
    """From the first record to twelve months on."""
    company, today = context.fleet.company, context.today
    began = min(moment(context.exposure.windows.start).astimezone(company.zone).date(), today)
    return month_starts(began, month_start(today, company.calendar, MONTHS), company.calendar)


def _days(starts: list[date], month: int) -> str:
    return f"{starts[month]}/{starts[month + 1] - timedelta(days=1)}"


def _repair(context: Context) -> tuple[float, float] | None:
    """The mean repair hours of a stoppage, which may have several orders, and their coefficient of variation."""
    kpis, hours = context.kpis, context.repairs.hours[context.inputs.log.stops.failed]
    if not kpis.mttr_hours:
        return None
    return kpis.mttr_hours * kpis.failures / kpis.stoppages, float(np.nanstd(hours)) / kpis.mttr_hours


def _figures(result: forecast.CountForecast, hours: Floats, repair: tuple[float, float] | None) -> list[dict[str, Any]]:
    variance, unknown = result.relative_covariance.diagonal(), np.full(len(hours), np.nan)
    columns = {"failures": result.mean, "operating_hours": hours}
    columns["low"], columns["high"] = result.interval(LEVEL)
    columns["low_95"], columns["high_95"] = result.interval(WIDE_LEVEL)
    columns["rate_per_hour"] = np.divide(result.mean, hours, out=unknown.copy(), where=hours > 0)
    columns["rate_cv"] = np.where(hours > 0, np.sqrt(variance), np.nan)
    columns["repair_hours"] = result.mean * repair[0] if repair else unknown
    columns["repair_hours_low"], columns["repair_hours_high"] = (
        workload_interval(result.mean, variance, *repair, LEVEL) if repair else (unknown, unknown)
    )
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _year(result: forecast.CountForecast, hours: Floats, repair: tuple[float, float] | None) -> dict[str, Any]:
    (total,) = _figures(result.total(), hours.sum(keepdims=True), repair)
    typical = result.mean[hours > 0].mean() if hours.any() else 0
    return {
        "total": total,
        "rate_per_hour": total["rate_per_hour"],
        "rate_cv": total["rate_cv"],
        "dispersion": 1 + typical * result.noise_variance,
    }


def _method(result: forecast.CountForecast, worked: int) -> dict[str, Any]:
    chosen = {"model": result.model, "weights": result.weights, "months_worked": worked}
    if (contest := result.backtest) is None:
        lack = NotEnoughData("too_few_months_to_backtest", "Too short.", months=worked, more=FEWEST_PERIODS - worked)
        return chosen | {"choice": "too_short", "backtest": lacking(lack)}
    ranked = sorted(contest.scores.items(), key=lambda item: item[1].mae)
    return chosen | {
        "choice": "nothing_beats_average" if result.model == AVERAGE else "backtest",
        "backtest": {
            "status": "ok",
            "origins": len(np.unique(contest.origins)),
            "forecasts": len(contest.actual),
            "rows": [{"model": name} | plain(score) for name, score in ranked],
        },
    }
