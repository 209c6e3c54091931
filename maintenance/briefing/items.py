"""What the briefing is made from, and of."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce, Lower, NullIf
from django.urls import reverse

from maintenance.localization.display import isolated
from maintenance.records.models import Fleet
from maintenance.refits import results
from maintenance.refits.models import Refit
from maintenance.reports.pieces import listed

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
    """A fleet with its current report, which is empty before the first refit."""

    fleet: Fleet
    refit: Refit | None

    @property
    def report(self) -> dict[str, Any]:
        return (self.refit and self.refit.result) or {}

    def part(self, *keys: str) -> dict[str, Any]:
        """A section of the report, or a part of one. Empty unless it has a result."""
        found = self.report
        for key in keys:
            found = found.get(key) or {}
            if found.get("status") != "ok":
                return {}
        return found

    def tab(self, name: str) -> str:
        return reverse(f"reports:{name}:tab", args=[self.fleet.code])


def all_fleets() -> QuerySet[Fleet]:
    each_fleet: Any = OuterRef("pk")
    latest = Subquery(results.current(each_fleet).values("pk")[:1])
    shown_as = Lower(Coalesce(NullIf("name", Value("")), "code"))
    return Fleet.objects.select_related("company", "workshop").annotate(refit_id=latest).order_by(shown_as, "key")


def with_reports(fleets: Sequence[Any]) -> list[Fitted]:
    """For fleets from `all_fleets`, in one query."""
    refits = Refit.objects.in_bulk([fleet.refit_id for fleet in fleets if fleet.refit_id])
    return [Fitted(fleet, refits.get(fleet.refit_id)) for fleet in fleets]


def named(codes: Sequence[str]) -> str:
    return listed([isolated(code) for code in codes], MOST_NAMED)
