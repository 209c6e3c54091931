"""Repairable machines: tests for trend and correlation, and the failure processes that they lead to."""

from analytics.recurrence.branching import Branching
from analytics.recurrence.correlation import Correlation, serial_correlation, successive_gaps
from analytics.recurrence.histories import Histories
from analytics.recurrence.imperfect import ImperfectRepair, imperfect_repair
from analytics.recurrence.mean_cumulative import MeanCumulative, mean_cumulative
from analytics.recurrence.power_law import PowerLaw, unbiased_shape
from analytics.recurrence.process import ProcessFit
from analytics.recurrence.routes import SIGNIFICANCE, Route, choose_route
from analytics.recurrence.trend import Trend, laplace, lewis_robinson, mil_hdbk

__all__ = [
    "SIGNIFICANCE",
    "Branching",
    "Correlation",
    "Histories",
    "ImperfectRepair",
    "MeanCumulative",
    "PowerLaw",
    "ProcessFit",
    "Route",
    "Trend",
    "choose_route",
    "imperfect_repair",
    "laplace",
    "lewis_robinson",
    "mean_cumulative",
    "mil_hdbk",
    "serial_correlation",
    "successive_gaps",
    "unbiased_shape",
]
