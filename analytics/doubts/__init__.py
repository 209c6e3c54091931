"""Records that are far outside their fleet's own experience, and that a slip of the pen would explain."""

from analytics.doubts.dates import Day, DaysOf
from analytics.doubts.doubt import Code, Doubt, Slip
from analytics.doubts.effects import Effect, Figure, effect_of
from analytics.doubts.screening import find_doubts, without_doubted

__all__ = [
    "Code",
    "Day",
    "DaysOf",
    "Doubt",
    "Effect",
    "Figure",
    "Slip",
    "effect_of",
    "find_doubts",
    "without_doubted",
]
