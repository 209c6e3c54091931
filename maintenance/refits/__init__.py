"""Reads records, calls analytics and stores the results."""
