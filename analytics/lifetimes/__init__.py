"""Lifetime distributions, fitted by maximum likelihood to right-censored times."""

from analytics.lifetimes.distribution import Distribution
from analytics.lifetimes.families import FAMILIES, Comparison, compare, fit
from analytics.lifetimes.fitted import Band, Fit

__all__ = ["FAMILIES", "Band", "Comparison", "Distribution", "Fit", "compare", "fit"]
