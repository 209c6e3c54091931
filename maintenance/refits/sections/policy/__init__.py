"""Service intervals, replacement ages and spares. Each part has a status of its own."""

from typing import Any

from analytics.errors import NotEnoughData
from maintenance.refits.context import Context
from maintenance.refits.sections.parts import part
from maintenance.refits.sections.policy.replacement import replacement_ages
from maintenance.refits.sections.policy.service import service_intervals
from maintenance.refits.sections.policy.spares import spares


def build(context: Context) -> dict[str, Any]:
    if not context.kpis.failures:
        raise NotEnoughData("no_failures", "No failure is recorded.")
    parts = {"service_intervals": service_intervals, "replacement": replacement_ages, "spares": spares}
    return {name: part(work, context) for name, work in parts.items()}
