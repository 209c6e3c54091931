"""The Django project: records, refits, reports and the API."""
