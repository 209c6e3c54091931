"""The analyses, one to a folder. CONTRIBUTING.md says how to add one."""

# In the order of the tabs. The settings import this list, so it only names them.
ANALYSES = [
    "maintenance.analyses.reliability.analysis.ANALYSIS",
    "maintenance.analyses.hazards.analysis.ANALYSIS",
    "maintenance.analyses.forecast.analysis.ANALYSIS",
    "maintenance.analyses.capacity.analysis.ANALYSIS",
    "maintenance.analyses.policy.analysis.ANALYSIS",
]
