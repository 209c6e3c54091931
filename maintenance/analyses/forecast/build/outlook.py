"""Failures and repair hours in each of the next twelve months of the company's calendar."""

from collections.abc import Callable, Mapping
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from analytics import forecast
from analytics.errors import NotEnoughData
from analytics.exposure import moment
from analytics.forecast.backtest import FEWEST_PERIODS
from analytics.forecast.blend import FEWEST_WORKED
from analytics.forecast.candidates import AVERAGE
from analytics.forecast.months import ages_ahead, all_metered, tally, usual_hours
from analytics.forecast.wear import worn_hours
from analytics.forecast.workload import LEVEL, dispersion, figures, stoppage_repair
from maintenance.analyses.forecast.plans import plans_by_month
from maintenance.analyses.forecast.result import Backtest, ForecastMonth, Outlook, PastMonth, ThisMonth, Wear, Workload
from maintenance.analyses.forecast.result.ageing import Accuracy
from maintenance.analyses.reliability.build.observed import of_records
from maintenance.localization.calendars import month_start, month_starts
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start
from maintenance.refits.parts import part

MONTHS = 12
_FEWEST_FAILURES = 5
_HISTORY_MONTHS = 36


def coming_months(
    context: Context,
    assume: Callable[..., None] = lambda code, **details: None,
    plans: Mapping[date, float] | None = None,
) -> Outlook:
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
    metered = all_metered(exposure)
    ages = np.append(months.age_hours[:first], ages_ahead(exposure, hours)) if metered else None
    wear, bounds = _wear(context) if worked >= FEWEST_WORKED else None, months.bounds[: first + 1]
    worn = worn_hours(exposure, bounds, past_hours, hours, worsening=wear == "worsening") if wear else None
    exposures = (worn.past, worn.ahead) if worn else (past_hours, hours)
    result = forecast.counts(months.failures[:first], len(hours), 12, LEVEL, *exposures, age_hours=ages)
    result = result.with_doubt(np.where(planned, 0, usual.relative_variance))
    if worn:
        result = result.with_shared_doubt(worn.relative_covariance)

    repair = stoppage_repair(context.kpis, context.repairs.hours[context.inputs.log.stops.failed])
    periods = [
        ForecastMonth.of(
            row, start=start, end=end, hours_source="planned" if is_planned else "usual", usual_hours=usually
        )
        for (start, end), is_planned, usually, row in zip(
            pairwise(starts[first:]), planned, usual.hours, figures(result, hours, repair), strict=True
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
    year = result.within(slice(-MONTHS, None))
    (total,) = figures(year.total(), hours[-MONTHS:].sum(keepdims=True), repair)
    return Outlook(
        model=result.model,
        weights=result.weights,
        months_worked=worked,
        choice="too_short"
        if not result.backtest
        else "nothing_beats_average"
        if result.model == AVERAGE
        else "backtest",
        backtest=part(_backtest, result, worked),
        total=Workload.of(total),
        rate_per_hour=total.rate_per_hour,
        rate_cv=total.rate_cv,
        dispersion=dispersion(year, hours[-MONTHS:]),
        machines=int(exposure.in_service.sum()),
        uses_ages=metered,
        wear=wear if worn else None,
        from_end_of_log=context.log_is_old,
        periods=periods[-MONTHS:],
        this_month=ThisMonth.of(periods[0], failures_so_far=int(months.failures[first])) if under_way else None,
        peak_month=max(periods[-MONTHS:], key=lambda period: period.failures).start,
        history=[
            PastMonth(start=starts[month], failures=int(months.failures[month]), operating_hours=past_hours[month])
            for month in np.flatnonzero(months.whole)[-_HISTORY_MONTHS:]
        ],
    )


def _wear(context: Context) -> Wear | None:
    """The reliability section's verdict on the machines' ageing, so that the two never disagree."""
    try:
        route = context.once(of_records).model.route
    except NotEnoughData:
        return None
    test = route.trend["lewis_robinson"]
    if isinstance(test, NotEnoughData) or route.why not in ("trend", "trend_not_fitted"):
        return None
    return "worsening" if test.worsening else "improving"


def _month_starts(context: Context) -> list[date]:
    """From the first record to twelve months on."""
    company, today = context.fleet.company, context.today
    began = min(moment(context.exposure.windows.start).astimezone(company.zone).date(), today)
    return month_starts(began, month_start(today, company.calendar, MONTHS), company.calendar)


def _days(starts: list[date], month: int) -> str:
    return f"{starts[month]}/{starts[month + 1] - timedelta(days=1)}"


def _backtest(result: forecast.CountForecast, worked: int) -> Backtest:
    if (contest := result.backtest) is None:
        raise NotEnoughData("too_few_months_to_backtest", "Too short.", months=worked, more=FEWEST_PERIODS - worked)
    ranked = sorted(contest.scores.items(), key=lambda item: item[1].mae)
    rows = [Accuracy.of(score, model=name) for name, score in ranked]
    return Backtest(origins=len(np.unique(contest.origins)), forecasts=len(contest.actual), rows=rows)
