"""When to service a subsystem, when to replace a machine, and how many spares to stock."""

from analytics.policy.replacement import CostGrowth, CostHistory, ReplacementAge, fit_cost_growth, replacement_age
from analytics.policy.service import ServiceInterval, cost_per_hour, service_interval
from analytics.policy.shelf import PartDemand, Shelf, shelf_for
from analytics.policy.spares import spares_to_stock

__all__ = [
    "CostGrowth",
    "CostHistory",
    "PartDemand",
    "ReplacementAge",
    "ServiceInterval",
    "Shelf",
    "cost_per_hour",
    "fit_cost_growth",
    "replacement_age",
    "service_interval",
    "shelf_for",
    "spares_to_stock",
]
