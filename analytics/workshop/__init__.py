"""Queues for a workshop's bays, and the choice of how many to staff."""

from analytics.workshop.choice import CONFIDENCE, Choice, Option, Rule, recommend
from analytics.workshop.finite import FiniteQueue, SharedShop, Source, finite_source
from analytics.workshop.planning import Demand, Plan, Shop, Shortfall, plan
from analytics.workshop.textbook import OpenQueue, mm1, mmc

__all__ = [
    "CONFIDENCE",
    "Choice",
    "Demand",
    "FiniteQueue",
    "OpenQueue",
    "Option",
    "Plan",
    "Rule",
    "SharedShop",
    "Shop",
    "Shortfall",
    "Source",
    "finite_source",
    "mm1",
    "mmc",
    "plan",
    "recommend",
]
