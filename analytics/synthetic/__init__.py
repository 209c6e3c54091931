"""Simulated fleets with a known truth, for the demo, tests and benchmarks."""

from analytics.synthetic.history import History, Reading, Stop, fleet
from analytics.synthetic.shifts import Shifts

__all__ = ["History", "Reading", "Shifts", "Stop", "fleet"]
