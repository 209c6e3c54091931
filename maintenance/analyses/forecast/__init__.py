"""Failures in the next twelve months, the failure rate against age, and how past forecasts fared."""
