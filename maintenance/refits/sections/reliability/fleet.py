"""The parts that need only each machine's hours between failures, so that a table without dates has them too."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics import lifetimes, recurrence
from analytics.errors import NotEnoughData
from analytics.recurrence import Histories, PowerLaw
from maintenance.refits.sections.parts import Part
from maintenance.refits.sections.reliability import samples
from maintenance.refits.sections.reliability.models import Model
from maintenance.refits.sections.reliability.parts import LEVEL, drawn, part, spread_over

CURVE_POINTS = 60
_SCATTER_POINTS = 400
_MOST_CURVES = 7


@dataclass(frozen=True, eq=False)
class Observed:
    """`recorded` numbers the machines by their place in `codes`."""

    recorded: Histories
    codes: list[str]
    in_service: np.ndarray
    machines_required: int | None = None

    @cached_property
    def histories(self) -> Histories:
        return self.recorded.without_ties()

    def model(self, rows: np.ndarray | slice = slice(None)) -> Model:
        histories = self.histories.take(rows)
        ages, current = histories.windows[1], self.in_service[histories.machine[histories.last]]
        return Model(histories, float((ages[current] if current.any() else ages).mean()) if len(ages) else 0.0)


def fleet_parts(observed: Observed, model: Model, rng: np.random.Generator) -> Part:
    histories, (hours, failed) = model.histories, model.sample
    known = samples.mean_between(histories.hours.sum(), histories.failures)
    return {
        **model.summary(),
        **known,
        "level": LEVEL,
        "censored": len(histories) - histories.failures,
        "left_out": len(histories) - len(hours),
        "mean_hours": 1 / model.rate_per_hour if model.route.fit else model.comparison.best.mean,
        "rate_per_hour": model.rate_per_hour,
        "curve": model.curve(CURVE_POINTS),
        "distributions": (fits := part(_distributions, model, hours, failed, rng)),
        "goodness": part(_goodness, model, fits, rng),
        "successive": part(_successive, histories),
        "mean_cumulative": part(_mean_cumulative, observed.recorded, model),
        "imperfect_repair": part(_imperfect_repair, histories),
        "k_of_n": part(_k_of_n, observed, model),
    }


def _distributions(model: Model, hours: np.ndarray, failed: np.ndarray, rng: np.random.Generator) -> Part:
    return samples.distributions(model.comparison, hours, failed, rng, CURVE_POINTS)


def _goodness(model: Model, fits: Part, rng: np.random.Generator) -> Part:
    """Of the model that the route chose."""
    if model.route.fit:
        return vars(model.route.fit.goodness(model.histories, rng))
    if fits["status"] != "ok":
        return fits
    return fits["candidates"][0]["ks"]


def _successive(histories: Histories) -> Part:
    earlier, later = recurrence.successive_gaps(histories)
    if len(earlier) < 3:
        raise NotEnoughData("too_few_pairs", "Too few successive gaps to draw.", needed=3, pairs=len(earlier))
    shown = spread_over(len(earlier), _SCATTER_POINTS)
    return {"pairs": len(earlier), "earlier": drawn(earlier[shown], 3), "later": drawn(later[shown], 3)}


def _mean_cumulative(histories: Histories, model: Model) -> Part:
    starts, ends = histories.windows
    failure_ages = np.unique(histories.end_age[histories.failed])
    ages = np.unique([starts.min(), *failure_ages[spread_over(len(failure_ages), 2 * CURVE_POINTS)], ends.max()])
    mean = recurrence.mean_cumulative(histories, ages)
    band = mean.band(LEVEL)
    # Ages at which no machine was observed add no failures, to the fitted curve either.
    order = starts.argsort()
    reached = np.maximum.accumulate(ends[order])
    begins, stops = np.maximum(starts[order], np.append(0, reached[:-1])), reached
    upto = np.clip(ages[:, None], begins, stops)
    process = model.route.fit.process if model.route.fit else None
    expected = (
        process.expected(begins, upto) if isinstance(process, PowerLaw) else model.rate_per_hour * (upto - begins)
    )
    return {
        "ages": drawn(ages, 7),
        "failures": drawn(mean.failures, 5),
        "standard_errors": drawn(mean.standard_errors),
        "low": drawn(band.low),
        "high": drawn(band.high),
        "fitted": drawn(expected.sum(axis=1)),
        "robust": mean.robust,
        "observed_hours": (stops - begins).sum(),
    }


def _imperfect_repair(histories: Histories) -> Part:
    fits = [recurrence.imperfect_repair(histories, 1, LEVEL), recurrence.imperfect_repair(histories, 2, LEVEL)]
    # The two agree at either end of the share. Kijima II then stands, because it is the easier to explain.
    best = fits[0] if fits[0].log_likelihood > fits[1].log_likelihood + 0.01 else fits[1]
    return vars(best) | {"fits": fits}


def _k_of_n(observed: Observed, model: Model) -> Part:
    machines = int(observed.in_service.sum())
    if machines < 2:
        raise NotEnoughData("one_machine", "This needs two machines in service.")
    lasting = {machines - int(spare) for spare in spread_over(machines, _MOST_CURVES - 1)}
    required = observed.machines_required if 0 < (observed.machines_required or 0) <= machines else None
    if machines > 2 * _MOST_CURVES:  # In a large fleet, "one lasts" takes far longer than anybody plans for.
        lasting = {round(machines * share) for share in (1, 0.9, 0.75, 0.5, 0.25)}
    ordered = sorted(lasting | {required or machines}, reverse=True)
    end = model.quantile(min(0.95, 1.1 - ordered[-1] / machines))
    times = samples.round_steps(min(end, 1.5 * model.sample[0].max()) if end > 0 else model.sample[0].max(), 40)
    reliability = model.reliability(times)
    return {
        "machines": machines,
        "machines_required": required,
        "hours": drawn(times),
        "rows": [
            {
                "lasting": count,
                "chance": drawn(lifetimes.at_least(count, machines, reliability).round(9)),
                "poisson": drawn(
                    lifetimes.at_most_failures(machines - count, machines * model.rate_per_hour * times).round(9)
                ),
            }
            for count in ordered
        ],
    }
