"""Builds one fleet's report, and tells cheaply whether building it again could change it."""

import hashlib
import logging
from datetime import date, datetime
from importlib import import_module
from typing import Any

from maintenance.accounts.scoping import scope
from maintenance.records.models import Fleet
from maintenance.refits import sections
from maintenance.refits.context import Context
from maintenance.refits.inputs import resolve_as_of
from maintenance.refits.inputs.state import input_state
from maintenance.refits.kpis import period_kpis
from maintenance.refits.sections.parts import Part, part

# Raise this when the same records would give a different report, so that every fleet is refitted.
REPORT_VERSION = 1

logger = logging.getLogger(__name__)


def build_report(fleet: Fleet, as_of: datetime | date | None = None) -> dict[str, Any]:
    """The report from the records up to `as_of` (a date means the end of that day), as strict JSON values."""
    context = Context(fleet, resolve_as_of(fleet.company, as_of))
    with scope(fleet.company):
        kpis = period_kpis(context)
        for name in sections.SECTIONS:
            context.results[name] = _build_section(context, name)
        return {
            "fleet": fleet.code,
            "as_of": context.as_of.isoformat(timespec="seconds"),
            "assumptions": context.assumptions,
            "kpis": kpis,
            **context.results,
        }


def fingerprint(fleet: Fleet, as_of: datetime | date | None = None) -> str:
    """Changes with the records of the fleet or of another in its workshop, and each day while one of them is in use.

    Take it before building the report, so that an edit made meanwhile causes another refit.
    """
    state = (REPORT_VERSION, sections.SECTIONS, input_state(fleet, resolve_as_of(fleet.company, as_of)))
    return hashlib.sha256(repr(state).encode()).hexdigest()[:32]


def _build_section(context: Context, name: str) -> Part:
    assumed = len(context.assumed)
    context.begin(name)
    section = part(lambda: import_module(f"{sections.__name__}.{name}").build(context), section=name)
    if section["status"] == "failed":
        logger.error("The %s section of fleet %s failed", name, context.fleet.code)
    if section["status"] != "ok":
        del context.assumed[assumed:]  # Nothing rests on them now.
    return section
