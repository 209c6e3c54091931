"""Failures in the months to come, and the failure rate against the hours that machines have run."""

from analytics.forecast.blend import CountForecast, counts

__all__ = ["CountForecast", "counts"]
