"""Reliability statistics for repairable fleets. Usable without Django."""
