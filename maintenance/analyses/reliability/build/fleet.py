"""The parts that need only each machine's hours between failures, so that a table without dates has them too."""

import numpy as np

from analytics import lifetimes, recurrence
from analytics.errors import NotEnoughData
from analytics.recurrence.histories import Histories
from analytics.recurrence.imperfect import better_repair
from analytics.recurrence.mean_cumulative import observed_ages
from analytics.recurrence.model import LEVEL, Model
from analytics.recurrence.routes import order_unknown
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.reliability.build import samples
from maintenance.analyses.reliability.build.machines import machine_rows
from maintenance.analyses.reliability.build.observed import Observed
from maintenance.analyses.reliability.build.points import CURVE_POINTS, drawn, round_steps, spread_over
from maintenance.analyses.reliability.build.samples import KEY
from maintenance.analyses.reliability.result import (
    FleetGoodness,
    ImperfectRepair,
    KOfN,
    Lasting,
    MeanCumulative,
    Reliability,
    Successive,
)
from maintenance.analyses.reliability.result.samples import Distributions
from maintenance.refits.parts import lacking, part
from maintenance.refits.types import Refusal

_SCATTER_POINTS = 400
_MOST_CURVES = 7


def fleet_parts(observed: Observed, hazards: Hazards | None, rng: np.random.Generator) -> Reliability:
    model = observed.model
    histories, (hours, failed) = model.histories, model.sample
    fits = part(lambda: samples.distributions(model.comparison, hours, failed, rng), section=KEY)
    no_order = None if observed.ordered else lacking(order_unknown(), KEY)
    return Reliability(
        **dict(samples.fit_of(model, CURVE_POINTS)),
        **dict(samples.pace(histories.hours.sum(), histories.failures)),
        level=LEVEL,
        older_fail_more=hazards.older_fail_more if hazards else None,
        censored=len(histories) - histories.failures,
        left_out=len(histories) - len(hours),
        mean_hours=1 / model.rate_per_hour if model.route.fit else model.comparison.best.mean,
        rate_per_hour=model.rate_per_hour,
        distributions=fits,
        goodness=part(_goodness, model, fits, rng, section=KEY),
        successive=part(_successive, histories, section=KEY) if no_order is None else no_order,
        mean_cumulative=part(_mean_cumulative, observed.recorded, model, section=KEY) if no_order is None else no_order,
        imperfect_repair=part(_imperfect_repair, histories, section=KEY) if no_order is None else no_order,
        k_of_n=part(_k_of_n, observed, model, section=KEY),
        machines=part(machine_rows, observed, hazards, section=KEY),
    )


def _goodness(model: Model, fits: Distributions | Refusal, rng: np.random.Generator) -> FleetGoodness | Refusal:
    if model.route.fit:
        return FleetGoodness.of(model.route.fit.goodness(model.histories, rng))
    return fits and FleetGoodness.of(fits.candidates[0].ks)


def _successive(histories: Histories) -> Successive:
    earlier, later = recurrence.successive_gaps(histories)
    if len(earlier) < 3:
        raise NotEnoughData("too_few_pairs", "Too few successive gaps to draw.", needed=3, pairs=len(earlier))
    shown = spread_over(len(earlier), _SCATTER_POINTS)
    return Successive(pairs=len(earlier), earlier=drawn(earlier[shown], 3), later=drawn(later[shown], 3))


def _mean_cumulative(histories: Histories, model: Model) -> MeanCumulative:
    starts, ends = observed_ages(histories)
    failure_ages = np.unique(histories.end_age[histories.failed])
    ages = np.unique([starts[0], *failure_ages[spread_over(len(failure_ages), 2 * CURVE_POINTS)], ends[-1]])
    mean = recurrence.mean_cumulative(histories, ages)
    band = mean.band(LEVEL)
    return MeanCumulative(
        ages=drawn(ages, 7),
        failures=drawn(mean.failures, 5),
        standard_errors=drawn(mean.standard_errors),
        low=drawn(band.low),
        high=drawn(band.high),
        # Ages at which no machine was observed add no failures, to the fitted curve either.
        fitted=drawn(model.expected(starts, np.clip(ages[:, None], starts, ends)).sum(axis=1)),
        robust=mean.robust,
        observed_hours=(ends - starts).sum(),
    )


def _imperfect_repair(histories: Histories) -> ImperfectRepair:
    fits = recurrence.imperfect_repair(histories, 1, LEVEL), recurrence.imperfect_repair(histories, 2, LEVEL)
    return ImperfectRepair.of(better_repair(*fits), fits=fits)


def _k_of_n(observed: Observed, model: Model) -> KOfN:
    machines = int(observed.in_service.sum())
    if machines < 2:
        raise NotEnoughData("one_machine", "This needs two machines in service.")
    lasting = {machines - int(spare) for spare in spread_over(machines, _MOST_CURVES - 1)}
    required = observed.machines_required if 0 < (observed.machines_required or 0) <= machines else None
    if machines > 2 * _MOST_CURVES:  # In a large fleet, "one lasts" takes far longer than anybody plans for.
        lasting = {round(machines * share) for share in (1, 0.9, 0.75, 0.5, 0.25)}
    ordered = sorted(lasting | {required or machines}, reverse=True)
    end = model.quantile(min(0.95, 1.1 - ordered[-1] / machines))
    times = round_steps(min(end, 1.5 * model.sample[0].max()) if end > 0 else model.sample[0].max(), 40)
    reliability, expected = model.reliability(times), machines * model.rate_per_hour * times
    rows = [
        Lasting(
            lasting=count,
            chance=drawn(lifetimes.at_least(count, machines, reliability).round(9)),
            poisson=drawn(lifetimes.at_most_failures(machines - count, expected).round(9)),
        )
        for count in ordered
    ]
    return KOfN(machines=machines, machines_required=required, hours=drawn(times), rows=rows)
