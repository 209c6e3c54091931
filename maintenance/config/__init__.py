"""Settings, routes and the Celery app."""
