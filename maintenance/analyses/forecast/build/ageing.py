"""The failure rate against accumulated hours, for each maintenance strategy."""

from collections.abc import Sequence

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Integers
from analytics.forecast import ageing, box_jenkins, exponential, surveys
from analytics.forecast.bands import Bands, Lives
from analytics.forecast.exponential import Exponential
from maintenance.analyses.forecast.result.ageing import (
    Accuracy,
    AgeBands,
    AgeCurve,
    Ageing,
    Arima,
    DickeyFuller,
    LogLine,
    NoAgeCurve,
    OrderTried,
    Predictability,
    RateRatio,
    RatesAhead,
)
from maintenance.analyses.reliability.build.observed import of_table
from maintenance.refits.context import Context, TableContext
from maintenance.refits.parts import part

_STRATEGIES = ("corrective", "preventive", "")
_BANDS_AHEAD = 4


def rate_by_age(context: Context) -> Ageing:
    strategies = [machine.strategy for machine in context.inputs.machines]
    unmetered = sum(clock.first_reading is None and clock.end > clock.start for clock in context.exposure.clocks)
    return _ageing(Lives.of(context.exposure), strategies, unmetered)


def from_table(context: TableContext) -> Ageing | None:
    """None for times in no order, and for lives that end at their only failure: their curve is the hazard."""
    table = context.table
    if survey := table.survey:
        if survey.age_hours is None:
            raise NotEnoughData("no_ages", "The survey does not give the machines' ages.")
        codes, machine = np.unique(survey.machines, return_inverse=True)
        periods = surveys.Periods(
            machine, *(np.array(each, dtype=float) for each in (survey.age_hours, survey.hours, survey.failures))
        )
        return _ageing(periods, [table.strategies.get(code, "") for code in codes.tolist()])
    if not (table.times and table.ordered):
        return None
    observed = context.once(of_table)
    recorded, failed = observed.recorded, observed.histories.take(observed.histories.failed)
    if len(failed) < max(ageing.FEWEST_FAILURES, len(observed.codes) + 1):
        return None
    lives = Lives(*recorded.windows, failed.machine, failed.end_age)
    return _ageing(lives, [table.strategies.get(code, "") for code in observed.codes])


def _fit(records: Lives | surveys.Periods) -> tuple[Bands, Exponential, exponential.LogLine | None]:
    if isinstance(records, Lives):
        bands, curve = ageing.fit_curve(records)
        return bands, curve, exponential.fit_log_line(bands.age_hours, bands.rates)
    # On the survey's own columns, so that a spreadsheet's trend line gives the same.
    return *surveys.fit_curve(records), exponential.fit_log_line(records.end_age, records.failures / records.hours)


def _ageing(records: Lives | surveys.Periods, strategies: Sequence[str], unmetered: int = 0) -> Ageing:
    fitted: dict[str, Bands] = {}

    def group(strategy: str, members: Integers) -> AgeCurve:
        bands, curve, line = _fit(records.take(members))
        fitted[strategy] = bands
        (a0, *a0_interval), (low, high) = curve.a0(ageing.LEVEL), curve.band(bands.age_hours, ageing.LEVEL)
        return AgeCurve(
            strategy=strategy or None,
            machines=len(members),
            failures=int(bands.failures.sum()),
            operating_hours=bands.operating_hours.sum(),
            mean_rate=bands.failures.sum() / bands.operating_hours.sum(),
            a0=a0,
            a0_interval=(a0_interval[0], a0_interval[1]),
            a1=curve.a1,
            a1_interval=curve.a1_interval(ageing.LEVEL).tolist(),
            change_per_1000_hours=curve.change_over(1000),
            band_hours=bands.width_hours,
            bands=AgeBands(
                age_hours=bands.age_hours.tolist(),
                operating_hours=bands.operating_hours.tolist(),
                failures=bands.failures.tolist(),
                rate=bands.rates.tolist(),
                fitted=curve.rate(bands.age_hours).tolist(),
                low=low,
                high=high,
            ),
            least_squares=LogLine.of(line) if line else None,
            arima=part(_arima if isinstance(records, Lives) else _survey_arima, bands),
        )

    def ratio() -> RateRatio:
        if not {"corrective", "preventive"} <= fitted.keys():
            message = "A ratio needs a fitted rate under both strategies."
            raise NotEnoughData("one_strategy", message, failures=ageing.FEWEST_FAILURES)
        return RateRatio.of(ageing.rate_ratio(fitted["corrective"], fitted["preventive"]))

    groups: list[AgeCurve | NoAgeCurve] = []
    for strategy in _STRATEGIES:
        if len(members := np.flatnonzero(np.array(strategies) == strategy)):
            found = part(group, strategy, members)
            groups.append(found or NoAgeCurve.of(found, strategy=strategy or None, machines=len(members)))
    return Ageing(groups=groups, ratio=part(ratio), machines_without_meter=unmetered)


def _survey_arima(bands: Bands) -> Arima:
    """A survey's bands are its machines, so more failures would not give it more."""
    if (count := int(ageing.telling(bands).sum())) < ageing.FEWEST_BANDS:
        raise NotEnoughData("too_few_ages", "Too few ages for ARIMA.", ages=count, needed=ageing.FEWEST_BANDS)
    return _arima(bands)


def _arima(bands: Bands) -> Arima:
    series = ageing.RateSeries.of(bands)
    predictability, found = box_jenkins.predictability(series.rates), box_jenkins.identify(series.rates)
    scores, model = ageing.contest(series), found.model
    ages_ahead = series.age_hours[-1] + bands.width_hours * np.arange(1, _BANDS_AHEAD + 1)
    return Arima.of(
        box_jenkins.diagnostics(model),
        predictability=Predictability.of(predictability),
        box_cox_power=model.transformation.power,
        dickey_fuller=[DickeyFuller.model_validate(test) for test in found.dickey_fuller],
        order=model.order,
        orders=[OrderTried(order=order, aicc=aicc) for order, aicc in found.orders.items()],
        residual_age_hours=series.age_hours[model.order[1] :].tolist(),
        ahead=RatesAhead(age_hours=ages_ahead.tolist(), rate=model.forecast(_BANDS_AHEAD).tolist()),
        best=next(iter(scores)),
        contest=[Accuracy.of(score, model=name) for name, score in scores.items()],
    )
