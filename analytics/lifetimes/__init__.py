"""Lifetime distributions fitted to right-censored times, the checks of a fit, and systems built from them."""

from analytics.lifetimes.distribution import Distribution
from analytics.lifetimes.empirical import RankRegression, kaplan_meier, median_ranks, rank_regression
from analytics.lifetimes.families import FAMILIES, Comparison, compare, fit
from analytics.lifetimes.fitted import Band, Fit
from analytics.lifetimes.goodness import Goodness, goodness, ks_distance
from analytics.lifetimes.seasons import poisson_counts, renewal_counts
from analytics.lifetimes.stages import stage
from analytics.lifetimes.systems import at_least, at_most_failures, series_reliability, simulate_series

__all__ = [
    "FAMILIES",
    "Band",
    "Comparison",
    "Distribution",
    "Fit",
    "Goodness",
    "RankRegression",
    "at_least",
    "at_most_failures",
    "compare",
    "fit",
    "goodness",
    "kaplan_meier",
    "ks_distance",
    "median_ranks",
    "poisson_counts",
    "rank_regression",
    "renewal_counts",
    "series_reliability",
    "simulate_series",
    "stage",
]
