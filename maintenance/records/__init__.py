"""The maintenance records: models, rules and admin."""
