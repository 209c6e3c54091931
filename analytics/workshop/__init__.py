"""Queues for a workshop's bays, its simulator, and the choice of how many to staff."""

from analytics.workshop.choice import CONFIDENCE, Choice, Option, Rule, recommend
from analytics.workshop.finite import FiniteQueue, SharedShop, Source, finite_source
from analytics.workshop.levers import Lever, compare_levers
from analytics.workshop.outcomes import Outcomes
from analytics.workshop.planning import Plan, plan
from analytics.workshop.scenario import Demand, Scenario, Shop
from analytics.workshop.shortfall import Shortfall, find_shortfall
from analytics.workshop.simulation import Budget, Effort
from analytics.workshop.textbook import OpenQueue, mm1, mmc
from analytics.workshop.work import Bursts, JobLength, NoBay, Pause

__all__ = [
    "CONFIDENCE",
    "Budget",
    "Bursts",
    "Choice",
    "Demand",
    "Effort",
    "FiniteQueue",
    "JobLength",
    "Lever",
    "NoBay",
    "OpenQueue",
    "Option",
    "Outcomes",
    "Pause",
    "Plan",
    "Rule",
    "Scenario",
    "SharedShop",
    "Shop",
    "Shortfall",
    "Source",
    "compare_levers",
    "find_shortfall",
    "finite_source",
    "mm1",
    "mmc",
    "plan",
    "recommend",
]
