"""A sample of times as it is: its descriptive statistics and its histogram."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure.arrays import Flags, Floats, Integers
from analytics.lifetimes.empirical import kaplan_meier

_MOST_BINS = 12
_ROUND_WIDTHS = np.array([1, 2, 2.5, 5, 10])
_SHOWN_SHARE = 0.98


@dataclass(frozen=True)
class Description:
    """What too few or too even times cannot give is NaN."""

    count: int
    mean: float
    sd: float
    standard_error: float
    cv: float
    minimum: float
    lower_quartile: float
    median: float
    upper_quartile: float
    maximum: float
    skewness: float
    kurtosis: float


@dataclass(frozen=True, eq=False)
class Histogram:
    """A bin holds its upper edge. `beyond` counts the times above the last."""

    edges: Floats
    counts: Integers
    density: Floats
    beyond: int


def describe(hours: Floats) -> Description:
    """Skewness and excess kurtosis are G1 and G2, corrected for the sample's size as in Excel and SPSS."""
    size, mean = len(hours), float(hours.mean())
    sd = float(hours.std(ddof=1)) if size > 1 else np.nan
    skewness = kurtosis = np.nan
    if size > 2 and sd > 1e-9 * mean:
        scores, pairs = (hours - mean) / sd, (size - 1) * (size - 2)
        skewness = size / pairs * (scores**3).sum()
        if size > 3:
            kurtosis = (size * (size + 1) * (scores**4).sum() - 3 * (size - 1) ** 3) / pairs / (size - 3)
    least, lower, median, upper, most = np.quantile(hours, (0, 0.25, 0.5, 0.75, 1)).tolist()
    return Description(
        size, mean, sd, sd / np.sqrt(size), sd / mean, least, lower, median, upper, most, skewness, kurtosis
    )


def histogram(hours: Floats, failed: Flags) -> Histogram:
    """Sturges' number of bins, of a round width. A few far longer times are left beyond them.

    The density is Kaplan-Meier's share in each bin over its width. Without censoring that is the plain histogram; with
    it, the plain one would overstate short times, and disagree with a distribution that is right.
    """
    ended = hours[failed]
    reach = min(ended.max(), 1.5 * np.quantile(ended, _SHOWN_SHARE))
    rough = reach / min(np.ceil(np.log2(len(ended))) + 1, _MOST_BINS)
    widths = _ROUND_WIDTHS * 10 ** np.floor(np.log10(rough))
    width = widths[np.abs(np.log(widths / rough)).argmin()]
    edges = width * np.arange(np.ceil(reach / width - 1e-9) + 1)
    uppers = edges[1:] * (1 + 1e-9)  # A time that is the difference of two ages may be a hair over its edge.
    counts = np.bincount(np.searchsorted(uppers, ended), minlength=len(edges))
    lasting = np.append(1, kaplan_meier(hours, failed, uppers, 0.95)[0])
    return Histogram(edges, counts[:-1], -np.diff(lasting) / width, int(counts[-1]))
