"""The route and the fitted model of some machines: a fleet, a group or one alone."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import brentq

from analytics import lifetimes, recurrence
from analytics.errors import NotEnoughData
from analytics.lifetimes.sample import Array
from analytics.recurrence import Branching, Histories, PowerLaw
from maintenance.refits.sections.parts import Part
from maintenance.refits.sections.reliability import samples
from maintenance.refits.sections.reliability.parts import LEVEL, lacking, part

_PLENTY = 30


def renewals(histories: Histories) -> Histories:
    """The rows to fit a distribution to.

    One that began in mid-life is only part of a time between failures. Such rows are left out when that costs little.
    Where many are censored they stay, or the machines that fail least would be the ones left out.
    """
    midway = histories.midway
    if midway.any() and histories.failed[midway].mean() >= 0.9 and histories.failed[~midway].sum() >= _PLENTY:
        return histories.take(~midway)
    return histories


@dataclass(frozen=True, eq=False)
class Model:
    """`age_hours` is the age at which the power law's curves start: the machines' mean age now."""

    histories: Histories
    age_hours: float

    def __post_init__(self) -> None:
        failures, needed = self.histories.failures, samples.FEWEST_FAILURES
        if failures < needed:
            known = samples.mean_between(self.histories.hours.sum(), failures)
            low, high = known["mtbf_interval"]
            details = {
                "failures": failures,
                "needed": needed,
                "hours": known["operating_hours"],
                "low": low,
                "high": high,
            }
            raise NotEnoughData("too_few_intervals", "Too few failures to fit.", **details)

    @cached_property
    def route(self) -> recurrence.Route:
        return recurrence.choose_route(self.histories)

    @cached_property
    def sample(self) -> tuple[Array, np.ndarray]:
        rows = renewals(self.histories)
        return rows.hours, rows.failed

    @cached_property
    def comparison(self) -> lifetimes.Comparison:
        return samples.compare(*self.sample)

    def summary(self) -> Part:
        route, weibull = self.route, part(samples.weibull, *self.sample)
        fit = route.fit or self.comparison.best
        intervals = fit.intervals(LEVEL)
        if route.name == PowerLaw.model:
            stage = lifetimes.stage(intervals["shape"], self.histories.failures)
            # Unlike machines of different ages can tilt the pooled fit against what each of them does.
            stage = stage if (stage == "wear_out") == self.worsening else "undecided"
        else:
            stage = weibull.get("stage", "undecided") if route.name == "renewal" else "undecided"
        return {
            "route": route.name,
            "why": route.why,
            "model": route.name if route.fit else self.comparison.best.family,
            "parameters": fit.parameters,
            "parameter_intervals": intervals,
            "standard_errors": fit.standard_errors,
            "log_likelihood": fit.log_likelihood,
            "stage": stage,
            "weibull": weibull,
            "tests": {name: _test(test) for name, test in (route.trend | {"correlation": route.correlation}).items()},
            "age_hours": self.age_hours,
            "median_hours": (median := self.quantile(0.5)),
            "median_extrapolated": median > self.histories.hours.max(),
            "unbiased_shape": recurrence.unbiased_shape(self.histories) if route.name == PowerLaw.model else None,
        }

    @property
    def worsening(self) -> bool:
        test = self.route.trend["lewis_robinson"]
        return isinstance(test, recurrence.Trend) and test.worsening

    @property
    def rate_per_hour(self) -> float:
        """One machine's failures in an operating hour, now."""
        if self.route.fit and isinstance(process := self.route.fit.process, PowerLaw):
            return float(process.intensity(np.asarray(self.age_hours)))
        return self.histories.failures / self.histories.hours.sum()

    def reliability(self, hours: Array) -> Array:
        """The chance of running so long after a repair."""
        if self.route.fit is None:
            return self.comparison.best.reliability(hours)
        return np.exp(-self._hazards(self.route.fit.process, hours)[0])

    def quantile(self, share_failed: float) -> float:
        if self.route.fit is None:
            return float(self.comparison.best.quantile(share_failed))

        def excess(hours: float) -> float:
            return float(self.reliability(np.array([hours]))[0]) - 1 + share_failed

        far = 1 / self.rate_per_hour
        while excess(far) > 0:
            far *= 2
        return brentq(excess, 0, far, xtol=far * 1e-7)

    def curve(self, points: int) -> Part:
        if (fit := self.route.fit) is None:
            best = self.comparison.best
            return samples.curve(best, samples.curve_hours(best, self.sample[0], points))
        times = samples.round_steps(self.quantile(0.98), points)
        cumulative, hazard = self._hazards(fit.process, times)
        least, most = fit.band(lambda process: self._hazards(process, times)[0], LEVEL)
        hazard_band = fit.band(lambda process: self._hazards(process, times)[1], LEVEL)
        band = lifetimes.Band(np.exp(-most), np.exp(-least))
        return samples.curve_of(times, np.exp(-cumulative), band, hazard, hazard_band)

    @np.errstate(over="ignore")
    def _hazards(self, process: PowerLaw | Branching, hours: Array) -> tuple[Array, Array]:
        if isinstance(process, Branching):
            return process.after_repair(self.histories, hours)
        ages = self.age_hours + hours
        return process.expected(np.full_like(ages, self.age_hours), ages), process.intensity(ages)


def _test(test: Any) -> Part:
    return lacking(test) if isinstance(test, NotEnoughData) else {"status": "ok"} | asdict(test)
