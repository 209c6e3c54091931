"""How long the fleet's machines run between failures."""

from typing import Any

from analytics.errors import NotEnoughData
from maintenance.refits.context import Context
from maintenance.refits.sections.reliability.renewal import renewal

FEWEST_FAILURES = 3


def build(context: Context) -> dict[str, Any]:
    intervals = context.exposure.intervals()
    failures = int(intervals.failed.sum())
    if not context.kpis.failures:
        raise NotEnoughData("no_failures", "No failure is recorded.")
    if failures < FEWEST_FAILURES:
        raise NotEnoughData("too_few_intervals", "Too few failures to fit.", failures=failures, needed=FEWEST_FAILURES)

    section = renewal(intervals.hours, intervals.failed)
    context.assume("trend_not_tested")
    context.assume("first_interval_from_observation")
    return section
