"""The analyses of a report. Each is a module here with `build(context) -> dict`, imported only when a refit runs."""

# In the order in which they are built: a section can read those before it in `context.results`.
SECTIONS = ("forecast", "reliability", "hazards", "capacity", "policy")
