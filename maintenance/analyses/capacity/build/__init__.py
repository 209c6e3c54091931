"""Builds the capacity section: the fleet's part of its workshop's plan, which is made once for all its fleets."""

import logging
from datetime import datetime

from django.db import DatabaseError, connection, transaction

from maintenance.analyses.capacity.build.planning import plan_workshop
from maintenance.analyses.capacity.models import StoredPlan
from maintenance.analyses.capacity.result import Capacity, FleetPlan
from maintenance.records.models import Fleet
from maintenance.refits.context import Context
from maintenance.refits.inputs import sibling_fleets
from maintenance.refits.report import fingerprint
from maintenance.refits.types import Json, Refusal

logger = logging.getLogger(__name__)


def build(context: Context) -> Capacity | Refusal:
    fleet, seed = context.fleet, int(context.rng.integers(2**31))
    if fleet.workshop_id is None:
        own = plan_workshop([context], seed).fleets[fleet.code]
    else:
        own = _from_workshop(context, fleet.workshop_id, seed)
    context.assumed += own.assumptions
    return own.section


def _from_workshop(context: Context, workshop_id: int, seed: int) -> FleetPlan:
    state, code = fingerprint(context.fleet, context.as_of), context.fleet.code
    plans = StoredPlan.objects.filter(workshop_id=workshop_id)
    others = sibling_fleets(context.fleet)
    # A transaction sees its own writes before they change the fingerprint.
    kept = plans.filter(fingerprint=state).first() if others and not connection.in_atomic_block else None
    if kept and code in kept.plan["fleets"]:
        if kept.as_of.date() < context.as_of.astimezone(kept.as_of.tzinfo).date():
            _keep(workshop_id, state, context.as_of, kept.plan)
        return FleetPlan.read(kept.plan["fleets"][code])
    fleets = sorted([context, *(Context(other, context.as_of) for other in others)], key=lambda each: each.fleet.key)
    plan = plan_workshop(fleets, seed)
    # This fleet was read before the fingerprint was taken. If it has changed since, the plan is of neither state.
    if Fleet.objects.filter(pk=context.fleet.pk, revision=context.fleet.revision).exists():
        _keep(workshop_id, state, context.as_of, plan.as_json())
    return plan.fleets[code]


def _keep(workshop_id: int, state: str, as_of: datetime, plan: Json) -> None:
    """Only this one and the current one stay. They differ when this is for a day in the past."""
    try:
        with transaction.atomic():
            values = {"as_of": as_of, "plan": plan}
            made, new = StoredPlan.objects.get_or_create(workshop_id=workshop_id, fingerprint=state, defaults=values)
            if not new and made.as_of < as_of:
                StoredPlan.objects.filter(pk=made.pk).update(**values)
            current = StoredPlan.current(workshop_id) or made
            StoredPlan.objects.filter(workshop_id=workshop_id).exclude(pk__in=[made.pk, current.pk]).delete()
    except DatabaseError:  # The fleet's own report does not need it.
        logger.exception("The plan of workshop %s could not be kept", workshop_id)
