"""The route and the fitted model of some machines: a fleet, a group or one alone."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.optimize import brentq

from analytics import lifetimes
from analytics.errors import NotEnoughData
from analytics.kpis.failure_rate import mtbf_interval
from analytics.lifetimes.families import compare_supported
from analytics.lifetimes.fitted import Curves
from analytics.lifetimes.sample import Array
from analytics.lifetimes.stages import Stage
from analytics.recurrence.branching import Branching
from analytics.recurrence.histories import Flags, Histories
from analytics.recurrence.power_law import PowerLaw
from analytics.recurrence.routes import Route, choose_route, unordered_route
from analytics.recurrence.trend import Trend

LEVEL = 0.95
FEWEST_FAILURES = 3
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
    """`age_hours` is the age at which the power law's curves start."""

    histories: Histories
    age_hours: float
    used_before: Flags | None = None  # As for `choose_route`.
    ordered: bool = True  # False where the rows do not say which failure came first.
    from_repairs: bool = False  # A record that begins in mid-life begins with a repair, so its first row is whole.

    def __post_init__(self) -> None:
        if (failures := self.histories.failures) < FEWEST_FAILURES:
            hours = self.histories.hours.sum()
            low, high = mtbf_interval(hours, failures, LEVEL)
            known = {"failures": failures, "needed": FEWEST_FAILURES, "hours": hours, "low": low, "high": high}
            raise NotEnoughData("too_few_intervals", "Too few failures to fit.", **known)

    @classmethod
    def now(cls, histories: Histories, in_service: Flags, used_before: Flags | None = None) -> Self:
        """At the mean age of the machines in service, or of all if none is."""
        ages, current = histories.windows[1], in_service[histories.machine[histories.last]]
        age = float((ages[current] if current.any() else ages).mean()) if len(ages) else 0.0
        return cls(histories, age, used_before)

    @cached_property
    def route(self) -> Route:
        return choose_route(self.histories, self.used_before) if self.ordered else unordered_route()

    @cached_property
    def sample(self) -> tuple[Array, Flags]:
        rows = self.histories if self.from_repairs else renewals(self.histories)
        return rows.hours, rows.failed

    @cached_property
    def comparison(self) -> lifetimes.Comparison:
        return compare_supported(*self.sample)

    @property
    def power_law(self) -> PowerLaw | None:
        return self.route.fit.process if self.route.fit and isinstance(self.route.fit.process, PowerLaw) else None

    @property
    def stage(self) -> Stage:
        """Where on the bathtub curve the machines are."""
        if self.route.fit is None:
            with suppress(NotEnoughData):
                weibull = lifetimes.fit(*self.sample, "weibull")
                return lifetimes.stage(weibull.intervals(LEVEL)["shape"], weibull.failures)
        elif self.power_law and isinstance(trend := self.route.trend["lewis_robinson"], Trend):
            stage = lifetimes.stage(self.route.fit.intervals(LEVEL)["shape"], self.histories.failures)
            # Unlike machines of different ages can tilt the pooled fit against what each of them does.
            if (stage == "wear_out") == trend.worsening:
                return stage
        return "undecided"

    @property
    def rate_per_hour(self) -> float:
        """One machine's failures in an operating hour, now."""
        if self.power_law:
            return float(self.power_law.intensity(np.asarray(self.age_hours)))
        return self.histories.failures / self.histories.hours.sum()

    def coming_rate(self, hours: float) -> float:
        """One machine's failures an hour over its next so many hours."""
        past = self.histories
        if not (self.power_law and hours):
            return past.failures / past.hours.sum()
        # No further ahead than the records reach back: a steep trend over a short record would run away.
        ages, ahead = np.array([self.age_hours]), min(hours, past.hours.sum() / len(past.counts))
        return float(self.power_law.expected(ages, ages + ahead)[0]) / ahead

    def expected(self, starts: Array, ends: Array) -> Array:
        """One machine's failures between two ages."""
        return self.power_law.expected(starts, ends) if self.power_law else self.rate_per_hour * (ends - starts)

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

    def curves(self, hours: Array) -> Curves:
        if (fit := self.route.fit) is None:
            return self.comparison.best.curves(hours, LEVEL)
        cumulative, hazard = self._hazards(fit.process, hours)
        least, most = fit.band(lambda process: self._hazards(process, hours)[0], LEVEL)
        hazard_band = fit.band(lambda process: self._hazards(process, hours)[1], LEVEL)
        return Curves(hours, np.exp(-cumulative), np.exp(-most), np.exp(-least), hazard, *hazard_band)

    @np.errstate(over="ignore")
    def _hazards(self, process: PowerLaw | Branching, hours: Array) -> tuple[Array, Array]:
        if isinstance(process, Branching):
            return process.after_repair(self.histories, hours)
        ages = self.age_hours + hours
        return process.expected(np.full_like(ages, self.age_hours), ages), process.intensity(ages)
