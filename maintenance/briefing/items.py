"""What the briefing is made from, and of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce, Lower, NullIf

from maintenance.localization.display import isolated
from maintenance.records.models import Fleet
from maintenance.refits import results
from maintenance.refits.models import Refit
from maintenance.refits.report import Report
from maintenance.reports.components import listed

MOST_NAMED = 4


@dataclass(frozen=True)
class Item:
    """One thing to do, why, and where its evidence or its fix is."""

    fleet: Fleet
    text: str
    reason: str
    url: str
    link_text: str


@dataclass(frozen=True)
class Fitted:
    fleet: Fleet
    report: Report | None  # None before the first refit.


def all_fleets() -> QuerySet[Fleet]:
    each_fleet: Any = OuterRef("pk")
    latest = Subquery(results.current(each_fleet).values("pk")[:1])
    shown_as = Lower(Coalesce(NullIf("name", Value("")), "code"))
    return Fleet.objects.select_related("company", "workshop").annotate(refit_id=latest).order_by(shown_as, "key")


def with_reports(fleets: Sequence[Any]) -> list[Fitted]:
    """For fleets from `all_fleets`, in one query."""
    refits = Refit.objects.filter(pk__in=[fleet.refit_id for fleet in fleets]).values_list("fleet_id", "result")
    reports = {fleet_id: Report.read(stored) for fleet_id, stored in refits}
    return [Fitted(fleet, reports.get(fleet.pk)) for fleet in fleets]


def named(codes: Sequence[str]) -> str:
    return listed([isolated(code) for code in codes], MOST_NAMED)
