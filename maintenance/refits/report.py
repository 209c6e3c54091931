"""One fleet's report: reading a stored one, building a new one, and telling cheaply whether that could change it."""

import hashlib
import logging
from collections.abc import Iterable
from datetime import date, datetime
from functools import partial
from typing import Any, cast

from pydantic import ConfigDict, Field, PrivateAttr, ValidationError

from maintenance.accounts.scoping import scope
from maintenance.records.models import Fleet
from maintenance.records.undated import Shape, UndatedTable
from maintenance.refits.analysis import Analysis, S, analyses, with_table_parts
from maintenance.refits.context import Context, Draft, TableContext
from maintenance.refits.doubts.listing import listed
from maintenance.refits.doubts.result import Doubt
from maintenance.refits.inputs import resolve_as_of
from maintenance.refits.inputs.state import input_state
from maintenance.refits.kpi_types import FleetKpis
from maintenance.refits.kpis import period_kpis
from maintenance.refits.parts import failure
from maintenance.refits.table_kpis import table_kpis
from maintenance.refits.types import Assumption, Json, Refusal, Result, Section, optional

# Raise this when the same records would give a different report, so that every fleet is refitted.
REPORT_VERSION = 5

logger = logging.getLogger(__name__)


class ColumnUse(Result):
    header: str
    use: str = Field(description="A field, `condition`, `group`, `counter`, `running_total`, `restates` or `not_read`.")


class TableReading(Result):
    """How a table without dates was read."""

    columns: list[ColumnUse]
    notes: list[str]
    warnings: list[str] = Field(description="What the figures cannot be read without, such as their unit.")


class Report(Result):
    """What was found for one fleet. Each analysis adds its section, or a refusal, under its own key."""

    model_config = ConfigDict(extra="allow")

    fleet: str = Field(description="The fleet's code.")
    as_of: str | None = Field(description="The time up to which records count. Null for a table without dates.")
    source: Shape | None = optional("The shape of a table without dates.")
    table: TableReading | None = optional()
    assumptions: list[Assumption]
    doubts: list[Doubt] = Field(default=[], description="Records that look like slips.")
    kpis: FleetKpis | None = Field(description="Of the whole record. A table without dates fills what it can.")

    _sections: dict[str, Section | Refusal] = PrivateAttr(default_factory=dict)

    def __contains__(self, key: str) -> bool:
        return key in (self.model_extra or ())

    def section(self, kind: type[S]) -> S | Refusal | None:
        """None if the report was made without it. It is read when first asked for. An unreadable one has failed."""
        if kind.key in self and kind.key not in self._sections:
            stored = getattr(self, kind.key)
            try:
                self._sections[kind.key] = kind.read(stored) if stored["status"] == "ok" else Refusal.read(stored)
            except ValidationError:
                logger.exception("The stored %s section of fleet %s cannot be read", kind.key, self.fleet)
                self._sections[kind.key] = failure(kind.key)
        return cast("S | Refusal | None", self._sections.get(kind.key))

    @property
    def analyses(self) -> list[Analysis[Any]]:
        """Those that it has a section of, in the order of the tabs."""
        return [each for each in with_table_parts() if each.key in self]


def build_report(fleet: Fleet, as_of: datetime | date | None = None) -> Json:
    """The report from the records up to `as_of` (a date means the end of that day), as it is stored."""
    context = Context(fleet, resolve_as_of(fleet.company, as_of))
    with scope(fleet.company):
        kpis = period_kpis(context)
        for each in _in_order(analyses().values()):
            context.add(each.result, partial(each.build, context))
            if context.sections[each.key].status == "failed":
                logger.error("The %s section of fleet %s failed", each.key, fleet.code)
        as_of_text = context.as_of.isoformat(timespec="seconds")
        doubts = [each.doubt for each in listed(context)]
        head = Report(fleet=fleet.code, as_of=as_of_text, assumptions=context.assumptions, doubts=doubts, kpis=kpis)
        return _whole(head, context)


def table_report(name: str, table: UndatedTable) -> Json:
    """From a table without dates, with the analyses that it supports."""
    context = TableContext(table)
    for each in _in_order(with_table_parts()):
        if each.from_table:
            context.add(each.result, partial(each.from_table, context))
    columns = [ColumnUse(header=header, use=use) for header, use in table.columns.items()]
    reading, kpis = TableReading(columns=columns, notes=table.notes, warnings=table.warnings), table_kpis(table)
    head = Report(fleet=name, as_of=None, source=table.shape, table=reading, assumptions=context.assumed, kpis=kpis)
    return _whole(head, context)


def keep(fleet: Fleet, as_of: datetime, stored: Json) -> None:
    """Lets each analysis keep what it must of a report that is becoming the fleet's current one."""
    report = Report.read(stored)
    for each in report.analyses:
        if each.keep and (section := report.section(each.result)):
            each.keep(fleet, as_of, section)


def fingerprint(fleet: Fleet, as_of: datetime | date | None = None) -> str:
    """Changes with the records of the fleet or of another in its workshop, and each day while one of them is in use.

    All the fleets of a workshop have the same. Take it before building, so that an edit made meanwhile is noticed.
    """
    state = (REPORT_VERSION, list(analyses()), input_state(fleet, resolve_as_of(fleet.company, as_of)))
    return hashlib.sha256(repr(state).encode()).hexdigest()[:32]


def _in_order(wanted: Iterable[Analysis[Any]]) -> list[Analysis[Any]]:
    """Each after those that it needs."""
    ordered: dict[str, Analysis[Any]] = {}
    for each in wanted:
        needed = _in_order(analyses()[kind.key] for kind in each.needs if kind.key in analyses())
        ordered |= {one.key: one for one in (*needed, each)}
    return list(ordered.values())


def _whole(head: Report, draft: Draft) -> Json:
    return head.as_json() | {key: section.as_json() for key, section in draft.sections.items()}
