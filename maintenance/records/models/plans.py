from collections.abc import Iterable

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models.audit import Snapshot
from maintenance.localization.text import fold, tidy
from maintenance.records.declaration import Table
from maintenance.records.models.base import OPTIONAL, Record, between
from maintenance.records.models.fleets import Fleet
from maintenance.records.models.machines import Machine
from maintenance.records.models.stops import Subsystem


class ServicePlan(Record):
    """A service that falls due after so many operating hours, kilometres or days, whichever comes first."""

    fleet = models.ForeignKey(Fleet, models.PROTECT, related_name="service_plans", verbose_name=_("fleet"))
    name = models.CharField(_("name"), max_length=100)
    machine = models.ForeignKey(
        Machine,
        models.PROTECT,
        related_name="service_plans",
        verbose_name=_("machine"),
        help_text=_("Leave empty for every machine in the fleet."),
        **OPTIONAL,
    )
    subsystem = models.ForeignKey(
        Subsystem, models.PROTECT, related_name="service_plans", verbose_name=_("subsystem"), **OPTIONAL
    )
    every_hours = models.FloatField(_("every so many operating hours"), validators=between(1, 1e6), **OPTIONAL)
    every_days = models.PositiveIntegerField(_("every so many days"), validators=between(1, 10_000), **OPTIONAL)
    every_km = models.FloatField(_("every so many kilometres"), validators=between(1, 1e7), **OPTIONAL)
    includes = models.CharField(
        _("includes"),
        max_length=100,
        blank=True,
        help_text=_("The name of a smaller plan of this fleet, which is done whenever this one is."),
    )

    table = Table("service_plans", identity=("fleet_id", "name"))

    class Meta:
        ordering = ["name", "id"]
        verbose_name = _("service plan")
        verbose_name_plural = _("service plans")
        constraints = [
            models.UniqueConstraint(fields=["fleet", "name"], name="plan_name_once"),
            models.CheckConstraint(
                condition=Q(every_hours__isnull=False) | Q(every_days__isnull=False) | Q(every_km__isnull=False),
                name="plan_has_an_interval",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def normalize(self) -> None:
        self.name, self.includes = tidy(self.name), tidy(self.includes)

    def included_among(self, plans: Iterable["ServicePlan"]) -> list["ServicePlan"]:
        """The one that it includes, the one that that includes, and so on."""
        by_name, found, name = {fold(plan.name): plan for plan in plans}, [], self.includes
        while plan := by_name.pop(fold(name), None):
            found.append(plan)
            name = plan.includes
        return found

    def after_change(self, before: Snapshot | None, after: Snapshot | None) -> None:
        """A plan that included this one follows it when it is renamed, and includes nothing when it goes."""
        super().after_change(before, after)
        name = after["name"] if before and after and after["fleet_id"] == before["fleet_id"] else ""
        if before and name != before["name"]:
            for plan in ServicePlan.objects.filter(fleet_id=before["fleet_id"]).exclude(includes=""):
                if fold(plan.includes) == fold(before["name"]):
                    plan.includes = name
                    plan.save()
