"""One sample of times, between failures or of repairs: its distributions, its curves and its probability plot."""

import numpy as np

from analytics import lifetimes
from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Flags, Floats
from analytics.kpis.failure_rate import mtbf_interval
from analytics.lifetimes import describing
from analytics.lifetimes.fitted import Curves
from analytics.recurrence.model import FEWEST_FAILURES, LEVEL, Model
from analytics.recurrence.power_law import PowerLaw, unbiased_shape
from analytics.recurrence.process import ProcessFit
from maintenance.analyses.reliability.build.points import CURVE_POINTS, drawn, round_steps, spread_over
from maintenance.analyses.reliability.result import Reliability
from maintenance.analyses.reliability.result.fits import Fit, Pace, RouteTests
from maintenance.analyses.reliability.result.samples import (
    Candidate,
    Curve,
    Description,
    Distributions,
    Estimates,
    Histogram,
    KaplanMeier,
    ProbabilityPlot,
    RankRegression,
    Weibull,
)
from maintenance.refits.parts import lacking, part

KEY = Reliability.key


def distributions(
    comparison: lifetimes.Comparison, hours: Floats, failed: Flags, rng: np.random.Generator
) -> Distributions:
    best = comparison.best
    times = curve_hours(best, hours, CURVE_POINTS)
    steps = np.unique(np.append(0, hours[failed & (hours <= times[-1])]))
    steps = steps[spread_over(len(steps), 2 * CURVE_POINTS)]
    observed, band = lifetimes.kaplan_meier(hours, failed, steps, LEVEL)
    return Distributions(
        **dict(estimates(best, best.family)),
        candidates=[
            Candidate.of(estimates(fit, fit.family), aicc=fit.aicc, ks=lifetimes.goodness(fit, hours, failed, rng))
            for fit in comparison.fits
        ],
        refused=comparison.refused,
        tied_share=1 - len(np.unique(hours[failed].astype(np.float32))) / int(failed.sum()),
        curve=curve(best.curves(times, LEVEL)),
        kaplan_meier=KaplanMeier(
            hours=drawn(steps), reliability=drawn(observed), low=drawn(band.low), high=drawn(band.high)
        ),
        probability_plot=probability_plot(hours, failed, CURVE_POINTS, best),
        description=Description.of(describing.describe(hours[failed])),
        histogram=_histogram(hours, failed, best),
    )


def _histogram(hours: Floats, failed: Flags, fit: lifetimes.Fit) -> Histogram:
    bins = describing.histogram(hours, failed)
    times = np.linspace(0, bins.edges[-1], CURVE_POINTS + 1)[1:]
    with np.errstate(invalid="ignore"):
        density = fit.hazard(times) * fit.reliability(times)
    shares = -np.diff(fit.reliability(bins.edges))
    return Histogram.of(bins, fitted_shares=drawn(shares), hours=drawn(times), fitted_density=drawn(density))


def estimates(fit: lifetimes.Fit | ProcessFit[PowerLaw], name: str) -> Estimates:
    return Estimates(
        model=name,
        parameters=fit.parameters,
        parameter_intervals=dict(fit.intervals(LEVEL)),
        standard_errors=dict(fit.standard_errors),
        log_likelihood=fit.log_likelihood,
    )


def curve_hours(fit: lifetimes.Fit, hours: Floats, points: int) -> Floats:
    """Round steps up to where nearly all have failed, or not far beyond what was seen."""
    return round_steps(min(float(fit.quantile(0.98)), 1.5 * hours.max()), points)


def curve(curves: Curves) -> Curve:
    return Curve(**{name: drawn(values) for name, values in curves._asdict().items()})


def probability_plot(hours: Floats, failed: Flags, points: int, fit: lifetimes.Fit | None = None) -> ProbabilityPlot:
    """Thinned evenly along the Weibull paper, so that both tails stay."""
    times, shares = lifetimes.median_ranks(hours, failed)
    if len(times) > points:
        heights = np.log(-np.log1p(-shares))
        even = np.searchsorted(heights, np.linspace(heights[0], heights[-1], points))
        kept = np.unique(even.clip(max=len(times) - 1))
        times, shares = times[kept], shares[kept]
    fitted = drawn(1 - fit.reliability(times), 6) if fit else None
    return ProbabilityPlot(hours=drawn(times), share_failed=drawn(shares, 6), fitted=fitted)


def weibull(hours: Floats, failed: Flags) -> Weibull:
    """By likelihood, and by rank regression where the failures give a line."""
    if (failures := int(failed.sum())) < FEWEST_FAILURES:
        raise NotEnoughData("too_few_for_weibull", "Too few failures.", failures=failures, needed=FEWEST_FAILURES)
    fit = lifetimes.fit(hours, failed, "weibull")
    intervals = fit.intervals(LEVEL)
    try:
        line = RankRegression.of(lifetimes.rank_regression(hours, failed))
    except NotEnoughData:
        line = None
    return Weibull(
        shape=fit.parameters["shape"],
        scale=fit.parameters["scale"],
        shape_interval=intervals["shape"],
        scale_interval=intervals["scale"],
        stage=lifetimes.stage(intervals["shape"], fit.failures),
        failures=fit.failures,
        mean_hours=fit.mean,
        rank_regression=line,
    )


def pace(hours: float, failures: int) -> Pace:
    return Pace(
        failures=failures,
        operating_hours=hours,
        mtbf_hours=hours / failures if failures and hours else None,
        mtbf_interval=mtbf_interval(hours, failures, LEVEL),
    )


def fit_of(model: Model, points: int) -> Fit:
    route, median = model.route, model.quantile(0.5)
    if route.fit:
        fitted, times = estimates(route.fit, route.name), round_steps(model.quantile(0.98), points)
    else:
        best = model.comparison.best
        fitted, times = estimates(best, best.family), curve_hours(best, model.sample[0], points)
    tests = {
        name: lacking(test, KEY) if isinstance(test, NotEnoughData) else test
        for name, test in (route.trend | {"correlation": route.correlation}).items()
    }
    return Fit(
        **dict(fitted),
        route=route.name,
        why=route.why,
        stage=model.stage,
        weibull=part(weibull, *model.sample, section=KEY),
        tests=RouteTests.model_validate(tests),
        age_hours=model.age_hours,
        median_hours=median,
        median_extrapolated=median > model.histories.hours.max(),
        unbiased_shape=unbiased_shape(model.histories) if model.power_law else None,
        curve=curve(model.curves(times)),
    )
