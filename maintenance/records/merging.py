"""Two spellings of one subsystem, made one."""

from collections.abc import Sequence

from maintenance.records import writing
from maintenance.records.models import Event, ServicePlan, Subsystem


def merge_subsystems(kept: Subsystem, others: Sequence[Subsystem]) -> None:
    """Moves their stops and plans to `kept` and deletes them, all or nothing. Each change is audited."""
    with writing.batch():
        moving: list[Event | ServicePlan] = [
            *Event.objects.filter(subsystem__in=others).select_related("machine"),
            *ServicePlan.objects.filter(subsystem__in=others),
        ]
        for record in moving:
            record.subsystem = kept
        writing.save(*moving)
        writing.delete(*others)
