"""One sample of times, between failures or of repairs: its distributions, its curves and its probability plot."""

import numpy as np
from scipy.special import gammaincinv

from analytics import lifetimes
from analytics.errors import NotEnoughData
from analytics.lifetimes.sample import Array
from maintenance.refits.sections.parts import Part
from maintenance.refits.sections.reliability.parts import LEVEL, drawn, spread_over

FEWEST_FAILURES = 3
# With fewer failures than these, AICc would pick a family for the chance pattern of a few times.
_FAILURES_NEEDED = dict.fromkeys(lifetimes.FAMILIES, 5) | {"exponential": 1, "exponential_2p": 15, "weibull_3p": 15}


def compare(hours: Array, failed: np.ndarray) -> lifetimes.Comparison:
    supported = [family for family, needed in _FAILURES_NEEDED.items() if failed.sum() >= needed]
    found = lifetimes.compare(hours, failed, supported or ["exponential"])
    unsupported = {family: "too_few_for_family" for family in _FAILURES_NEEDED if family not in supported}
    return lifetimes.Comparison(found.fits, found.refused | unsupported)


def distributions(
    comparison: lifetimes.Comparison, hours: Array, failed: np.ndarray, rng: np.random.Generator, points: int
) -> Part:
    """Every family with its check of fit, and the best one's curves beside Kaplan–Meier."""
    best = comparison.best
    times = curve_hours(best, hours, points)
    steps = np.unique(np.append(0, hours[failed & (hours <= times[-1])]))
    steps = steps[spread_over(len(steps), 2 * points)]
    observed, band = lifetimes.kaplan_meier(hours, failed, steps, LEVEL)
    return {
        "model": best.family,
        **estimates(best),
        "candidates": [
            {
                "model": fit.family,
                **estimates(fit),
                "aicc": fit.aicc,
                "ks": lifetimes.goodness(fit, hours, failed, rng),
            }
            for fit in comparison.fits
        ],
        "refused": comparison.refused,
        "tied_share": 1 - len(np.unique(hours[failed].astype(np.float32))) / failed.sum(),
        "curve": curve(best, times),
        "kaplan_meier": {
            "hours": drawn(steps),
            "reliability": drawn(observed),
            "low": drawn(band.low),
            "high": drawn(band.high),
        },
        "probability_plot": probability_plot(hours, failed, points, best),
    }


def estimates(fit: lifetimes.Fit) -> Part:
    return {
        "parameters": fit.parameters,
        "parameter_intervals": fit.intervals(LEVEL),
        "standard_errors": fit.standard_errors,
        "log_likelihood": fit.log_likelihood,
    }


def curve_hours(fit: lifetimes.Fit, hours: Array, points: int) -> Array:
    """Round steps up to where nearly all have failed, or not far beyond what was seen."""
    return round_steps(min(float(fit.quantile(0.98)), 1.5 * hours.max()), points)


def round_steps(end: float, points: int) -> Array:
    unit = 10 ** np.floor(np.log10(end / points))
    step = next(unit * size for size in (1, 2, 2.5, 5, 10, 20) if unit * size * points >= end)
    return step * np.arange(np.ceil(end / step) + 1)


def curve(fit: lifetimes.Fit, times: Array) -> Part:
    band, hazard_band = fit.reliability_band(times, LEVEL), fit.hazard_band(times, LEVEL)
    return curve_of(times, fit.reliability(times), band, fit.hazard(times), hazard_band)


def curve_of(
    times: Array, reliability: Array, band: lifetimes.Band, hazard: Array, hazard_band: lifetimes.Band
) -> Part:
    return {
        "hours": drawn(times),
        "reliability": drawn(reliability),
        "low": drawn(band.low),
        "high": drawn(band.high),
        "hazard": drawn(hazard),
        "hazard_low": drawn(hazard_band.low),
        "hazard_high": drawn(hazard_band.high),
    }


def probability_plot(hours: Array, failed: np.ndarray, points: int, fit: lifetimes.Fit | None = None) -> Part:
    """Median ranks, thinned evenly along the Weibull paper so that both tails stay, and the fit's share at each."""
    times, shares = lifetimes.median_ranks(hours, failed)
    if len(times) > points:
        heights = np.log(-np.log1p(-shares))
        kept = np.unique(
            np.searchsorted(heights, np.linspace(heights[0], heights[-1], points)).clip(max=len(times) - 1)
        )
        times, shares = times[kept], shares[kept]
    plot = {"hours": drawn(times), "share_failed": drawn(shares, 6)}
    return plot | {"fitted": drawn(1 - fit.reliability(times), 6)} if fit else plot


def weibull(hours: Array, failed: np.ndarray) -> Part:
    """By likelihood, and by rank regression where the failures give a line."""
    fit = weibull_fit(hours, failed)
    intervals = fit.intervals(LEVEL)
    try:
        line = lifetimes.rank_regression(hours, failed)
    except NotEnoughData:
        line = None
    return fit.parameters | {
        "shape_interval": intervals["shape"],
        "scale_interval": intervals["scale"],
        "stage": lifetimes.stage(intervals["shape"], fit.failures),
        "failures": fit.failures,
        "mean_hours": fit.mean,
        "rank_regression": line,
    }


def weibull_fit(hours: Array, failed: np.ndarray) -> lifetimes.Fit:
    if (failures := int(failed.sum())) < FEWEST_FAILURES:
        raise NotEnoughData("too_few_for_weibull", "Too few failures.", failures=failures, needed=FEWEST_FAILURES)
    return lifetimes.fit(hours, failed, "weibull")


def mean_between(hours: float, failures: int) -> Part:
    """Hours ÷ failures, with its exact interval for a constant rate. With no failure there is only a lower bound."""
    tail = (1 - LEVEL) / 2
    low = hours / gammaincinv(failures + 1, 1 - tail) if hours else None
    known = bool(failures and hours)
    return {
        "failures": failures,
        "operating_hours": hours,
        "mtbf_hours": hours / failures if known else None,
        "mtbf_interval": (low, hours / gammaincinv(failures, tail) if known else None),
    }
