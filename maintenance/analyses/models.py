"""The tables of the analyses that keep something between refits. Django looks for them here."""

from maintenance.analyses.capacity.models import StoredPlan
from maintenance.analyses.forecast.models import IssuedForecast

__all__ = ["IssuedForecast", "StoredPlan"]
