"""The renewal route: every repair makes the machine as good as new, so one distribution fits all intervals."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analytics import lifetimes

FAMILIES = ("exponential", "weibull")
LEVEL = 0.95
_CURVE_POINTS = 61


def renewal(hours: ArrayLike, failed: ArrayLike) -> dict[str, Any]:
    comparison = lifetimes.compare(hours, failed, FAMILIES)
    best = comparison.best
    # The curve ends where nearly all have failed, or not far beyond what was seen.
    times = np.linspace(0, min(float(best.quantile(0.99)), 1.5 * np.max(hours)), _CURVE_POINTS)
    return {
        "route": "renewal",
        "model": best.family,
        "parameters": best.parameters,
        "parameter_intervals": best.intervals(LEVEL),
        "level": LEVEL,
        "failures": best.failures,
        "censored": best.censored,
        "mean_hours": best.mean,
        "median_hours": best.quantile(0.5),
        "curve": {
            "hours": times,
            "reliability": best.reliability(times),
            **best.reliability_band(times, LEVEL)._asdict(),
        },
        "candidates": [
            {"model": fit.family, "parameters": fit.parameters, "log_likelihood": fit.log_likelihood, "aicc": fit.aicc}
            for fit in comparison.fits
        ],
    }
